// Runs steps in order. A step that meets an unknown value throws it, and this is where the names that it would have set
// are withheld, so that no task has to check for unknowns itself.

import { type Place, Refusal } from "../../diagnostics/diagnostic.ts";
import { attempt, attemptAt, FAILED_STEP, Unknown } from "../properties/unknown.ts";
import { componentName, type Element, rawAttribute } from "./element.ts";
import { ExpandedElement, isEnabled, isGuard } from "./expanded-element.ts";
import { excusingMissingFiles } from "./missing-files.ts";
import { CORE_TYPES } from "./names.ts";
import { unknownAfter } from "./overlay/failures.ts";
import { isCatchable, orFailure, type Project } from "./project.ts";
import { lackedBy } from "./provenance.ts";
import type { Target } from "./resolution.ts";
import type { Task } from "./task.ts";
import type { Definition } from "./vocabulary.ts";

const setsItsProperty = ({ sets, attributes }: Task): boolean => !sets && attributes?.includes("property") === true;

/** Holds the names that a task would have set, had it been evaluated. */
function withholdOutputs(task: Task, node: ExpandedElement, cause: Unknown): void {
  const { project } = node;
  const names = attempt(() =>
    (setsItsProperty(task) ? [node.get("property")] : task.sets?.(node))?.filter((name) => name !== undefined),
  );
  if (names instanceof Unknown || !names?.length) {
    project.state.mayLackProperties.value = true;
    project.reportUnbounded(node, `${node.label} cannot be evaluated`, names instanceof Unknown ? names : cause);
    return;
  }
  const force = attempt(() => task.force?.(node));
  for (const name of names) project.withhold(name, cause, force instanceof Unknown ? "fix" : force);
}

export function runTask(project: Project, task: Task, element: Element): void {
  const node = new ExpandedElement(element, project, task.container);
  project.step.task = node.tag;
  try {
    task.check?.(node);
    const run = (): void => task.run(node.accept(task), project);
    const cause = attemptAt(element, () => excusingMissingFiles(project, element, run));
    if (!(cause instanceof Unknown)) return;
    project.possibleFailure ??= cause;
    if (task.defines) project.reportUnbounded(element, `${node.label} cannot be evaluated`, cause);
    else if (task.container) skipContainer(project, element, cause);
    else withholdOutputs(task, node, cause);
  } catch (thrown) {
    if (continuesAfter(thrown, project) && setsItsProperty(task) && node.peek("property") !== undefined) {
      withholdOutputs(task, node, FAILED_STEP);
    }
    throw thrown;
  }
}

/** What an element's name means at this point of the build, if antenv evaluates it. */
export function findDefinition(project: Project, element: Element): Definition | undefined {
  const declared = project.state.definitions.get(componentName(element.namespace, element.name));
  return declared ?? project.vocabulary.task(element);
}

function continuesAfter(thrown: unknown, { request, context, call }: Project): thrown is Refusal {
  return (
    (request.continuesAfterErrors === true || call !== undefined) &&
    isCatchable(thrown) &&
    !context.catching &&
    !context.unknownGuard
  );
}

/** Runs one step. Its refusal gets a place, and under `check` is recorded so that the next step can run. */
export function withStepErrors(project: Project, place: Place | undefined, work: () => void): void {
  try {
    work();
  } catch (thrown) {
    if (thrown instanceof Refusal) {
      const { caller } = project.context;
      thrown.diagnostic.place ??= place;
      thrown.diagnostic.lacks ??= lackedBy(project, project.log.unmet);
      if (caller) thrown.diagnostic.notes ??= [{ place: caller, text: "the macro is called here" }];
    }
    if (!continuesAfter(thrown, project)) throw thrown;
    const { call, isSure, overlay } = project;
    if (call) call.failure ??= unknownAfter(thrown, "Ant would stop in a called target", { place, isSure }, overlay);
    project.log.report(thrown.diagnostic);
  }
}

