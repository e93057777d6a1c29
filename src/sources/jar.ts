import { Buffer } from "node:buffer";
import { Refusal } from "../diagnostics/diagnostic.ts";
import { enforce, limitFor } from "../diagnostics/limits.ts";
import { asBuffer } from "../syntax/decode.ts";
import { inflate } from "../system/inflate.ts";
import { errorCode } from "../system/system-errors.ts";

type Slice = (start: number, length: number) => Uint8Array;

const END_RECORD = Buffer.from("PK\x05\x06");
const END_RECORD_SIZE = 22;
const ZIP64_LOCATOR = Buffer.from("PK\x06\x07");
const ZIP64_RECORDS_SIZE = 76;
const LONGEST_COMMENT = 0xffff;
const ENTRY_SIGNATURE = 0x02014b50;
const ENTRY_SIZE = 46;
const LOCAL_HEADER_SIZE = 30;
/** In a field of 32 bits: the real number is in the entry's zip64 field. */
const SEE_ZIP64 = 0xffffffff;
const ZIP64_FIELD = 1;
const STORED = 0;
const DEFLATED = 8;
const ENCRYPTED = 1;

/** The end of an archive, with its last records. Few have a comment after those, so a short read comes first. */
function readTail(size: number, slice: Slice): Buffer {
  const last = (length: number): Buffer => asBuffer(slice(Math.max(0, size - length), Math.min(size, length)));
  const records = last(ZIP64_RECORDS_SIZE + END_RECORD_SIZE);
  const endRecord = records.subarray(-END_RECORD_SIZE);
  const hasNoComment =
    endRecord.length === END_RECORD_SIZE && endRecord.indexOf(END_RECORD) === 0 && endRecord.readUInt16LE(20) === 0;
  return hasNoComment ? records : last(ZIP64_RECORDS_SIZE + END_RECORD_SIZE + LONGEST_COMMENT);
}

/** The last record that ends the archive. A comment may hold its signature too, so one whose own comment fits comes first. */
function findEndRecord(tail: Buffer): number | undefined {
  const found: number[] = [];
  for (
    let at = tail.indexOf(END_RECORD);
    at >= 0 && at + END_RECORD_SIZE <= tail.length;
    at = tail.indexOf(END_RECORD, at + 1)
  )
    found.push(at);
  return found.findLast((at) => at + END_RECORD_SIZE + tail.readUInt16LE(at + 20) === tail.length) ?? found.at(-1);
}

/** An entry's unpacked size, packed size and offset. Those that did not fit follow in its zip64 field, in this order. */
function sizesAndOffset(entry: Buffer): number[] {
  const numbers = [24, 20, 42].map((at) => entry.readUInt32LE(at));
  const extraStart = ENTRY_SIZE + entry.readUInt16LE(28);
  const extra = entry.subarray(extraStart, extraStart + entry.readUInt16LE(30));
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== ZIP64_FIELD) continue;
    let taken = 0;
    return numbers.map((number) =>
      number === SEE_ZIP64 ? Number(extra.readBigUInt64LE(at + 4 + 8 * taken++)) : number,
    );
  }
  return numbers;
}

/**
 * Looks up single entries in a zip archive. A classpath search opens dozens of jars for one name, so only the
 * central directory is read, and its names are compared as bytes; zip libraries read the whole file and decode every name.
 */
export class Jar {
  readonly #path: string;
  readonly #slice: Slice;
  readonly #directory: Buffer;
  /** The length of whatever precedes the archive, such as a launch script. */
  readonly #shift: number;
  #manifest: string | undefined;

  private constructor(path: string, slice: Slice, directory: Buffer, shift: number) {
    this.#path = path;
    this.#slice = slice;
    this.#directory = directory;
    this.#shift = shift;
  }

