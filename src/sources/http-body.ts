// Reads an answer's body as it was sent, and unpacks it here. The runtimes' own unpacking takes a stream that breaks
// off for a whole one.

import { Buffer } from "node:buffer";
import { get as getOverHttp, type IncomingMessage } from "node:http";
import { get as getOverHttps } from "node:https";
import { Readable } from "node:stream";
import { brotliDecompressSync, gunzipSync, inflateRawSync, inflateSync, type ZlibOptions } from "node:zlib";
import { enforce, limitFor } from "../diagnostics/limits.ts";
import { errorCode } from "../system/system-errors.ts";

const WITHOUT_BODY = [204, 205, 304];

const UNPACKERS = new Map<string, (packed: Buffer, options: ZlibOptions) => Buffer>([
  ["gzip", gunzipSync],
  ["x-gzip", gunzipSync],
  ["br", brotliDecompressSync],
  // Some servers leave out the zlib header, whose first byte ends in 8.
  ["deflate", (packed, options) => (((packed[0] ?? 0) & 0x0f) === 8 ? inflateSync : inflateRawSync)(packed, options)],
]);

function toResponse(answer: IncomingMessage): Response {
  const status = answer.statusCode as number;
  const headers = Object.entries(answer.headers).map(([name, value]): [string, string] => [name, String(value)]);
  const body = WITHOUT_BODY.includes(status) ? null : (Readable.toWeb(answer) as ReadableStream);
  return new Response(body, { status, headers });
}

/** Node's `fetch` cannot be told to leave a body packed. */
const fetchOnNode: typeof fetch = (address, { headers, signal } = {}) =>
  new Promise<IncomingMessage>((done, fail) => {
    const get = String(address).startsWith("https:") ? getOverHttps : getOverHttp;
    const options = {
      headers: Object.fromEntries(headers as Headers & Iterable<[string, string]>),
      signal: signal ?? undefined,
      agent: false,
    };
    get(String(address), options, done).on("error", fail);
  }).then(toResponse);

/** Deno leaves a body as it was sent only if the request asks for a plain one. */
export const ACCEPTED_ENCODING: string = process.versions.deno ? "identity" : "gzip";

/** Bun leaves the body packed under `decompress: false`. */
export const fetchPacked: typeof fetch =
  process.versions.bun || process.versions.deno
    ? (address, options) => fetch(address, { ...options, decompress: false } as RequestInit)
    : fetchOnNode;

export async function readBody(stream: ReadableStream<Uint8Array> | null, subject: string): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream ?? []) {
    size += chunk.length;
    enforce("response size", size, subject);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Undoes each `Content-Encoding`, the last first. Gives the cause if it cannot. */
export function unpack(body: Buffer, encodings: string, subject: string): Buffer | string {
  let bytes = body;
  const names = encodings
    .toLowerCase()
    .split(/\s*,\s*/)
    .toReversed();
  for (const name of names.filter((each) => each !== "" && each !== "identity")) {
    const unpacker = UNPACKERS.get(name);
    // Some servers put a charset here by mistake. Like Java, antenv then takes the body as it is.
    if (!unpacker)
      return ["zstd", "compress"].includes(name) ? `its answer is packed as ${name}, which was not asked for` : bytes;
    try {
      bytes = unpacker(bytes, { maxOutputLength: limitFor("response size") });
    } catch (thrown) {
      if (errorCode(thrown) === "ERR_BUFFER_TOO_LARGE") enforce("response size", Infinity, subject);
      return `its ${name} answer breaks off, or is damaged`;
    }
  }
  return bytes;
}
