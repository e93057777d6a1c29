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
  readonly #path: string;

  constructor(key: string, env: Environment) {
    const base = env.XDG_CACHE_HOME || env.LOCALAPPDATA || join(env.HOME || tryCall(homedir) || "", ".cache");
    this.#path = join(
      env.ANTENV_CACHE_DIR || join(base, "antenv"),
      `${createHash("sha256").update(key).digest("hex")}.json`,
    );
  }

  /** A missing or damaged entry is a miss. */
  read(): Partial<Content> | undefined {
    const stored = tryCall(() => JSON.parse(readFileSync(this.#path, "utf8")));
    return stored?.version === FORMAT_VERSION ? stored : undefined;
  }

  /** A read-only home folder must not fail a run that has its answer, so this fails in silence. */
  write(content: Content): void {
    tryCall(() => {
      mkdirSync(dirname(this.#path), { recursive: true, mode: 0o700 });
      stageFile(this.#path, JSON.stringify({ version: FORMAT_VERSION, ...content }), {
        mode: 0o600,
        inPlace: false,
      }).commit();
    });
  }

  delete(): void {
    tryCall(() => rmSync(this.#path, { force: true }));
  }
}
