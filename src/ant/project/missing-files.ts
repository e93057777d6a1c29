import type { Place } from "../../diagnostics/diagnostic.ts";
import { Refusal, warning } from "../../diagnostics/diagnostic.ts";
import { Unknown } from "../properties/unknown.ts";
import type { Project } from "./project.ts";
import { lackedBy } from "./provenance.ts";

export const isMissingSource = (thrown: unknown): thrown is Refusal =>
  thrown instanceof Refusal && thrown.diagnostic.rule === "missing-source";

/** Under `--ignore-missing`, turns the refusal into a warning, and gives the stand-in for what the file would have held. */
export function ignoreMissing(project: Project, { diagnostic }: Refusal, place: Place | undefined): Unknown {
  const { message, remedy } = diagnostic;
  const lacks = lackedBy(project, project.unmet);
  project.report({
    ...warning("ignored-missing", `${message}, so what it would give is unknown`, remedy, { place }),
    lacks,
  });
  return new Unknown(message, place, undefined, { kind: "missing" });
}

/** Runs the work of the step at `place`. A file that it may do without makes its result unknown, and is no error. */
export function excusingMissingFiles<T>(project: Project, place: Place, work: () => T): T {
  try {
    return project.touched.allowingSkippedWrites(place, work);
  } catch (thrown) {
    const isIgnored = project.request.ignoreMissing && !project.context.catching;
    throw isMissingSource(thrown) && isIgnored ? ignoreMissing(project, thrown, place) : thrown;
  }
}
