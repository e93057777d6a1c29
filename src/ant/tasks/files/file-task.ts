import { isError, orRefusal, type Refusal } from "../../../diagnostics/diagnostic.ts";
import type { RuleId } from "../../../diagnostics/rules.ts";
import { ANY_SHAPE, type ElementShape, type ExpandedElement } from "../../project/expanded-element.ts";
import type { FileStep } from "../../project/overlay/overlay.ts";
import { everyPath, type Reach } from "../../project/overlay/reach.ts";
import type { Rehearsal } from "../../project/overlay/rehearsal.ts";
import type { Project, Resume } from "../../project/project.ts";
import type { Task } from "../../project/task.ts";
import { attempt, known, Unknown } from "../../properties/unknown.ts";
import { noteSharedUses } from "../../types/first-use.ts";
import { widestReach } from "./reach.ts";

/** The warnings which say that any value may differ. */
const UNBOUNDED: readonly RuleId[] = ["unbounded-step", "touched-file", "ignored-missing"];

/** A task that only changes files, and so can be rehearsed. */
export interface FileTask extends ElementShape {
  /** What it may change. This must read no file. */
  reaches(node: ExpandedElement): Reach[];
  removes?: FileStep["removes"];
  /** Whether it only makes or deletes paths, and writes nothing that a program could read. */
  writesNothing?: boolean;
  rehearse(node: ExpandedElement, rehearsal: Rehearsal, resume: Resume): void;
}

function scheduleUnknownStep(
  node: ExpandedElement,
  task: Pick<FileTask, "reaches" | "removes">,
  fault: Unknown | Refusal,
): void {
  const { project } = node;
  const { reason, alternative, origin, kind } = fault instanceof Unknown ? fault : new Unknown(fault.message);
  const cause = new Unknown(`what ${node.label} changes cannot be told: ${reason}`, node, alternative, {
    origin,
    kind,
  });
  // A path that comes from the machine lies outside the checkout, which is all that a portable build sees.
  const anywhere = kind === "host" ? [] : everyPath(node);
  if (kind === "host" && origin === "user.dir") project.overlay.stepOnHost ??= cause;
  const reaches = widestReach(node, () => task.reaches(node), anywhere);
  project.overlay.putInDoubt(node, reaches, cause, task.removes);
  project.possibleFailure = cause;
}

/** Hands a step to the overlay. */
export function scheduleFileStep(
  node: ExpandedElement,
  task: Pick<FileTask, "reaches" | "removes">,
  rehearse: FileStep["rehearse"],
): void {
  const { project } = node;
  const { overlay, isSure } = project;
  const reaches = orRefusal(() => attempt(() => task.reaches(node)));
  if (!Array.isArray(reaches)) {
    scheduleUnknownStep(node, task, reaches);
    return;
  }
  if (reaches.length === 0) return;
  const doubt = doubtAboutCall(project);
  const origin = { label: node.label, place: node };
  const step = {
    ...origin,
    reaches,
    isSure,
    removes: task.removes,
    rehearse: (rehearsal: Rehearsal) => (doubt && !rehearsal.isLikely ? known<void>(doubt) : rehearse(rehearsal)),
  };
  // A <trycatch> must know at once whether the step fails.
  if (project.context.catching) project.possibleFailure = overlay.addNow(step) ?? project.possibleFailure;
  else overlay.add(step);
}

/** After a failure, or a step that could have set any property, the rest of a called target cannot be trusted. */
export function doubtAboutCall({ call, log }: Project): Unknown | undefined {
  if (!call || call.failure) return call?.failure;
  const found = log.diagnostics.find((each) => isError(each) || UNBOUNDED.includes(each.rule));
  const failure = found && isError(found) && call.isSure ? found : undefined;
  return found && new Unknown(`in a called target, ${found.message}`, found.place, undefined, { failure });
}

export function rehearsed(task: FileTask): Task {
  return {
    ...ANY_SHAPE,
    run(node, project) {
      const resume = project.bookmark();
      const reaches = (): Reach[] => {
        const found = task.reaches(node);
        // A reference that is unknown spoils the step only when it is rehearsed.
        attempt(() => noteSharedUses(node));
        if (found.length > 0 && !task.writesNothing) project.overlay.latestWriter = { label: node.label, place: node };
        return found;
      };
      scheduleFileStep(node, { ...task, reaches }, (rehearsal) =>
        resume(() => task.rehearse(node.accept(task), rehearsal, resume)),
      );
    },
  };
}
