import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { stageFile } from "../system/atomic-write.ts";
import type { Environment } from "./host.ts";

export interface CachedBody {
  body: Uint8Array;
  etag: string | undefined;
  lastModified: string | undefined;
}

const FORMAT_VERSION = 1;

/** The URL may hold credentials, so only its hash is stored. */
function fileFor(url: string, env: Environment): string {
  const base = env.XDG_CACHE_HOME || env.LOCALAPPDATA || join(env.HOME || homedir(), ".cache");
  return join(env.ANTENV_CACHE_DIR || join(base, "antenv"), `${createHash("sha256").update(url).digest("hex")}.json`);
}

/** A missing or damaged entry is a miss. */
export function readCached(url: string, env: Environment): CachedBody | undefined {
  try {
    const { version, body, etag, lastModified } = JSON.parse(readFileSync(fileFor(url, env), "utf8"));
    return version === FORMAT_VERSION ? { body: Buffer.from(body, "base64"), etag, lastModified } : undefined;
  } catch {
    return undefined;
  }
}

export function writeCached(url: string, { body, etag, lastModified }: CachedBody, env: Environment): void {
  const entry = { version: FORMAT_VERSION, etag, lastModified, body: Buffer.from(body).toString("base64") };
  try {
    const file = fileFor(url, env);
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    stageFile(file, JSON.stringify(entry), { mode: 0o600, inPlace: false }).commit();
  } catch {
    // A read-only home folder must not fail a run that got its answer; --offline says so when the copy is missed.
  }
}
