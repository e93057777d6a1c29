// What becomes of the steps that antenv does not evaluate: the properties and the paths that they name turn unknown.

import { nearNames } from "../../diagnostics/suggest.ts";
import { componentName, type Element, isCore } from "../project/element.ts";
import { ExpandedElement } from "../project/expanded-element.ts";
import { CORE_TASKS, CORE_TYPES, OPTIONAL_TASKS } from "../project/names.ts";
import type { Project } from "../project/project.ts";
import { skipContainer } from "../project/run-steps.ts";
import { attempt, Unknown } from "../properties/unknown.ts";

/** The attributes that name what a step writes, changes or deletes, beside the usual ones. */
const CHANGES: Record<string, string[]> = {
  delete: ["file", "dir"],
  deltree: ["dir"],
  mkdir: ["dir"],
  replace: ["file", "dir"],
  symlink: ["link"],
};
const FILE_CHANGERS = ["move", "echo", "touch", "truncate", "propertyfile", "replaceregexp", "manifest", "echoxml"];
for (const name of [...FILE_CHANGERS, "buildnumber"]) CHANGES[name] = ["file"];
const USUAL_CHANGES = ["tofile", "todir", "dest", "destfile", "destdir", "jarfile", "zipfile", "output", "out"];
const RESULT_ATTRIBUTES: Record<string, string> = {
  math: "result",
  urlencode: "name",
  antcallback: "return",
  antfetch: "return",
};
/** Steps that a `<trycatch>` is never there for. */
const SAFE = ["echo", "echoproperties", "sleep", "mkdir", "delete", "touch", "record"];

const knownAttribute = (node: ExpandedElement, attribute: string): string | undefined => {
  const value = node.attributes.get(attribute)?.value;
  return typeof value === "string" ? value : undefined;
};

/** By convention, an attribute whose name ends in "property" names a result. Nested, a bare "property" is only read. */
function resultsOf(node: ExpandedElement, isNested = false): (string | Unknown)[] {
  const own = [...node.attributes].filter(([name]) => name.endsWith("property") && !(isNested && name === "property"));
  const children = attempt(() => node.children);
  return [
    ...own.map(([, { value }]) => value),
    ...(children instanceof Unknown ? [] : children.flatMap((child) => resultsOf(child, true))),
  ];
}

function impliedResultsOf(node: ExpandedElement, name: string): string[] {
  if (name === "buildnumber") return ["build.number"];
  if (name === "hostinfo")
    return ["NAME", "DOMAIN", "ADDR4", "ADDR6"].map((part) =>
      node.has("prefix") ? `${knownAttribute(node, "prefix")?.replace(/\.$/, "")}.${part}` : part,
    );
  const names = knownAttribute(node, RESULT_ATTRIBUTES[name] ?? "")?.split(",") ?? [];
  return names.map((each) => each.trim());
}

function noteChanges(node: ExpandedElement, name: string): void {
  const { project } = node;
  const copied =
    knownAttribute(node, "todir") === undefined ? undefined : knownAttribute(node, "file")?.split(/[\\/]/).at(-1);
  for (const attribute of [...USUAL_CHANGES, ...(CHANGES[name] ?? [])]) {
    const path = knownAttribute(node, attribute);
    if (path)
      project.touched.add(
        project.resolveFile(attribute === "todir" && copied ? `${path}/${copied}` : path),
        `<${name}>`,
        node,
      );
  }
}

/** Skips a step whose effects are known: the properties it names become unknown, and its files are noted. */
export function skipStep(
  node: ExpandedElement,
  name: string,
  cause = new Unknown(`${node.label} is skipped`, node),
): void {
  const { project } = node;
  const overrides = knownAttribute(node, "override") === "true" || ["math", "antcallback", "antfetch"].includes(name);
  for (const result of [...resultsOf(node), ...impliedResultsOf(node, name)]) {
    if (result instanceof Unknown)
      project.reportUnbounded(node, `${node.label} sets a property whose name is unknown`, result);
    else project.withhold(result, cause, overrides);
  }
  // <tempfile> only picks a name in its folder.
  if (name !== "tempfile") noteChanges(node, name);
  if (!SAFE.includes(name)) project.possibleFailure = cause;
}

/** Skips a task whose code antenv cannot see. */
export function skipThirdPartyTask(project: Project, element: Element): void {
  const node = new ExpandedElement(element, project, true);
  const cause = node.notEvaluated();
  const [near] =
    isCore(element.namespace) && !project.definitions.has(element.name) ? nearNames(element.name, CORE_TASKS) : [];
  const mayBeDefined = project.hasThirdPartyLibrary || project.missingSource;
  if (near && project.request.keepGoing && !mayBeDefined)
    node.refuse(`Ant has no ${node.label} task`, `Did you mean <${near}>?`);
  const slip = near && !mayBeDefined ? ` (a slip for <${near}>?)` : "";
  const isReplaced = isCore(element.namespace) && CORE_TASKS.has(element.name);
  const what = isReplaced
    ? "is replaced by a <taskdef> with a class that antenv does not know"
    : "is not a task that antenv knows";
  project.reportUnbounded(element, `${node.label} ${what}${slip}`, project.missingSource);
  project.hasThirdPartyLibrary ||= !near;
  skipStep(node, "", cause);
  skipContainer(project, element, cause);
}

function skipScript(node: ExpandedElement): void {
  const { project } = node;
  const cause = new Unknown(`${node.label} is never run`, node);
  project.reportUnbounded(node, cause.reason);
  project.hasThirdPartyLibrary = true;
  project.possibleFailure = cause;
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
  if (name === "script" || name === "propertyhelper") skipScript(node);
  else if (name === "augment") project.addReference(knownAttribute(node, "id") ?? "", node.notEvaluated());
  else if (name === "scriptdef")
    project.define(componentName(knownAttribute(node, "uri") ?? "", knownAttribute(node, "name") ?? ""), (call) =>
      skipScript(new ExpandedElement({ ...call, text: element.text }, project, true)),
    );
  else if (isContainer) skipContainer(project, element, node.notEvaluated());
  else skipStep(node, name);
}
