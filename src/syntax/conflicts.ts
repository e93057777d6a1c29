import { type Place, Refusal, type SourceText } from "../diagnostics/diagnostic.ts";

/** The refusal for a file that git left half merged. Java would read its markers as keys. */
export function mergeConflictIn(source: SourceText): Refusal | undefined {
  if (!source.text.includes("<<<<<<<") && !source.text.includes(">>>>>>>")) return undefined;
  const offset = source.text.search(/^(<{7}|>{7})( \S|$)/m);
  if (offset < 0) return undefined;
  const remedy = "Finish the merge: keep one side, and delete the marker lines.";
  return new Refusal("merge-conflict", "the file holds a merge-conflict marker", remedy, { place: { source, offset } });
}

const MARKER_LENGTH = 7;

/** Whether one of git's marker lines starts here. */
export function isConflictMarker({ source, offset }: Place): boolean {
  return /^([<=>|])\1{6}/.test(source.text.slice(offset, offset + MARKER_LENGTH));
}

/** A text as its first side has it, where git has left conflict markers. */
export function firstSideOf(text: string): string {
  let isOtherSide = false;
  const kept = text.split(/(?<=\n)/).filter((line) => {
    const marker = /^([<=>|])\1{6}(?!\S)/.exec(line)?.[1];
    if (marker) isOtherSide = marker === "=" || marker === "|";
    return !marker && !isOtherSide;
  });
  return hasConflictMarkers(text) ? kept.join("") : text;
}

export const hasConflictMarkers = (text: string): boolean => /^<{7} /m.test(text) && /^>{7} /m.test(text);
