import { Buffer } from "node:buffer";
import { Refusal, type SourceText } from "../diagnostics/diagnostic.ts";

export interface Decoded {
  text: string;
  /** The encoding that was used, by its usual lower-case name. */
  encoding: string;
  hadMark: boolean;
}

// Node 20's TextDecoder reads windows-1252 as ISO-8859-1, so the row that differs is spelled out.
const WINDOWS_1252_ROW = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** Java's names, without punctuation, that the web's decoders lack or give another meaning. */
const JAVA_NAMES: [RegExp, string][] = [
  [/^(iso88591|88591|latin1|l1|cp819|ibm819)$/, "iso-8859-1"],
  [/^(usascii|ascii)$/, "us-ascii"],
  [/^utf8$/, "utf-8"],
  [/^(utf16|unicode|unicodebig|unicodelittle)$/, "utf-16"],
  [/^utf16([lb]e)$/, "utf-16$1"],
  [/^(?:cp|windows|ms)(125\d|874)$/, "windows-$1"],
  [/^iso8859(\d+)$/, "iso-8859-$1"],
  [/^(sjis|shiftjis|ms932|cp932|windows31j)$/, "shift_jis"],
  [/^(ms949|cp949|euckr)$/, "euc-kr"],
  [/^(ms936|cp936|euccn)$/, "gbk"],
  [/^(ms950|cp950)$/, "big5"],
  [/^eucjp$/, "euc-jp"],
  [/^koi8([ru])$/, "koi8-$1"],
  [/^macroman$/, "macintosh"],
];

/** The usual name of an encoding, or undefined if it cannot be decoded here. */
export function encodingNamed(label: string): string | undefined {
  const bare = label.toLowerCase().replace(/[-_ ]/g, "");
  const row = JAVA_NAMES.find(([pattern]) => pattern.test(bare));
  const name = row ? bare.replace(row[0], row[1]) : label.toLowerCase();
  try {
    new TextDecoder(name);
    return name;
  } catch {
    return undefined;
  }
}

/** The same bytes, not a copy. */
export const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export const latin1 = (bytes: Uint8Array): string => asBuffer(bytes).toString("latin1");

/** Decodes as Java does: bad bytes become U+FFFD, and only plain UTF-16 drops its byte-order mark. */
export function decodeLoosely(bytes: Uint8Array, encoding: string): string {
  if (encoding === "utf-8") return asBuffer(bytes).toString();
  if (encoding === "iso-8859-1") return latin1(bytes);
  if (encoding === "us-ascii") return latin1(bytes).replace(/[\x80-\xff]/g, "\ufffd");
  if (encoding === "windows-1252") {
    return latin1(bytes).replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252_ROW[byte.charCodeAt(0) - 0x80] as string);
  }
  if (encoding === "utf-16")
    return new TextDecoder(markedEncoding(bytes) === "utf-16le" ? "utf-16le" : "utf-16be").decode(bytes);
  return new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
}

export function isValid(bytes: Uint8Array, encoding: string): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return encoding !== "us-ascii";
  } catch {
    return false;
  }
}

/** The encoding that a byte-order mark names. */
export function markedEncoding([a, b, c, d]: Uint8Array): string | undefined {
  if (a === 0xef && b === 0xbb && c === 0xbf) return "utf-8";
  if ((a === 0xff && b === 0xfe && c === 0 && d === 0) || (a === 0 && b === 0 && c === 0xfe && d === 0xff))
    return "utf-32";
  if (a === 0xff && b === 0xfe) return "utf-16le";
  return a === 0xfe && b === 0xff ? "utf-16be" : undefined;
}

/** A mark, or the zero in every other byte that gives away UTF-16 without one. */
export function evidentEncoding(bytes: Uint8Array): string | undefined {
  const marked = markedEncoding(bytes);
  if (marked || bytes.length < 4) return marked;
  const [a, b, c, d] = bytes;
  if (a && !b && c && !d) return "utf-16le";
  return !a && b && !c && d ? "utf-16be" : undefined;
}

type Origin = Omit<SourceText, "text">;

/** Decodes, or refuses at the first byte that the encoding does not allow. */
export function decodeStrictly(bytes: Uint8Array, encoding: string, origin: Origin, remedy: string): Decoded {
  if (encoding === "utf-32") {
    throw new Refusal("syntax", `${origin.path} is saved as UTF-32, which is not read`, "Save it as UTF-8.");
  }
  const whole = decodeLoosely(bytes, encoding);
  const hadMark = whole.startsWith("\ufeff");
  const text = hadMark ? whole.replace(/^\ufeff+/, "") : whole;
  const offset = text.indexOf("\ufffd");
  if (offset >= 0 && !isValid(bytes, encoding)) {
    const place = { source: { ...origin, text }, offset };
    throw new Refusal("syntax", `these bytes are not valid ${encoding.toUpperCase()}`, remedy, { place });
  }
  return { text, encoding, hadMark };
}

/** Decodes a text file that declares no encoding. `auto` goes by the mark, then valid UTF-8, then Windows-1252. */
export function decodeText(bytes: Uint8Array, encoding: string, origin: Origin): Decoded {
  const remedy = "Save the file as UTF-8, or name its encoding with --encoding.";
  if (encoding === "iso-8859-1") return decodeStrictly(bytes, encoding, origin, remedy);
  const chosen = evidentEncoding(bytes) ?? encoding;
  if (chosen !== "auto") return decodeStrictly(bytes, chosen, origin, remedy);
  const text = decodeLoosely(bytes, "utf-8");
  if (!text.includes("\ufffd") || isValid(bytes, "utf-8")) return { text, encoding: "utf-8", hadMark: false };
  return { text: decodeLoosely(bytes, "windows-1252"), encoding: "windows-1252", hadMark: false };
}
