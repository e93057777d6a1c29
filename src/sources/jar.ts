import { Buffer } from "node:buffer";
import { Refusal } from "../diagnostics/diagnostic.ts";
import { enforce, limitFor } from "../diagnostics/limits.ts";
import { asBuffer } from "../syntax/decode.ts";
import { builtin } from "../system/builtin.ts";
import { errorCode } from "../system/system-errors.ts";

type Slice = (start: number, length: number) => Uint8Array;

const END_RECORD = Buffer.from("PK\x05\x06");
const END_RECORD_SIZE = 22;
const ZIP64_LOCATOR = Buffer.from("PK\x06\x07");
const ZIP64_RECORDS_SIZE = 76;
const ENTRY_SIGNATURE = 0x02014b50;
const ENTRY_SIZE = 46;
const LOCAL_HEADER_SIZE = 30;

/**
 * Looks up single entries in a zip archive. A classpath search opens dozens of jars for one name, so only the
 * central directory is read, and it is searched as bytes; zip libraries read the whole file and decode every name.
 */
export class Jar {
  readonly #path: string;
  readonly #slice: Slice;
  readonly #directory: Buffer;
  /** The length of whatever precedes the archive, such as a launch script. */
  readonly #shift: number;

  private constructor(path: string, slice: Slice, directory: Buffer, shift: number) {
    this.#path = path;
    this.#slice = slice;
    this.#directory = directory;
    this.#shift = shift;
  }

  static open(path: string, size: number, slice: Slice): Jar | undefined {
    const tailStart = Math.max(0, size - 0xffff - END_RECORD_SIZE - ZIP64_RECORDS_SIZE);
    const tail = asBuffer(slice(tailStart, size - tailStart));
    const record = tail.lastIndexOf(END_RECORD);
    if (record < 0 || record + END_RECORD_SIZE > tail.length) return undefined;
    const isZip64 = record >= ZIP64_RECORDS_SIZE && tail.subarray(record - 20, record - 16).equals(ZIP64_LOCATOR);
    const zip64 = record - ZIP64_RECORDS_SIZE;
    const length = isZip64 ? Number(tail.readBigUInt64LE(zip64 + 40)) : tail.readUInt32LE(record + 12);
    const declaredStart = isZip64 ? Number(tail.readBigUInt64LE(zip64 + 48)) : tail.readUInt32LE(record + 16);
    const start = tailStart + (isZip64 ? zip64 : record) - length;
    if (start < declaredStart) return undefined;
    enforce("file size", length, `the directory of ${path}`);
    return new Jar(path, slice, asBuffer(slice(start, length)), start - declaredStart);
  }

  #find(name: string): Buffer | undefined {
    const directory = this.#directory;
    const wanted = Buffer.from(name);
    if (wanted.length === 0) return undefined;
    for (let at = directory.indexOf(wanted, ENTRY_SIZE); at >= 0; at = directory.indexOf(wanted, at + 1)) {
      const entry = directory.subarray(at - ENTRY_SIZE, at);
      if (entry.readUInt32LE(0) === ENTRY_SIGNATURE && entry.readUInt16LE(28) === wanted.length) return entry;
    }
    return undefined;
  }

  has(name: string): boolean {
    return this.#find(name) !== undefined || this.#find(`${name}/`) !== undefined;
  }

  read(name: string): Uint8Array | undefined {
    const entry = this.#find(name);
    if (!entry) return undefined;
    const subject = `${name} in ${this.#path}`;
    const packedSize = entry.readUInt32LE(20);
    enforce("jar entry size", Math.max(packedSize, entry.readUInt32LE(24)), subject);
    try {
      const start = this.#shift + entry.readUInt32LE(42);
      const header = asBuffer(this.#slice(start, LOCAL_HEADER_SIZE));
      const packed = this.#slice(
        start + LOCAL_HEADER_SIZE + header.readUInt16LE(26) + header.readUInt16LE(28),
        packedSize,
      );
      if (entry.readUInt16LE(10) === 0 && packed.length === packedSize) return packed;
      // The declared size may lie, so the cap holds while inflating too.
      return builtin.zlib().inflateRawSync(packed, { maxOutputLength: limitFor("jar entry size") });
    } catch (thrown) {
      if (errorCode(thrown) === "ERR_BUFFER_TOO_LARGE") enforce("jar entry size", Infinity, subject);
      throw new Refusal(
        "unreadable-source",
        `cannot unpack ${subject}: the archive is damaged`,
        "Build or download it again.",
      );
    }
  }
}
