import { Refusal, type SourceText } from "../../diagnostics/diagnostic.ts";
import { decodeStrictly, encodingNamed, evidentEncoding, latin1 } from "../decode.ts";

const DECLARED = /^<\?xml\s[^>]*?encoding\s*=\s*["']([^"']*)["']/;
const REMEDY =
  'Save the file as UTF-8, or name its real encoding on its first line: <?xml version="1.0" encoding="…"?>.';

function declaredEncoding(bytes: Uint8Array, path: string): string {
  const head = latin1(bytes.subarray(0, 256));
  const label = DECLARED.exec(head)?.[1];
  if (label === undefined) return "utf-8";
  const encoding = encodingNamed(label);
  if (encoding && !encoding.startsWith("utf-16")) return encoding;
  const place = { source: { path, text: head, syntax: "xml" as const }, offset: head.indexOf("encoding") };
  const message = encoding
    ? `the file declares ${label} but is not saved as UTF-16`
    : `the encoding "${label}" is not known`;
  throw new Refusal("syntax", message, REMEDY, { place });
}

/** Decodes an XML file or external entity by its mark or declaration, and makes every line end a line feed. */
export function decodeXml(bytes: Uint8Array, path: string): SourceText {
  const encoding = evidentEncoding(bytes) ?? declaredEncoding(bytes, path);
  const { text } = decodeStrictly(bytes, encoding, { path, syntax: "xml" }, REMEDY);
  const source: SourceText = { path, syntax: "xml", text: text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text };
  const offset = source.text.search(/[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/);
  if (offset < 0) return source;
  const code = source.text.charCodeAt(offset).toString(16).toUpperCase().padStart(4, "0");
  throw new Refusal("syntax", `the character U+${code} is not allowed in XML`, "Delete it.", {
    place: { source, offset },
  });
}
