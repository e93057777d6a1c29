// What becomes of the steps that antenv does not evaluate: the properties and the paths that they name turn unknown.

import { nearNames } from "../../diagnostics/suggest.ts";
import { isTrue } from "../java/strings.ts";
import { componentName, type Element, isCore } from "../project/element.ts";
import { ExpandedElement } from "../project/expanded-element.ts";
import { CORE_TASKS } from "../project/names.ts";
import { everyPath, type Reach } from "../project/overlay/reach.ts";
import type { Project } from "../project/project.ts";
import { skipContainer } from "../project/run-steps.ts";
import type { Force } from "../properties/store.ts";
import { known, Unknown } from "../properties/unknown.ts";
import { notePossibleUses } from "../types/first-use.ts";
import { callTask } from "./call.ts";
import { scheduleFileStep } from "./files/file-task.ts";
import { changedPaths, mayRemove, resultNames, type SkippedTask } from "./skipped-effects.ts";

const SETS_PROPERTY = /\bset(New|User|)Property\s*\(\s*["']([^"'$@]+)["']\s*,/g;
const THIRD_PARTY_TASK: SkippedTask = { mayMakeAnyFile: true };

/** What `-D` gives is taken for the step's result, as the warning offers. What `<var>` has set may be replaced. */
const overridingForce = ({ store }: Project, name: string): Force =>
  store.isFixed(name) && store.get(name)?.step.kind !== "command-line" ? "fix" : "override";

/** Skips a step whose effects are known: the properties, references and paths that it names become unknown. */
export function skipStep(
  node: ExpandedElement,
  task: SkippedTask,
  cause = new Unknown(`${node.label} is skipped`, node),
): void {
  const { project } = node;
  const overrides = isTrue(node.peek("override") ?? "") || task.overrides;
  for (const name of resultNames(node, task)) {
    if (name instanceof Unknown)
      project.reportUnbounded(node, `${node.label} sets a property whose name is unknown`, name);
    else project.withhold(name, cause, overrides ? overridingForce(project, name) : "offer");
  }
  const ids = (task.referenceAttributes ?? []).flatMap((attribute) => node.peek(attribute) ?? []);
  for (const id of ids) project.state.references.set(id, cause);
  notePossibleUses(node);
  const writes = new Unknown(`a skipped ${node.label} would change it`, node, "run that step with Ant first");
  const removes = mayRemove(node, task) ? "also" : undefined;
  const reaches = (): Reach[] => {
    const found = changedPaths(node, task);
    project.overlay.hasSkippedWriter ||= found.length > 0;
    return found;
  };
  scheduleFileStep(node, { reaches, removes }, () => known<void>(writes));
  const linked = task.changesThroughLinks?.(node);
  if (linked) project.overlay.whenNeeded(() => project.overlay.putInDoubt(node, linked(), writes));
  if (task.runsOtherBuilds)
    project.overlay.putInDoubt(node, everyPath(node), node.notEvaluated(`the builds that ${node.label} runs`), "also");
  if (task.callsTarget) callTask.run(node, project);
  if (task.mayMakeAnyFile) project.overlay.addOpaque({ label: node.label, place: node });
  if (!task.neverFails) project.possibleFailure = cause;
}

/** Skips a task whose code antenv cannot see. */
export function skipThirdPartyTask(project: Project, element: Element, contribTask?: SkippedTask): void {
  const node = new ExpandedElement(element, project, true);
  const cause = node.notEvaluated();
  const isUndeclared = isCore(element.namespace) && !project.state.definitions.get(element.name);
  const [near] = isUndeclared ? nearNames(element.name, CORE_TASKS) : [];
  const mayBeDefined = project.state.hasThirdPartyLibrary.value || project.missingSource;
  if (near && project.request.refusesNearMisses && !mayBeDefined)
    node.refuse(`Ant has no ${node.label} task`, `Did you mean <${near}>?`);
  const slip = near && !mayBeDefined ? ` (a slip for <${near}>?)` : "";
  const isReplaced = isCore(element.namespace) && CORE_TASKS.has(element.name);
  const unevaluated = contribTask
    ? "is an ant-contrib task that antenv does not evaluate"
    : "is not a task that antenv knows";
  const what = isReplaced ? "is replaced by a <taskdef> with a class that antenv does not know" : unevaluated;
  project.reportUnbounded(element, `${node.label} ${what}${slip}`, project.missingSource);
  project.state.hasThirdPartyLibrary.value ||= !near;
  skipStep(node, contribTask ?? THIRD_PARTY_TASK, cause);
  skipContainer(project, element, cause);
}

const holds = (outer: ExpandedElement, id: string): boolean =>
  outer.peek("id") === id || outer.possibleChildren.some((child) => holds(child, id));

/** It changes the element itself, and so every collection in which that is nested. */
export function skipAugment(node: ExpandedElement): void {
  const { project } = node;
  const { references } = project.state;
  const changed = node.need("id");
  for (const [id, reference] of [...references.entries()]) {
    project.spend("collection size");
    if (reference instanceof ExpandedElement && holds(reference, changed)) references.set(id, node.notEvaluated());
  }
}

export function skipScript(node: ExpandedElement): void {
  const { project } = node;
  const cause = new Unknown(`${node.label} is never run`, node);
  project.reportUnbounded(node, cause.reason);
  project.state.hasThirdPartyLibrary.value = true;
  skipStep(node, THIRD_PARTY_TASK, cause);
  // The names that a script spells out can at least be held.
  for (const [, how, name = ""] of node.element.text.matchAll(SETS_PROPERTY))
    project.withhold(name, cause, how === "New" ? "offer" : "override");
}

export function skipPropertyHelper(node: ExpandedElement): void {
  skipScript(node);
  node.project.state.unsetIsUnknown.value ??= new Unknown("a <propertyhelper> may give this reference a value", node);
}

export function skipScriptDefinition(node: ExpandedElement): void {
  const { context, state } = node.project;
  const key = componentName(node.peek("uri") ?? context.antlibUri ?? "", node.peek("name") ?? "");
  const { text } = node.element;
  state.definitions.set(key, (call, caller) => skipScript(new ExpandedElement({ ...call, text }, caller, true)));
}