  static open(path: string, size: number, slice: Slice): Jar | undefined {
    const tail = readTail(size, slice);
    const tailStart = size - tail.length;
    const record = findEndRecord(tail);
    if (record === undefined) return undefined;
    const isZip64 = record >= ZIP64_RECORDS_SIZE && tail.subarray(record - 20, record - 16).equals(ZIP64_LOCATOR);
    const zip64 = record - ZIP64_RECORDS_SIZE;
    const length = isZip64 ? Number(tail.readBigUInt64LE(zip64 + 40)) : tail.readUInt32LE(record + 12);
    const declaredStart = isZip64 ? Number(tail.readBigUInt64LE(zip64 + 48)) : tail.readUInt32LE(record + 16);
    const start = tailStart + (isZip64 ? zip64 : record) - length;
    if (start < declaredStart) return undefined;
    enforce("file size", length, `the directory of ${path}`);
    return new Jar(path, slice, asBuffer(slice(start, length)), start - declaredStart);
  }

  /** Of several entries with one name, Java reads the last. */
  #find(name: string): Buffer | undefined {
    const directory = this.#directory;
    const wanted = Buffer.from(name);
    if (wanted.length === 0 || !directory.includes(wanted)) return undefined;
    let found: Buffer | undefined;
    for (let at = 0; at + ENTRY_SIZE <= directory.length && directory.readUInt32LE(at) === ENTRY_SIGNATURE; ) {
      const nameLength = directory.readUInt16LE(at + 28);
      const end = at + ENTRY_SIZE + nameLength + directory.readUInt16LE(at + 30) + directory.readUInt16LE(at + 32);
      const isWanted =
        nameLength === wanted.length &&
        wanted.equals(directory.subarray(at + ENTRY_SIZE, at + ENTRY_SIZE + nameLength));
      if (isWanted) found = directory.subarray(at, end);
      at = end;
    }
    return found;
  }

  /** An attribute in the main section of the manifest, whose lines may be continued. */
  manifestAttribute(name: string): string | undefined {
    this.#manifest ??= asBuffer(this.read("META-INF/MANIFEST.MF") ?? new Uint8Array())
      .toString()
      .replace(/\r\n?/g, "\n");
    // Java drops a last line that has no line end.
    const lines = this.#manifest.replaceAll("\n ", "").split("\n").slice(0, -1);
    const main = lines.includes("") ? lines.slice(0, lines.indexOf("")) : lines;
    const start = `${name.toLowerCase()}: `;
    return main.findLast((line) => line.toLowerCase().startsWith(start))?.slice(start.length);
  }

  /** Whether some entry's name holds this text. */
  mentions(text: string): boolean {
    return this.#directory.includes(text);
  }

  has(name: string): boolean {
    return this.#find(name) !== undefined || this.#find(`${name}/`) !== undefined;
  }

  read(name: string): Uint8Array | undefined {
    const entry = this.#find(name);
    if (!entry) return undefined;
    const subject = `${name} in ${this.#path}`;
    const method = entry.readUInt16LE(10);
    if (entry.readUInt16LE(8) & ENCRYPTED || (method !== STORED && method !== DEFLATED)) {
      const message = `cannot unpack ${subject}: it is encrypted, or packed in a way that Java does not read either`;
      throw new Refusal("unreadable-source", message, "Pack it again with jar, or with plain zip.");
    }
    try {
      const [size = 0, packedSize = 0, offset = 0] = sizesAndOffset(entry);
      enforce("jar entry size", Math.max(packedSize, size), subject);
      const start = this.#shift + offset;
      const header = asBuffer(this.#slice(start, LOCAL_HEADER_SIZE));
      const packed = this.#slice(
        start + LOCAL_HEADER_SIZE + header.readUInt16LE(26) + header.readUInt16LE(28),
        packedSize,
      );
      if (method === STORED && packed.length === packedSize) return packed;
      // The declared size may lie, so the cap holds while inflating too.
      return inflate(packed, limitFor("jar entry size"));
    } catch (thrown) {
      if (thrown instanceof Refusal) throw thrown;
      if (errorCode(thrown) === "ERR_BUFFER_TOO_LARGE") enforce("jar entry size", Infinity, subject);
      throw new Refusal(
        "unreadable-source",
        `cannot unpack ${subject}: the archive is damaged`,
        "Build or download it again.",
      );
    }
  }
}
