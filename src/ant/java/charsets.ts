// Java's decoders and the web's differ: in single characters of most legacy encodings, and in how many marks stand for
// bad bytes. So text is decoded only where the two are known to agree.

import { decodeLoosely, latin1 } from "../../syntax/decode.ts";
import { Inexact } from "./inexact.ts";

/** These agree with Java's in every byte that has a printable character. */
const SINGLE_BYTE = /^(windows-125[012]|iso-8859-(2|5|15)|koi8-r)$/;
const EXTENDS_ASCII = /^(utf-8$|us-ascii$|windows-|iso-8859-|koi8-|euc-|shift_jis$|gbk$|big5$|macintosh$)/;

/** Whether the text has the same bytes in this encoding as in UTF-8. */
export const isSameAsUtf8 = (text: string, encoding: string): boolean =>
  encoding === "utf-8" || (EXTENDS_ASCII.test(encoding) && !/[^\t-\r -~]/.test(text));

function agreesWithJava(bytes: Uint8Array, text: string, encoding: string): boolean {
  if (encoding === "iso-8859-1" || encoding === "us-ascii") return true;
  // Java puts one mark for an encoded surrogate, and the web three.
  if (encoding === "utf-8") return !text.includes("\ufffd") || !/\xed[\xa0-\xbf]/.test(latin1(bytes));
  if (/^utf-16([lb]e)?$/.test(encoding)) return !/[\ufffd\ufffe]/.test(text);
  if (SINGLE_BYTE.test(encoding)) return !/[\x80-\x9f\ufffd]/.test(text);
  return isSameAsUtf8(latin1(bytes), encoding);
}

/** The text that Java reads, with U+FFFD for bad bytes. */
export function decodeAsJava(bytes: Uint8Array, encoding: string): string {
  const text = decodeLoosely(bytes, encoding);
  if (agreesWithJava(bytes, text, encoding)) return text;
  throw new Inexact(`only a JVM could tell how it reads these bytes as ${encoding.toUpperCase()}`);
}
