// What becomes of the steps that antenv does not evaluate: the properties and the paths that they name turn unknown.

import { nearNames } from "../../diagnostics/suggest.ts";
import { isTrue } from "../java/strings.ts";
import { componentName, type Element, isCore } from "../project/element.ts";
import { ExpandedElement } from "../project/expanded-element.ts";
import { CORE_TASKS, CORE_TYPES, OPTIONAL_TASKS } from "../project/names.ts";
import type { Project } from "../project/project.ts";
import { skipContainer } from "../project/run-steps.ts";
import { known, Unknown } from "../properties/unknown.ts";
import { callTask } from "./call.ts";
import { scheduleFileStep } from "./files/file-task.ts";
import { changedPaths, knownAttribute, REMOVING_TASKS, resultNames, resultReferences } from "./skipped-effects.ts";

/** ant-contrib's ways to call a target. The paths that the target names become unknown. */
const CALLING_TASKS = ["foreach", "antcallback", "antfetch"];
/** These run a program or other builds, so they may make any file. So may any task that is not Ant's own. */
const OPAQUE_TASKS = ["exec", "apply", "execon", "java", "subant", "cvs"];
/** These give their results over any earlier value. */
const OVERRIDING_TASKS = ["antcallback", "antfetch", "stopwatch"];
/** Steps that a `<trycatch>` is never there for. */
const INFALLIBLE_TASKS = ["echoproperties", "sleep", "record", "tempfile", "hostinfo", "nice", "diagnostics"];

/** Skips a step whose effects are known: the properties, references and paths that it names become unknown. */
export function skipStep(
  node: ExpandedElement,
  task: string,
  cause = new Unknown(`${node.label} is skipped`, node),
): void {
  const { project } = node;
  const overrides = isTrue(knownAttribute(node, "override") ?? "") || OVERRIDING_TASKS.includes(task);
  for (const name of resultNames(node, task)) {
    if (name instanceof Unknown)
      project.reportUnbounded(node, `${node.label} sets a property whose name is unknown`, name);
    else project.withhold(name, cause, overrides);
  }
  for (const id of resultReferences(node, task)) project.addReference(id, cause);
  const writes = new Unknown(`a skipped ${node.label} would change it`, node, "run that step with Ant first");
  const effects = { reaches: () => changedPaths(node, task), removes: REMOVING_TASKS.includes(task) };
  scheduleFileStep(node, effects, () => known<void>(writes));
  if (CALLING_TASKS.includes(task)) callTask.run(node, project);
  if (OPAQUE_TASKS.includes(task) || !CORE_TASKS.has(task))
    project.overlay.opaqueStep = { label: node.label, place: node };
  if (!INFALLIBLE_TASKS.includes(task)) project.possibleFailure = cause;
}

/** Skips a task whose code antenv cannot see. */
export function skipThirdPartyTask(project: Project, element: Element, knownAs = ""): void {
  const node = new ExpandedElement(element, project, true);
  const cause = node.notEvaluated();
  const [near] =
    isCore(element.namespace) && !project.definitions.has(element.name) ? nearNames(element.name, CORE_TASKS) : [];
  const mayBeDefined = project.hasThirdPartyLibrary || project.missingSource;
  if (near && project.request.refusesNearMisses && !mayBeDefined)
    node.refuse(`Ant has no ${node.label} task`, `Did you mean <${near}>?`);
  const slip = near && !mayBeDefined ? ` (a slip for <${near}>?)` : "";
  const isReplaced = isCore(element.namespace) && CORE_TASKS.has(element.name);
  const unevaluated = knownAs
    ? "is an ant-contrib task that antenv does not evaluate"
    : "is not a task that antenv knows";
  const what = isReplaced ? "is replaced by a <taskdef> with a class that antenv does not know" : unevaluated;
  project.reportUnbounded(element, `${node.label} ${what}${slip}`, project.missingSource);
  project.hasThirdPartyLibrary ||= !near;
  skipStep(node, knownAs, cause);
  skipContainer(project, element, cause);
}

function skipScript(node: ExpandedElement): void {
  const { project } = node;
  const cause = new Unknown(`${node.label} is never run`, node);
  project.reportUnbounded(node, cause.reason);
  project.hasThirdPartyLibrary = true;
  skipStep(node, "", cause);
  // The names that a script spells out can at least be held.
  for (const [, how, name] of node.element.text.matchAll(/\bset(New|User|)Property\s*\(\s*["']([^"'$@]+)["']\s*,/g)) {
    project.withhold(name as string, cause, how !== "New");
  }
}

/** Handles an element that is not in the table of tasks. */
export function skipElement(project: Project, element: Element): void {
  const name = isCore(element.namespace) ? element.name : "";
  if (!CORE_TASKS.has(name) && !OPTIONAL_TASKS.has(name) && !CORE_TYPES.has(name)) {
    skipThirdPartyTask(project, element);
    return;
  }
  const isContainer = name === "retry" || name === "sshsession";
  // Configuring a data type is all that there is to do: it registers its id, and is evaluated when it is used.
  const node = new ExpandedElement(element, project, isContainer);
  if (CORE_TYPES.has(name)) return;
  if (name === "script") skipScript(node);
  else if (name === "propertyhelper") {
    skipScript(node);
    project.unsetIsUnknown ??= new Unknown("a <propertyhelper> may give this reference a value", node);
  } else if (name === "classloader") project.hasOwnClassLoader = true;
  else if (name === "augment") project.addReference(knownAttribute(node, "id") ?? "", node.notEvaluated());
  else if (name === "scriptdef") {
    const key = componentName(
      knownAttribute(node, "uri") ?? project.context.antlibUri ?? "",
      knownAttribute(node, "name") ?? "",
    );
    project.define(key, (call, caller) =>
      skipScript(new ExpandedElement({ ...call, text: element.text }, caller, true)),
    );
  } else if (isContainer) skipContainer(project, element, node.notEvaluated());
  else skipStep(node, name);
}
