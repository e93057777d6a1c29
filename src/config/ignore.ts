import { dirname, relative, sep } from "node:path";
import { matchesGlob, PathPattern } from "../common/globs.ts";
import type { Diagnostic, Place } from "../diagnostics/diagnostic.ts";

/** An entry of `ignore`, which accepts single warnings while their rule stays on. */
export interface IgnoreEntry {
  rule: string;
  property?: string | undefined;
  /** From the folder of the settings file that has the entry. */
  file?: string | undefined;
  place: Place;
}

export function accepts({ rule, property, file, place }: IgnoreEntry, finding: Diagnostic): boolean {
  if (finding.rule !== rule) return false;
  if (property !== undefined && !matchesGlob(property, finding.property ?? "")) return false;
  if (file === undefined) return true;
  const path = finding.place && relative(dirname(place.source.path), finding.place.source.path);
  return path !== undefined && new PathPattern(file.replace(/^\.[\\/]/, ""), true).matches(path.split(sep));
}
