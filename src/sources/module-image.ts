// Since Java 9 a JDK's classes lie in one "jimage" file, lib/modules. Its index is a perfect hash table over names such
// as /java.base/java/lang/String.class, which is all that is needed to tell whether a class is there.

import { Buffer } from "node:buffer";
import { limitFor } from "../diagnostics/limits.ts";
import { asBuffer } from "../syntax/decode.ts";
import { tryCall } from "../system/system-errors.ts";
import type { Sources } from "./sources.ts";

const MAGIC = 0xcafedada;
const MAJOR_VERSION = 1;
const HEADER_SIZE = 28;
const HASH_PRIME = 0x01000193;
/** The parts of a name, by their numbers among a location's attributes. */
const [MODULE, PARENT, BASE, EXTENSION] = [1, 2, 3, 4];

function hashName(name: string, seed: number): number {
  return Buffer.from(name).reduce((hash, byte) => Math.imul(hash, HASH_PRIME) ^ byte, seed) & 0x7fffffff;
}

export class ModuleImage {
  readonly #index: Buffer;
  readonly #slots: number;
  readonly #locationsStart: number;
  readonly #stringsStart: number;

  private constructor(index: Buffer, slots: number, locationsSize: number) {
    this.#index = index;
    this.#slots = slots;
    this.#locationsStart = 8 * slots;
    this.#stringsStart = 8 * slots + locationsSize;
  }

  /** Undefined if there is no such file, or one of a kind that is not known. */
  static open(path: string, sources: Sources): ModuleImage | undefined {
    const header = asBuffer(sources.slice(path, 0, HEADER_SIZE) ?? new Uint8Array());
    if (header.length < HEADER_SIZE || header.readUInt32LE(0) !== MAGIC || header.readUInt16LE(6) !== MAJOR_VERSION)
      return undefined;
    const [slots = 0, locationsSize = 0, stringsSize = 0] = [16, 20, 24].map((at) => header.readUInt32LE(at));
    const size = 8 * slots + locationsSize + stringsSize;
    const index = size <= limitFor("file size") ? sources.slice(path, HEADER_SIZE, size) : undefined;
    return slots > 0 && index?.length === size ? new ModuleImage(asBuffer(index), slots, locationsSize) : undefined;
  }

  has(module: string, resource: string): boolean {
    const name = `/${module}/${resource}`;
    // A negative entry is the slot itself; a positive one is the seed for a second try.
    const redirect = this.#index.readInt32LE(4 * (hashName(name, HASH_PRIME) % this.#slots));
    if (redirect === 0) return false;
    const slot = redirect < 0 ? -1 - redirect : hashName(name, redirect) % this.#slots;
    return tryCall(() => this.#nameAt(this.#index.readUInt32LE(4 * (this.#slots + slot)))) === name;
  }

  /** Each attribute is one byte with its number and its length, and then its value. */
  #nameAt(offset: number): string {
    const index = this.#index;
    const values = new Map<number, number>();
    for (let at = this.#locationsStart + offset; index.readUInt8(at) >> 3 !== 0; ) {
      const length = (index.readUInt8(at) & 7) + 1;
      values.set(index.readUInt8(at) >> 3, index.readUIntBE(at + 1, length));
      at += 1 + length;
    }
    const [module, parent, base, extension] = [MODULE, PARENT, BASE, EXTENSION].map((attribute) => {
      const start = this.#stringsStart + (values.get(attribute as number) ?? 0);
      return index.toString("utf8", start, index.indexOf(0, start));
    });
    return `/${module}/${parent && `${parent}/`}${base}${extension && `.${extension}`}`;
  }
}
