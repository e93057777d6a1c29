// <trycatch>. A skipped step may fail unseen, so from there on both the rest of <try> and <catch> are followed.

import { Refusal } from "../../diagnostics/diagnostic.ts";
import { holdsCheckoutPath, noteCheckoutPath } from "../project/checkout-path.ts";
import type { Element } from "../project/element.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { orFailure, type Project } from "../project/project.ts";
import { runStep, runSteps } from "../project/run-steps.ts";
import type { Task } from "../project/task.ts";
import type { Trail } from "../properties/journal.ts";
import { Unknown } from "../properties/unknown.ts";
import { withFields } from "../properties/with-fields.ts";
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

function runCatch(node: ExpandedElement, project: Project, failure: Refusal | undefined): void {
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

/** The scope of <try> has ended by then, and its locals with it. */
function handle(node: ExpandedElement, project: Project, failure: Refusal | undefined): void {
  const { store } = project;
  withFields(store, { scopes: store.scopes.slice(0, -1) }, () => runCatch(node, project, failure));
}

/** Takes the steps one at a time, up to the first that may fail unseen. All that follow it are then one group. */
function attemptGroups(node: ExpandedElement, project: Project, groups: Element[][]): void {
  const { journal } = project.state;
  for (const [index, steps] of groups.entries()) {
    // Each <catch> may be followed several times, so nested ones multiply.
    project.spend("macro expansion");
    let failure: Refusal | undefined;
    const earlierDoubt = project.possibleFailure;
    project.possibleFailure = undefined;
    const doubtItsFiles = project.overlay.doubtFromHere();
    const trail: Trail = new Map();
    const changes = journal.capture(() => {
      failure = journal.tracing(trail, () => untilFailure(project, steps));
    });
    const unknownGuard = project.possibleFailure as Unknown | undefined;
    // A <trycatch> around this one must still learn of it.
    project.possibleFailure ??= earlierDoubt;
    const goOn = (rest: Element[]): void => {
      journal.apply(changes);
      if (failure) handle(node, project, failure);
      else if (rest.length > 0) attemptGroups(node, project, [rest]);
    };
    // With no <catch>, a failure ends the build, so there is no other outcome to allow for.
    if (unknownGuard && node.named("catch").length > 0) {
      doubtItsFiles(unknownGuard);
      const fail = (): void => {
        // Ant may have stopped anywhere in these steps.
        journal.mergeTrail(trail, unknownGuard);
        handle(node, project, undefined);
      };
      project.branch(unknownGuard, [() => goOn(groups.slice(index + 1).flat()), fail]);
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
    const groups = stepsIn(node, "try").map((step) => [step]);
    const failure = orFailure(() => project.store.scoped(() => attemptGroups(node, project, groups)));
    runSteps(project, stepsIn(node, "finally"));
    if (failure instanceof Refusal) throw failure;
  },
};
