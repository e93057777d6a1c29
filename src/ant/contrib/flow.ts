import { onlyConditionHolds } from "../conditions/table.ts";
import { equalsIgnoreCase, tokenize, trim } from "../java/strings.ts";
import { inspecting, inspectText } from "../project/checkout-path.ts";
import type { Expanded, ExpandedElement } from "../project/expanded-element.ts";
import type { Project } from "../project/project.ts";
import { distinct } from "../project/resource.ts";
import { forEachDespiteFailures, repeatAnyNumberOfTimes, runSteps } from "../project/run-steps.ts";
import type { Task } from "../project/task.ts";
import { runTemplate } from "../project/template.ts";
import { attempt, known, Unknown } from "../properties/unknown.ts";
import { nestedResources } from "../types/nested.ts";

const isArm = (tag: string): boolean => ["then", "else", "elseif"].includes(tag.toLowerCase());
const run = (project: Project, arm: ExpandedElement | undefined) => (): void =>
  runSteps(project, arm?.element.children ?? []);

/** A condition's children are expanded at once, and an arm's steps only when their turn comes. */
function partsOf(node: ExpandedElement): { test: () => boolean; arms: (tag: string) => ExpandedElement[] } {
  const parts = node.expandChildren((child) => isArm(child.name)).map(known);
  const conditions = parts.filter(({ tag }) => !isArm(tag));
  return { test: () => onlyConditionHolds(node, conditions), arms: (tag) => parts.filter((part) => part.tag === tag) };
}

type Case = [test: () => boolean, body: () => void];

/** Takes the first case whose test holds, or else the last resort. */
function choose(project: Project, cases: Case[], otherwise: () => void): void {
  const [first, ...rest] = cases;
  if (first) project.guarded(first[0], first[1], () => choose(project, rest, otherwise));
  else otherwise();
}

export const ifTask: Task = {
  children: "*",
  container: true,
  run(node, project) {
    const own = partsOf(node);
    if (own.arms("then")[1] || own.arms("else")[1])
      node.refuse("<if> can have only one <then> and one <else>", "Use <elseif> for further cases.");
    const branches = [own, ...own.arms("elseif").map(partsOf)];
    const cases = branches.map(({ test, arms }): Case => [test, run(project, arms("then")[0])]);
    choose(project, cases, run(project, own.arms("else")[0]));
  },
};

export const switchTask: Task = {
  attributes: ["value", "caseinsensitive"],
  children: ["case", "default"],
  container: true,
  run(node, project) {
    const isEqual = (each: ExpandedElement): boolean =>
      node.flag("caseinsensitive")
        ? equalsIgnoreCase(each.need("value"), node.need("value"))
        : each.need("value") === node.need("value");
    const matches = (each: ExpandedElement) => (): boolean => inspecting(project, () => isEqual(each));
    const [fallback] = node.named("default");
    const refuse = (): never =>
      node.refuse(`no <case> matches "${node.peek("value")}", and there is no <default>`, "Add one of them.");
    // Of several cases that match, ant-contrib takes the last.
    const cases = node.named("case").map((each): Case => [matches(each), run(project, each)]);
    choose(project, cases.toReversed(), fallback ? run(project, fallback) : refuse);
  },
};

function* itemsOf(node: ExpandedElement): Generator<string> {
  if (!node.has("list") && !node.has("end") && node.children.length < 2)
    node.refuse("<for> has nothing to go through", 'Add list="…", end="…" or a nested <path>.');
  const items = tokenize(node.get("list") ?? "", node.get("delimiter") ?? ",");
  // Any other delimiter may well cut a path into parts.
  if (node.has("end") || /[^,;:]/.test(node.get("delimiter") ?? "")) inspectText(node.project);
  for (const item of items) yield node.flag("trim") ? trim(item) : item;
  if (node.has("end")) {
    const [begin, end, step] = [node.integer("begin", 0), node.integer("end"), node.integer("step", 1)];
    if (step === 0 || (end - begin) * step < 0)
      node.refuse('the "step" of <for> never reaches its "end"', "Correct begin, end or step.");
    for (let item = begin; (end - item) * step >= 0; item += step) {
      node.project.spend("macro expansion");
      yield String(item);
    }
  }
  // These join one path, which has each file once. Any other collection follows as it is.
  const joinsPath = (tag: string): boolean => ["path", "fileset", "dirset"].includes(tag);
  const inPath = distinct(nestedResources(node, (tag) => !joinsPath(tag)));
  const others = nestedResources(node, (tag) => tag === "sequential" || joinsPath(tag));
  for (const resource of [...inPath, ...others]) yield resource.text();
}

export const forTask: Task = {
  attributes: ["param", "list", "delimiter", "trim", "begin", "end", "step", "keepgoing", "parallel", "threadcount"],
  children: "*",
  container: true,
  run(node, project) {
    const body =
      node.named("sequential")[0]?.element ?? node.refuse("<for> has no <sequential>", "Put its steps in one.");
    const name = node.need("param").toLowerCase();
    const items = attempt(() => [...itemsOf(node)]);
    const uses = [...project.uses];
    const turn = (value: Expanded["value"]): void => runTemplate(project, body, new Map([[name, { value, uses }]]));
    if (items instanceof Unknown) repeatAnyNumberOfTimes(node, items, () => turn(items));
    else if (attempt(() => node.flag("keepgoing")) === false) items.forEach(turn);
    else forEachDespiteFailures(items, turn);
  },
};
