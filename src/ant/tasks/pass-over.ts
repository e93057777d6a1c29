import { nearNames } from "../../diagnostics/suggest.ts";
import { Configured } from "../configured.ts";
import { componentName, type Element, isCore } from "../element.ts";
import type { Project } from "../project.ts";
import { definitionOf, runStep } from "../run.ts";
import { attempt, Unknown } from "../unknown.ts";
import { CORE_TASKS, CORE_TYPES, OPTIONAL_TASKS } from "./names.ts";

/** The attributes that name what a step writes, changes or deletes, beside the usual ones. */
const CHANGES: Record<string, string> = {
  delete: "file dir",
  deltree: "dir",
  mkdir: "dir",
  move: "file",
  replace: "file dir",
  symlink: "link",
  ...Object.fromEntries(
    "echo touch truncate propertyfile replaceregexp manifest buildnumber echoxml"
      .split(" ")
      .map((name) => [name, "file"]),
  ),
};
const USUAL_CHANGES = "tofile todir dest destfile destdir jarfile zipfile output out";
/** Steps that a `<trycatch>` is never there for. */
const SAFE = /^(echo|echoproperties|sleep|mkdir|delete|touch|record)$/;

const textOf = (node: Configured, attribute: string): string | undefined => {
  const value = node.attributes.get(attribute)?.value;
  return typeof value === "string" ? value : undefined;
};

/** By convention, an attribute whose name ends in "property" names a result. Nested, a bare "property" is only read. */
function resultsOf(node: Configured, isNested = false): (string | Unknown)[] {
  const own = [...node.attributes].filter(([name]) => name.endsWith("property") && !(isNested && name === "property"));
  const children = attempt(() => node.children);
  return [
    ...own.map(([, { value }]) => value),
    ...(children instanceof Unknown ? [] : children.flatMap((child) => resultsOf(child, true))),
  ];
}

function impliedResultsOf(node: Configured, name: string): string[] {
  if (name === "buildnumber") return ["build.number"];
  if (name === "hostinfo")
    return ["NAME", "DOMAIN", "ADDR4", "ADDR6"].map((part) =>
      node.has("prefix") ? `${textOf(node, "prefix")?.replace(/\.$/, "")}.${part}` : part,
    );
  const attribute =
    name === "math" ? "result" : name === "urlencode" ? "name" : /^ant(callback|fetch)$/.test(name) ? "return" : "";
  return (
    textOf(node, attribute)
      ?.split(",")
      .map((each) => each.trim()) ?? []
  );
}

function noteChanges(node: Configured, name: string): void {
  const { project } = node;
  const copied = textOf(node, "todir") === undefined ? undefined : textOf(node, "file")?.split(/[\\/]/).at(-1);
  for (const attribute of `${USUAL_CHANGES} ${Object.hasOwn(CHANGES, name) ? CHANGES[name] : ""}`.split(" ")) {
    const path = textOf(node, attribute);
    if (path)
      project.touched.add(
        project.resolveFile(attribute === "todir" && copied ? `${path}/${copied}` : path),
        `<${name}>`,
        node,
      );
  }
}

/** Passes over a step whose effects are known: the properties it names become unknown, and its files are noted. */
export function passOverStep(
  node: Configured,
  name: string,
  cause = new Unknown(`${node.label} is passed over`, node),
): void {
  const { project } = node;
  const overrides = textOf(node, "override") === "true" || /^(math|antcallback|antfetch)$/.test(name);
  for (const result of [...resultsOf(node), ...impliedResultsOf(node, name)]) {
    if (result instanceof Unknown)
      project.reportUnbounded(node, `${node.label} sets a property whose name is unknown`, result);
    else project.withhold(result, cause, overrides);
  }
  // <tempfile> only picks a name in its folder.
  if (name !== "tempfile") noteChanges(node, name);
  if (!SAFE.test(name)) project.possibleFailure = cause;
}

/** Every step that antenv could evaluate, at any depth inside an element that it cannot. */
function stepsWithin(project: Project, element: Element): Element[] {
  return element.children.flatMap((child) => (definitionOf(project, child) ? child : stepsWithin(project, child)));
}

/** Nested steps may or may not run, so whatever they set is unknown. */
export function passOverContainer(project: Project, element: Element, cause: Unknown): void {
  for (const step of stepsWithin(project, element)) project.branch(cause, [() => runStep(project, step), () => {}]);
}

/** Passes over a task whose code antenv cannot see. */
export function passOverForeign(project: Project, element: Element): void {
  const node = new Configured(element, project, true);
  const cause = node.notEvaluated();
  const [near] =
    isCore(element.namespace) && !project.definitions.has(element.name) ? nearNames(element.name, CORE_TASKS) : [];
  if (near && project.request.keepGoing && !project.hasForeignLibrary)
    node.refuse(`Ant has no ${node.label} task`, `Did you mean <${near}>?`);
  project.reportUnbounded(
    element,
    `${node.label} is not a task that antenv knows${near ? ` (a slip for <${near}>?)` : ""}`,
  );
  project.hasForeignLibrary ||= !near;
  passOverStep(node, "", cause);
  passOverContainer(project, element, cause);
}

function passOverScript(node: Configured): void {
  const { project } = node;
  const cause = new Unknown(`${node.label} is never run`, node);
  project.reportUnbounded(node, cause.reason);
  project.hasForeignLibrary = true;
  project.possibleFailure = cause;
  // The names that a script spells out can at least be held.
  for (const [, how, name] of node.element.text.matchAll(/\bset(New|User|)Property\s*\(\s*["']([^"'$@]+)["']\s*,/g)) {
    project.withhold(name as string, cause, how !== "New");
  }
}

/** Handles an element that is not in the table of tasks. */
export function passOver(project: Project, element: Element): void {
  const name = isCore(element.namespace) ? element.name : "";
  if (!CORE_TASKS.has(name) && !OPTIONAL_TASKS.has(name) && !CORE_TYPES.has(name)) {
    passOverForeign(project, element);
    return;
  }
  const isContainer = name === "retry" || name === "sshsession";
  // Configuring a data type is all that there is to do: it registers its id, and is evaluated when it is used.
  const node = new Configured(element, project, isContainer);
  if (CORE_TYPES.has(name)) return;
  if (name === "script" || name === "propertyhelper") passOverScript(node);
  else if (name === "augment") project.addReference(textOf(node, "id") ?? "", node.notEvaluated());
  else if (name === "scriptdef")
    project.define(componentName(textOf(node, "uri") ?? "", textOf(node, "name") ?? ""), (call) =>
      passOverScript(new Configured({ ...call, text: element.text }, project, true)),
    );
  else if (isContainer) passOverContainer(project, element, node.notEvaluated());
  else passOverStep(node, name);
}
