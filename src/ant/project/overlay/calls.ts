// The calls that a build makes of other build files, which tell an inheriting module at which point it starts.

import type { Place } from "../../../diagnostics/diagnostic.ts";
import { pathKey } from "../../../system/links.ts";
import { Unknown } from "../../properties/unknown.ts";
import type { Request } from "../resolution.ts";

export interface Call {
  /** Of the build file's path. */
  key: string;
  place: Place;
  /** The count of file steps before it. */
  start: number;
  /** Its top level and then each target that it ran, with the count of file steps after that. */
  parts: { target: string | undefined; end: number }[];
}

const targetsOf = ({ parts }: Call): string[] => parts.flatMap(({ target }) => target ?? []);

/** The calls that a run of these files and targets may stand for. */
export function callsLike(everyCall: readonly Call[], { files, targets }: Request): Call[] {
  const calls = everyCall.filter(({ key }) => files.some((path) => pathKey(path) === key));
  const chosen = calls.filter((call) => targetsOf(call).some((name) => targets.includes(name)));
  return chosen.length > 0 ? chosen : calls;
}

/** For each call but the last: the counts of steps from where it first differs from the next one, up to that one. */
export function gapsBetween(calls: readonly Call[]): { start: number; end: number }[] {
  return calls.flatMap(({ start, parts }, index) => {
    const next = calls[index + 1];
    if (!next) return [];
    const differing = parts.findIndex(({ target }, at) => target !== next.parts[at]?.target);
    const alike = differing < 0 ? parts : parts.slice(0, differing);
    return { start: alike.at(-1)?.end ?? start, end: next.start };
  });
}

/** Why a file that changes between these calls of one module is unknown to it. */
export function changedBetween(calls: readonly Call[]): Unknown {
  const targets = calls.flatMap(targetsOf);
  const telling = targets.findLast((name) => targets.indexOf(name) === targets.lastIndexOf(name));
  const alternative = telling && `keep the top build's targets, and of the module's choose only ${telling}`;
  const reason = "the top build calls this module several times, and the file changes in between";
  return new Unknown(reason, calls.at(-1)?.place, alternative);
}
