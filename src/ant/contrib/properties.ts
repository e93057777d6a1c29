import { isFamily } from "../conditions/platform.ts";
import { JavaRegex } from "../java/regex.ts";
import type { ElementShape, ExpandedElement } from "../project/expanded-element.ts";
import type { Project } from "../project/project.ts";
import { type Task, valueTask } from "../project/task.ts";
import { attempt } from "../properties/unknown.ts";
import { dereferenced } from "../types/references.ts";
import { regexFlags } from "../types/regexp.ts";

const targetOf = (node: ExpandedElement): string => node.get("name") ?? node.need("property");

/** A task that, with `override`, replaces any earlier value, even one from the command line. */
function overridable(
  shape: ElementShape,
  value: (node: ExpandedElement, project: Project) => string | undefined,
): Task {
  return {
    ...shape,
    sets: (node) => [targetOf(node)],
    overrides: (node) => node.flag("override"),
    run(node, project) {
      const name = targetOf(node);
      const result = value(node, project);
      if (result === undefined) return;
      const { store } = project;
      if (!node.flag("override")) project.set(name, result);
      else if (store.isFixed(name)) store.fix(project.write(name, result));
      else store.override(project.write(name, result));
    },
  };
}

export const variable: Task = {
  attributes: ["name", "value", "unset"],
  sets: (node) => (node.has("file") ? undefined : [node.get("name")]),
  overrides: () => true,
  run(node, project) {
    const name = node.need("name");
    if (node.flag("unset")) return project.store.unset(name);
    // <var> expands its value a second time.
    const value = attempt(() => project.expand(node.get("value") ?? ""));
    project.store.fix(project.write(name, value));
  },
};

export const propertycopy = overridable(
  { attributes: ["name", "property", "from", "override", "silent"] },
  (node, project) => {
    const from = node.need("from");
    const value = project.get(from);
    if (value === undefined && !node.flag("silent"))
      node.refuse(`<propertycopy> copies "${from}", which is not set`, 'Set it first, or add silent="true".');
    return value;
  },
);

function nestedOr(node: ExpandedElement, tag: string, attribute: string): string | undefined {
  const [child] = node.named(tag);
  return child ? dereferenced(child, (own) => own.accept({ attributes: [attribute] }).need(attribute)) : node.get(tag);
}

export const propertyregex = overridable(
  {
    // biome-ignore format: a list of words reads best in rows
    attributes: [
    "property", "input", "regexp", "select", "replace", "casesensitive", "global", "defaultvalue", "override",
  ],
    children: ["regexp", "replace"],
  },
  (node) => {
    const regex = new JavaRegex(nestedOr(node, "regexp", "pattern") ?? node.need("regexp"), regexFlags(node));
    const input = node.need("input");
    const select = node.get("select");
    const replacement = nestedOr(node, "replace", "expression");
    if ((select === undefined) === (replacement === undefined))
      node.refuse('<propertyregex> needs either "select" or "replace"', "Give one of the two.");
    const groups = regex.find(input)?.groups;
    if (!groups) return node.get("defaultvalue");
    if (replacement !== undefined) return regex.replace(input, replacement, node.flag("global", true));
    if (/\\(?!\d(?!\d))/.test(select as string))
      throw node.notEvaluated('a backslash in "select" that is not followed by one digit');
    return select?.replace(/\\(\d)/g, (whole, digit) => groups[digit] ?? whole);
  },
);

export const osfamily = valueTask({ attributes: ["property"] }, (node) =>
  ["windows", "mac", "unix"].find((family) => isFamily(node, family)),
);
