// File steps and calls are evaluated only when their files are looked at, and only as far as antenv can see. So what
// fails in them is unknown, and is an error of the build only where nothing unseen could have mended it.

import type { Diagnostic, Place, Refusal } from "../../../diagnostics/diagnostic.ts";
import type { RuleId } from "../../../diagnostics/rules.ts";
import { Unknown } from "../../properties/unknown.ts";
import type { Overlay } from "./overlay.ts";

const FAULTS_IN_A_FILE: readonly RuleId[] = ["syntax", "merge-conflict", "circular-reference"];

/** A skipped step may have made what is missing, be it a file, a target or a reference. */
function isBeyondMending({ rule, subject }: Diagnostic, overlay: Overlay): boolean {
  const lacksSomething = rule === "invalid-build" || (rule === "missing-source" && subject !== undefined);
  return FAULTS_IN_A_FILE.includes(rule) || (lacksSomething && !overlay.opaqueStep() && !overlay.hasSkippedWriter);
}

/** The stand-in for what a failed step would have written. */
export function unknownAfter(
  thrown: Refusal | RangeError,
  what: string,
  { place, isSure }: { place: Place | undefined; isSure?: boolean },
  overlay: Overlay,
): Unknown {
  const diagnostic = "diagnostic" in thrown ? thrown.diagnostic : undefined;
  const isError = isSure && diagnostic && isBeyondMending(diagnostic, overlay);
  const failure = isError ? { ...diagnostic, place: diagnostic.place ?? place } : undefined;
  return new Unknown(`${what}: ${thrown.message}`, place, undefined, { failure });
}
