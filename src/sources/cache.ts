import { mkdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { stageFile } from "../system/atomic-write.ts";
import { builtin } from "../system/builtin.ts";
import { describeSystemError, tryCall } from "../system/system-errors.ts";
import type { Environment } from "../system/variables.ts";

const FORMAT_VERSION = 1;

/** One JSON file in antenv's cache. Its key may hold credentials, so only the key's hash is stored. */
export class CacheEntry<Content extends object> {
  /** Undefined for a user with no home folder, who so has no cache. */
  readonly #path: string | undefined;

  constructor(key: string, env: Environment) {
    const home = env.HOME || tryCall(() => builtin.os().homedir());
    const base = env.XDG_CACHE_HOME || env.LOCALAPPDATA || (home && join(home, ".cache"));
    const folder = env.ANTENV_CACHE_DIR || (base && join(base, "antenv"));
    this.#path = folder
      ? join(folder, `${builtin.crypto().createHash("sha256").update(key).digest("hex")}.json`)
      : undefined;
  }

  /** A missing or damaged entry is a miss. */
  read(): Partial<Content> | undefined {
    const stored = tryCall(() => this.#path && JSON.parse(readFileSync(this.#path, "utf8")));
    return stored?.version === FORMAT_VERSION ? stored : undefined;
  }

  /** Returns what went wrong, and never throws: a read-only home folder must not fail a run that has its answer. */
  write(content: Content): string | undefined {
    if (!this.#path) return "there is no home folder";
    try {
      mkdirSync(dirname(this.#path), { recursive: true, mode: 0o700 });
      const text = JSON.stringify({ version: FORMAT_VERSION, ...content });
      stageFile(this.#path, text, { mode: 0o600, inPlace: false }).commit();
      return undefined;
    } catch (thrown) {
      return `${dirname(this.#path)}: ${describeSystemError(thrown)}`;
    }
  }

  delete(): void {
    tryCall(() => this.#path && rmSync(this.#path, { force: true }));
  }
}
