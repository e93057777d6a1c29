// All rehearsed files have one time, while in Ant any time may pass between two steps. Only their order is known.

import type { ExpandedElement } from "../project/expanded-element.ts";
import { fileResource } from "../project/resource.ts";
import { Unknown } from "../properties/unknown.ts";

/** Throws an Unknown if a source is written after its target, as it may or may not be newer by enough to count. */
export function needNoRace(node: ExpandedElement, source: string | undefined, target: string): void {
  const { overlay } = node.project;
  const stepWriting = (path: string): number | undefined => {
    const change = overlay.look(path);
    return change && fileResource(node.project, path).modified() === overlay.now ? change.order : undefined;
  };
  const sourceStep = source && stepWriting(source);
  const targetStep = sourceStep && stepWriting(target);
  if (sourceStep && targetStep && sourceStep > targetStep)
    throw new Unknown("it depends on how much time passes between the steps that write two files", node);
}

/** The time that a step passes on from another file. That of a rehearsed file would lose its place in the order. */
export function keptTime(node: ExpandedElement, time: number): number {
  if (time !== node.project.overlay.now) return time;
  throw node.notEvaluated(`the time that ${node.label} keeps from a file that the build writes`);
}
