import { Buffer } from "node:buffer";
import type { Environment } from "../system/variables.ts";
import { CacheEntry } from "./cache.ts";

export interface CachedBody {
  body: Uint8Array;
  etag: string | undefined;
}

type Stored = { body: string; etag: string | undefined };

export function readCached(url: string, env: Environment): CachedBody | undefined {
  const { body, etag } = new CacheEntry<Stored>(url, env).read() ?? {};
  return typeof body === "string" ? { body: Buffer.from(body, "base64"), etag } : undefined;
}

export function writeCached(url: string, { body, etag }: CachedBody, env: Environment): void {
  new CacheEntry<Stored>(url, env).write({ etag, body: Buffer.from(body).toString("base64") });
}
