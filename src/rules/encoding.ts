import type { PropertyFile } from "../ant/project/resolution.ts";
import { lazily } from "../common/collections.ts";
import { type Diagnostic, type Place, warning } from "../diagnostics/diagnostic.ts";
import { latin1 } from "../syntax/decode.ts";
import type { PropertyEntry } from "../syntax/properties.ts";
import type { Rule } from "./rule.ts";

/** Byte patterns that Western text does not have: long runs of high bytes, unassigned ones, and UTF-8 or double-byte pairs. */
const NOT_WESTERN =
  /[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|[\xc2\xc3][\x80-\xbf]|[\x82\x83\x86-\x8c\x8e\x95\x98-\x9c\x9e\x9f\xa1-\xa9\xb1-\xba][\x80-\x90\xa1-\xaa\xac-\xaf\xb4-\xba\xbc-\xfe]/;

function findingIn(
  { source, entries, guessed }: PropertyFile,
  isExported: (entry: Place) => boolean,
): Diagnostic | undefined {
  if (!guessed) return undefined;
  const { encoding, antEncoding, hadMark, bytes } = guessed;
  const report = (entry: PropertyEntry, message: string, remedy: string): Diagnostic =>
    warning("encoding", message, remedy, { place: entry, property: entry.name });
  const first = (test: (entry: PropertyEntry) => boolean): PropertyEntry | undefined =>
    entries.find((entry) => test(entry) && isExported(entry));
  const name = encoding.toUpperCase();

  if (encoding === "windows-1252") {
    // One byte is one character here, so the offsets hold for the bytes too.
    const odd = first(({ offset, end }) => NOT_WESTERN.test(latin1(bytes.subarray(offset, end))));
    if (odd)
      return report(
        odd,
        `"${odd.name}" is read as Windows-1252, but its bytes look like another encoding, or a mix of two`,
        "Name the right one with --encoding, such as shift_jis, gbk or windows-1251.",
      );
  }
  const isWide = encoding.startsWith("utf-16");
  const sharesLatin1 = encoding === "windows-1252" && antEncoding === "iso-8859-1";
  const unshared = sharesLatin1 ? /[^\x00-\xff]/ : /[^\x00-\x7f]/;
  const differing = encoding === antEncoding ? undefined : unshared;
  const readsOtherwise = (text: string): boolean => isWide || differing?.test(text) === true;
  const inText =
    readsOtherwise(source.text) && first(({ offset, end }) => readsOtherwise(source.text.slice(offset, end)));
  if (inText) {
    const remedy = isWide
      ? "Save the file as ISO-8859-1 or ASCII, with \\uXXXX escapes."
      : `Write the characters as \\uXXXX, or pass --encoding ${antEncoding} for Ant's reading, or --encoding ${encoding} to keep this one.`;
    return report(
      inText,
      `"${inText.name}" is read as ${name}, but Ant reads this file as ${antEncoding.toUpperCase()} and gets another value`,
      remedy,
    );
  }
  const marked = hadMark ? first(({ offset }) => offset === 0) : undefined;
  return (
    marked &&
    report(
      marked,
      `the file starts with a byte-order mark, which Ant takes for part of the name "${marked.name}"`,
      "Save it without the mark.",
    )
  );
}

export const misreadEncoding: Rule = function* ({ resolution, exported }) {
  const places = lazily(() => {
    const sources = exported.flatMap(({ uses }) => uses.flatMap(({ write }) => write ?? []));
    return new Set([...exported, ...sources].map(({ place }) => place));
  });
  for (const file of resolution.propertyFiles) {
    const finding = findingIn(file, (entry) => places().has(entry));
    if (finding) yield finding;
  }
};
