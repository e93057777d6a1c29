import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { stageFile } from "../system/atomic-write.ts";
import { tryCall } from "../system/system-errors.ts";
import type { Environment } from "../system/variables.ts";

const FORMAT_VERSION = 1;

/** One JSON file in antenv's cache. Its key may hold credentials, so only the key's hash is stored. */
export class CacheEntry<Content extends object> {
  /** Undefined for a user with no home folder, who so has no cache. */
  readonly #path: string | undefined;

  constructor(key: string, env: Environment) {
    const home = env.HOME || tryCall(homedir);
    const base = env.XDG_CACHE_HOME || env.LOCALAPPDATA || (home && join(home, ".cache"));
    const folder = env.ANTENV_CACHE_DIR || (base && join(base, "antenv"));
    this.#path = folder ? join(folder, `${createHash("sha256").update(key).digest("hex")}.json`) : undefined;
  }

  /** A missing or damaged entry is a miss. */
  read(): Partial<Content> | undefined {
    const stored = tryCall(() => this.#path && JSON.parse(readFileSync(this.#path, "utf8")));
    return stored?.version === FORMAT_VERSION ? stored : undefined;
  }

  /** A read-only home folder must not fail a run that has its answer, so this fails in silence. */
  write(content: Content): void {
    tryCall(() => {
      if (!this.#path) return;
      mkdirSync(dirname(this.#path), { recursive: true, mode: 0o700 });
      stageFile(this.#path, JSON.stringify({ version: FORMAT_VERSION, ...content }), {
        mode: 0o600,
        inPlace: false,
      }).commit();
    });
  }

  delete(): void {
    tryCall(() => this.#path && rmSync(this.#path, { force: true }));
  }
}
