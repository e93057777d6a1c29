import { builtin } from "./builtin.ts";

/** Deflate cannot pack more bytes than this into one. */
const HIGHEST_RATIO = 1032;

declare const Bun: { inflateSync(packed: Uint8Array): Uint8Array };

/**
 * Unpacks raw deflate data, and throws ERR_BUFFER_TOO_LARGE past `most` bytes. Most runs unpack only Ant's version,
 * and `node:zlib` first loads all of the streams. Bun's own call has no cap, so it gets only what is too short to need one.
 */
export function inflate(packed: Uint8Array, most: number): Uint8Array {
  if (process.versions.bun && packed.length * HIGHEST_RATIO <= most) return Bun.inflateSync(packed);
  return builtin.zlib().inflateRawSync(packed, { maxOutputLength: most });
}