export function runStep(project: Project, element: Element): void {
  const run = (): void => {
    const { caller, target, conditional = false, importing } = project.context;
    const label = `<${element.qualifiedName}>`;
    const importDepth = importing?.depth ?? 0;
    project.step = { kind: "task", label, place: element, caller, target, conditional, importDepth };
    project.uses = [];
    const definition = findDefinition(project, element);
    const cause = attempt(() =>
      definition ? definition(element, project) : project.vocabulary.skip(project, element),
    );
    if (cause instanceof Unknown) project.reportUnbounded(element, `${label} cannot be evaluated`, cause);
  };
  const isGuarded = element.attributes.some(isGuard);
  withStepErrors(project, element, isGuarded ? () => project.guarded(() => isEnabled(element, project), run) : run);
}

/** Runs steps in order, in a scope of their own for `<local>`. */
export function runSteps(project: Project, elements: readonly Element[]): void {
  project.store.scoped(() => {
    for (const element of elements) runStep(project, element);
  });
}

/** Goes through all items, and then throws the first failure. */
export function forEachDespiteFailures<T>(items: readonly T[], run: (item: T) => void): void {
  const failure = items.map((item) => orFailure(() => run(item))).find((result) => result instanceof Refusal);
  if (failure) throw failure;
}

/** Nested loops multiply, so a loop and all that it holds share this many turns after their first. */
const MOST_FURTHER_TURNS = 32;

/** A turn shows what depends on the one before it, so turns are added until one makes no further property unknown. */
export function repeatAnyNumberOfTimes(node: ExpandedElement, cause: Unknown, turn: () => void): void {
  const { project } = node;
  const { store, overlay } = project;
  const furtherTurns = project.context.furtherTurns ?? { left: MOST_FURTHER_TURNS };
  const unknownNames = new Set<string>();
  for (let isFirst = true; ; isFirst = false) {
    // Each turn costs about as much as ten elements.
    project.spend("macro expansion", 10);
    const [writesBefore, namesBefore] = [store.writes.length, unknownNames.size];
    const doubtItsFiles = overlay.doubtFromHere();
    project.withContext({ furtherTurns }, () => project.perhaps(cause, turn));
    for (const { name } of store.writes.slice(writesBefore))
      if (store.get(name)?.value instanceof Unknown) unknownNames.add(name);
    const isSettled = !isFirst && unknownNames.size === namesBefore;
    if (!isSettled && furtherTurns.left-- <= 0) {
      project.reportUnbounded(node, `${node.label} has more turns than antenv follows`, cause);
      return;
    }
    doubtItsFiles(cause);
    if (isSettled) return;
  }
}

function runBody(project: Project, { name, element }: Target): void {
  const isGuarded = rawAttribute(element, "if") || rawAttribute(element, "unless");
  const body = (): void => project.withContext({ target: name }, () => runSteps(project, element.children));
  const passes = (): boolean => project.passesGuards((guard) => project.expand(rawAttribute(element, guard) ?? ""));
  withStepErrors(project, element, isGuarded ? () => project.guarded(passes, body) : body);
}

export function runTarget(project: Project, target: Target): void {
  const { doubt, depends, element, name } = target;
  // The plan has followed the dependencies of the first candidate only.
  if (doubt?.candidates.some((each) => each && each.depends.join() !== depends.join()))
    project.reportUnbounded(element, `what the target "${name}" depends on is unknown`, doubt.cause);
  if (target.doubtfulExtension)
    project.reportUnbounded(element, `which targets extend "${name}" is unknown`, target.doubtfulExtension);
  const toArm = (candidate: Target | undefined) => () => candidate && runBody(project, candidate);
  if (doubt) project.branch(doubt.cause, doubt.candidates.map(toArm));
  else runBody(project, target);
}

/** Every step that antenv could evaluate, at any depth inside an element that it cannot. */
function stepsWithin(project: Project, element: Element): Element[] {
  return element.children.flatMap((child) => {
    // These hold data and no steps. An <include> there is a pattern, not the task of that name.
    if (CORE_TYPES.has(child.name) || child.name === "include") return [];
    return findDefinition(project, child) ? child : stepsWithin(project, child);
  });
}

/** Nested steps may or may not run, so whatever they set is unknown. */
export function skipContainer(project: Project, element: Element, cause: Unknown): void {
  for (const step of stepsWithin(project, element)) project.perhaps(cause, () => runStep(project, step));
}
