import { type Place, Refusal, type SourceText } from "../diagnostics/diagnostic.ts";

/** One key and value. The offsets span the text as written, continuation lines included. */
export interface PropertyEntry extends Place {
  name: string;
  value: string;
  valueOffset: number;
  end: number;
}

const ESCAPES: Record<string, string> = { t: "\t", n: "\n", r: "\r", f: "\f" };
const BACKSLASH = 92;
const PLAIN_KEY = /[^ \t\f\r\n=:\\]*/y;

const isBlank = (code: number): boolean => code === 32 || code === 9 || code === 12;
const isLineEnd = (code: number): boolean => code === 10 || code === 13;
const isSeparator = (code: number): boolean => code === 61 || code === 58;

/** If a backslash at `index` continues the line, the offset where the text goes on; else `index`. */
function pastContinuation(text: string, index: number): number {
  if (text.charCodeAt(index) !== BACKSLASH || !isLineEnd(text.charCodeAt(index + 1))) return index;
  let next = index + (text.startsWith("\r\n", index + 1) ? 3 : 2);
  while (isBlank(text.charCodeAt(next))) next++;
  return next;
}

function pastBlanks(text: string, from: number): number {
  for (let index = from; ; ) {
    const next = isBlank(text.charCodeAt(index)) ? index + 1 : pastContinuation(text, index);
    if (next === index) return index;
    index = next;
  }
}

/** Where the key or value that starts at `from` ends. */
function endOf(text: string, from: number, isKey: boolean): number {
  let index = from;
  while (index < text.length) {
    const code = text.charCodeAt(index);
    if (code === BACKSLASH) index = Math.max(index + 2, pastContinuation(text, index));
    else if (isLineEnd(code) || (isKey && (isBlank(code) || isSeparator(code)))) break;
    else index++;
  }
  return Math.min(index, text.length);
}

function unescaped(source: SourceText, from: number, to: number, report: (refusal: Refusal) => void): string {
  const raw = source.text.slice(from, to);
  if (!raw.includes("\\")) return raw;
  // Lines are joined first, as a \uXXXX escape may itself be split over two.
  const joined = raw.replace(/\\(?:(?:\r\n?|\n)[ \t\f]*|$|([\s\S]))/g, (whole, escaped) => (escaped ? whole : ""));
  return joined.replace(/\\(?:u([0-9a-fA-F]{4})|([\s\S]))/g, (whole, hex, character) => {
    if (hex) return String.fromCharCode(Number.parseInt(hex, 16));
    if (character !== "u") return ESCAPES[character] ?? character;
    const place = { source, offset: from + Math.max(0, raw.search(/\\u(?![0-9a-fA-F]{4})/)) };
    const remedy = "In a Windows path, double each backslash or use forward slashes.";
    report(new Refusal("syntax", "\\u must be followed by four hexadecimal digits", remedy, { place }));
    return whole;
  });
}

/** Finds a character at or after offsets that only grow, without searching any stretch twice. */
function finder(text: string, character: string): (from: number) => number {
  let found = -1;
  return (from) => {
    if (found < from) found = text.indexOf(character, from);
    if (found < 0) found = text.length;
    return found;
  };
}

function raise(refusal: Refusal): never {
  throw refusal;
}

/** Reads the text format of `java.util.Properties`. Entries come in file order, duplicates included. */
export function parseProperties(source: SourceText, report: (refusal: Refusal) => void = raise): PropertyEntry[] {
  const { text } = source;
  const entries: PropertyEntry[] = [];
  const [nextFeed, nextReturn, nextBackslash] = [finder(text, "\n"), finder(text, "\r"), finder(text, "\\")];
  let offset = 0;
  while (offset < text.length) {
    const code = text.charCodeAt(offset);
    if (isBlank(code) || isLineEnd(code)) offset++;
    else if (code === 35 || code === 33) {
      while (offset < text.length && !isLineEnd(text.charCodeAt(offset))) offset++;
    } else if (offset + 2 < text.length && pastContinuation(text, offset) > offset) {
      // Java starts afresh after a line that holds only a backslash, unless the file ends there.
      offset = pastContinuation(text, offset);
    } else {
      PLAIN_KEY.lastIndex = offset;
      PLAIN_KEY.test(text);
      const keyEnd =
        text.charCodeAt(PLAIN_KEY.lastIndex) === BACKSLASH ? endOf(text, offset, true) : PLAIN_KEY.lastIndex;
      let valueOffset = pastBlanks(text, keyEnd);
      if (isSeparator(text.charCodeAt(valueOffset))) valueOffset = pastBlanks(text, valueOffset + 1);
      // Most lines have no backslash, and then need no look at each character.
      const lineEnd = Math.min(nextFeed(valueOffset), nextReturn(valueOffset));
      const isPlain = nextBackslash(offset) >= lineEnd;
      const end = isPlain ? lineEnd : endOf(text, valueOffset, false);
      const name = isPlain ? text.slice(offset, keyEnd) : unescaped(source, offset, keyEnd, report);
      const value = isPlain ? text.slice(valueOffset, end) : unescaped(source, valueOffset, end, report);
      entries.push({ source, offset, name, value, valueOffset, end });
      offset = end;
    }
  }
  return entries;
}
