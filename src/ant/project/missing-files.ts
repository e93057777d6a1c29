import { type Place, Refusal, warning } from "../../diagnostics/diagnostic.ts";
import { Unknown } from "../properties/unknown.ts";
import type { Project } from "./project.ts";
import { lackedBy } from "./provenance.ts";

export const isMissingSource = (thrown: unknown): thrown is Refusal =>
  thrown instanceof Refusal && thrown.diagnostic.rule === "missing-source";

/** Under `--ignore-missing`, turns the refusal into a warning, and gives the stand-in for what the file would have held. */
export function ignoreMissing(project: Project, { diagnostic }: Refusal, place: Place | undefined): Unknown {
  const { message, remedy } = diagnostic;
  const lacks = lackedBy(project, project.log.unmet);
  const consequence = `${message}, so what it would give is unknown`;
  project.log.report({
    ...warning("ignored-missing", consequence, remedy, { place, subject: diagnostic.subject }),
    lacks,
  });
  return new Unknown(message, place, undefined, { kind: "missing" });
}

/** Why a missing file is no fault of the build, if it is none. */
function excuseFor(project: Project, { message }: Refusal): Unknown | undefined {
  const { overlay, step } = project;
  const [missed] = step.missedPaths ?? [];
  // A path that is missing for want of a property would be missing after any step.
  if (missed === undefined || missed.includes("${")) return undefined;
  const maker = overlay.opaqueStep();
  return (
    maker &&
    new Unknown(`${message}, unless a skipped ${maker.label} makes it`, maker.place, "run that step with Ant first")
  );
}

/** Runs the work of the step at `place`. A file that it may do without makes its result unknown, and is no error. */
export function excusingMissingFiles<T>(project: Project, place: Place, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    // A refusal that already has `lacks` comes from a nested step, and has had its turn.
    if (!isMissingSource(thrown) || thrown.diagnostic.lacks) throw thrown;
    const isIgnored = project.request.ignoreMissing && !project.context.catching;
    throw isIgnored ? ignoreMissing(project, thrown, place) : (excuseFor(project, thrown) ?? thrown);
  }
}
