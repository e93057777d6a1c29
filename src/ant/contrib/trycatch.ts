// <trycatch>. A skipped step may fail unseen, so from there on both the rest of <try> and <catch> are followed.

import { Refusal } from "../../diagnostics/diagnostic.ts";
import { holdsCheckoutPath, noteCheckoutPath } from "../project/checkout-path.ts";
import type { Element } from "../project/element.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { orFailure, type Project } from "../project/project.ts";
import { runStep, runSteps } from "../project/run-steps.ts";
import type { Task } from "../project/task.ts";
import { Unknown } from "../properties/unknown.ts";
import { BuildFailure } from "../tasks/fail.ts";

const stepsIn = (node: ExpandedElement, tag: string): Element[] =>
  node.named(tag).flatMap(({ element }) => element.children);

/** Runs steps until one fails, and returns that failure. */
function untilFailure(project: Project, steps: Element[]): Refusal | undefined {
  return project.withContext({ catching: true, conditional: true }, () =>
    orFailure((): undefined => {
      for (const step of steps) runStep(project, step);
    }),
  );
}

function handle(node: ExpandedElement, project: Project, failure: Refusal | undefined): void {
  const [name, id] = [node.get("property"), node.get("reference")];
  const wording = new Unknown("only Ant knows its own wording of the failure", node);
  project.step = { ...project.step, label: node.label, place: node };
  // The references are still those of the step that failed.
  const quotesPath = holdsCheckoutPath(project);
  project.uses = [];
  if (quotesPath) noteCheckoutPath(project);
  if (name !== undefined)
    project.store.override(project.write(name, (failure instanceof BuildFailure && failure.wording) || wording));
  if (id !== undefined) project.state.references.set(id, wording);
  if (failure && node.named("catch").length === 0) throw failure;
  project.withContext({ conditional: true }, () => runSteps(project, stepsIn(node, "catch")));
}

/** Takes the steps one at a time, as any that is skipped may be the one that fails. */
function attemptSteps(node: ExpandedElement, project: Project): void {
  const steps = stepsIn(node, "try");
  for (const [index, step] of steps.entries()) {
    // Each <catch> may be followed twice, so nested ones multiply.
    project.spend("macro expansion");
    let failure: Refusal | undefined;
    const earlierDoubt = project.possibleFailure;
    project.possibleFailure = undefined;
    const doubtItsFiles = project.overlay.doubtFromHere();
    const changes = project.state.journal.capture(() => {
      failure = untilFailure(project, [step]);
    });
    const unknownGuard = project.possibleFailure as Unknown | undefined;
    // A <trycatch> around this one must still learn of it.
    project.possibleFailure ??= earlierDoubt;
    const goOn = (rest: Element[]): void => {
      project.state.journal.apply(changes);
      failure ??= untilFailure(project, rest);
      if (failure) handle(node, project, failure);
    };
    // With no <catch>, a failure ends the build, so there is no other outcome to allow for.
    if (unknownGuard && node.named("catch").length > 0) {
      doubtItsFiles(unknownGuard);
      const fail = (): void => {
        // The step may have done some of its work before it failed.
        project.perhaps(unknownGuard, () => project.state.journal.apply(changes));
        handle(node, project, undefined);
      };
      project.branch(unknownGuard, [() => goOn(steps.slice(index + 1)), fail]);
      return;
    }
    goOn([]);
    if (failure) return;
  }
}

export const trycatch: Task = {
  attributes: ["property", "reference"],
  children: ["try", "catch", "finally"],
  container: true,
  run(node, project) {
    node.onlyOne(node.named("try"), "<try>", "Put its steps in one.");
    const failure = orFailure(() => project.store.scoped(() => attemptSteps(node, project)));
    runSteps(project, stepsIn(node, "finally"));
    if (failure instanceof Refusal) throw failure;
  },
};
