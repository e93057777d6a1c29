// A rehearsed file is nowhere on the disk, so a finding in it is moved to where someone can mend it.

import type { Resolution } from "../ant/project/resolution.ts";
import type { FileStepOrigin } from "../ant/properties/write.ts";
import { remembered } from "../common/collections.ts";
import type { Diagnostic, Place, SourceText } from "../diagnostics/diagnostic.ts";
import { lineAndColumn } from "../diagnostics/position.ts";
import type { FileSystem } from "../sources/file-system.ts";
import { peek } from "../sources/peek.ts";

interface Template {
  source: SourceText;
  lineStarts: number[];
  /** Whether the copy has as many lines, so that each stands where it stood. */
  isParallel: boolean;
}

const lineStartsIn = (text: string): number[] => [
  0,
  ...[...text.matchAll(/\r\n?|\n/g)].map((end) => end.index + end[0].length),
];

function readTemplate(files: FileSystem, path: string, copy: SourceText): Template {
  const text = peek(files, path);
  const lineStarts = lineStartsIn(text);
  return {
    source: { ...copy, path, text },
    lineStarts,
    isParallel: lineStarts.length === lineStartsIn(copy.text).length,
  };
}

/** Where filters have added or dropped lines, the line is found by how it starts. */
function placeInTemplate(place: Place, { source, lineStarts, isParallel }: Template): Place | undefined {
  const { line, start, end } = lineAndColumn(place);
  const [key = ""] = /^[^=:]*[=:]?/.exec(place.source.text.slice(start, end)) ?? [];
  const ownStart = isParallel ? lineStarts[line - 1] : lineStarts.find((each) => source.text.startsWith(key, each));
  if (ownStart === undefined || source.text === "") return undefined;
  const before = place.source.text.slice(start, place.offset);
  return { source, offset: ownStart + (source.text.startsWith(before, ownStart) ? before.length : 0) };
}

/** Gives a finding the template's line for a place in a copy, or else the place of the step that wrote the file. */
export function templatePlacer({ chain }: Resolution, files: FileSystem): (diagnostic: Diagnostic) => Diagnostic {
  const origins = new Map(chain.map(({ path, writtenBy }): [string, FileStepOrigin | undefined] => [path, writtenBy]));
  if (!chain.some(({ writtenBy }) => writtenBy)) return (diagnostic) => diagnostic;
  const templates = new Map<SourceText, Template>();
  const moved = (place: Place | undefined): Place | undefined => {
    const origin = place && origins.get(place.source.path);
    const path = origin?.template;
    if (!place || !origin) return place;
    const template = path && remembered(templates, place.source, () => readTemplate(files, path, place.source));
    return (template && placeInTemplate(place, template)) || origin.place;
  };
  return (diagnostic) => ({
    ...diagnostic,
    place: moved(diagnostic.place),
    notes: diagnostic.notes?.map((note) => ({ ...note, place: moved(note.place) })),
  });
}
