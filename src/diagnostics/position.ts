import { isAbsolute, relative } from "node:path";
import { countWhile, remembered } from "../common/collections.ts";
import type { Place, SourceText } from "./diagnostic.ts";

export interface Position {
  line: number;
  column: number;
  /** Offsets of the line's first character and of its line break. */
  start: number;
  end: number;
}

const lineStarts = new WeakMap<SourceText, number[]>();

function startsOf({ text: written }: SourceText): number[] {
  // A lone carriage return ends a line too. Its stand-in has the same length, so the offsets hold.
  const text = written.includes("\r") ? written.replace(/\r(?!\n)/g, "\n") : written;
  const starts = [0];
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) starts.push(at + 1);
  return starts;
}

export function lineAndColumn({ source, offset }: Place): Position {
  const starts = remembered(lineStarts, source, () => startsOf(source));
  const index = Math.max(0, countWhile(starts, (start) => start <= offset) - 1);
  const start = starts[index] as number;
  let end = starts[index + 1] ?? source.text.length;
  while (end > start && "\r\n".includes(source.text[end - 1] as string)) end--;
  return { line: index + 1, column: offset - start + 1, start, end };
}

/** A path as the user would type it from `cwd`. URLs and far-off paths stay whole. */
export function shortPath(path: string, cwd: string): string {
  if (!isAbsolute(path)) return path;
  const near = relative(cwd, path) || ".";
  return /^(\.\.[\\/]){3}/.test(near) || near.length > path.length ? path : near;
}

/** Equal for two places that are the same. */
export const placeKey = ({ source, offset }: Place): string => `${offset} ${source.path}`;
