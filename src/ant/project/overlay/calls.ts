// The calls that a build makes of other build files, which tell an inheriting module at which point it starts.

import type { Place } from "../../../diagnostics/diagnostic.ts";
import { Unknown } from "../../properties/unknown.ts";

export interface Call {
  /** Of the build file's path. */
  key: string;
  place: Place;
  /** With their dependencies. */
  targets: string[];
  /** The counts of file steps before it and after it. */
  start: number;
  end: number;
}

/** Why a file that changes between these calls of one module is unknown to it. */
export function changedBetween(calls: readonly Call[]): Unknown {
  const targets = calls.flatMap((call) => call.targets);
  const telling = targets.findLast((name) => targets.indexOf(name) === targets.lastIndexOf(name));
  const alternative = telling && `choose only a target of the module that one call alone runs, such as ${telling}`;
  const reason = "the top build calls this module several times, and changes the file in between";
  return new Unknown(reason, calls.at(-1)?.place, alternative);
}
