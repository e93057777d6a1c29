import type { BuildLabel, Diagnostic, Place } from "./diagnostic.ts";
import type { Masker } from "./masker.ts";
import { lineAndColumn, shortPath } from "./position.ts";
import { shortened } from "./printable.ts";

/** Where something stands. Lines and columns count from 1. */
export interface Location {
  file: string;
  line: number;
  column: number;
  excerpt: string;
}

/** A diagnostic as people and programs get it: located, and with secrets masked. */
export interface Problem extends Partial<Location>, BuildLabel {
  /** The other builds that share it. */
  alsoIn?: BuildLabel[];
  rule: string;
  severity: "error" | "warning";
  message: string;
  remedy: string;
  property?: string;
  notes: (Partial<Location> & { message: string })[];
}

/** How things are shown: paths from `cwd`, secrets through `masker`. */
export interface View {
  cwd: string;
  masker: Masker;
}

const EXCERPT_WIDTH = 160;

export function locate(place: Place, { cwd, masker }: View, isBroken = false): Location {
  const { line, column } = lineAndColumn(place);
  const excerpt = shortened(masker.excerpt(place, isBroken).trimStart(), EXCERPT_WIDTH);
  const { path } = place.source;
  return { file: path.includes("://") ? masker.text(path) : shortPath(path, cwd), line, column, excerpt };
}

export function toProblem(diagnostic: Diagnostic, view: View): Problem {
  const { rule, severity, message, remedy, property, place, notes = [], builds = [] } = diagnostic;
  const [build, ...alsoIn] = builds;
  const isBroken = rule === "syntax";
  const maskQuotes = view.masker.quoteMasker([place, ...notes.map((note) => note.place)], isBroken);
  const folder = view.cwd.length > 1 ? view.cwd + (view.cwd.includes("\\") ? "\\" : "/") : "\0";
  const shown = (text: string, isOwnSentence = false): string =>
    shortened(view.masker.text(maskQuotes(text), isOwnSentence).replaceAll(` ${folder}`, " "), 4000);
  return {
    rule,
    severity,
    message: shown(message),
    ...(property === undefined ? {} : { property }),
    ...build,
    ...(alsoIn.length > 0 && { alsoIn }),
    ...(place && locate(place, view, isBroken)),
    notes: notes.map((note) => ({ message: shown(note.text), ...(note.place && locate(note.place, view, isBroken)) })),
    remedy: shown(remedy, true),
  };
}

export function where({ file, line, column }: Partial<Location>): string {
  return file === undefined ? "" : `${file}:${line}:${column}`;
}
