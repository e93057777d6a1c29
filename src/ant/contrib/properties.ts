import { isFamily } from "../conditions/platform.ts";
import { JavaRegex } from "../java/regex.ts";
import { compareStrings, tokenize, trim } from "../java/strings.ts";
import { BUILT_IN_NAMES } from "../project/built-ins.ts";
import { inspectText } from "../project/checkout-path.ts";
import type { ElementShape, ExpandedElement } from "../project/expanded-element.ts";
import type { Project } from "../project/project.ts";
import { type Task, valueTask } from "../project/task.ts";
import type { Force } from "../properties/store.ts";
import { attempt, Unknown } from "../properties/unknown.ts";
import { foldCase } from "../types/comparison.ts";
import { referenceNamed } from "../types/references.ts";
import { nestedAttribute, regexFlags } from "../types/regexp.ts";
import { spendOnItems } from "../types/work.ts";

const targetOf = (node: ExpandedElement): string => node.get("name") ?? node.need("property");

function forceOf(node: ExpandedElement): Force {
  if (!node.flag("override")) return "offer";
  return node.project.store.isFixed(targetOf(node)) ? "fix" : "override";
}

/** A task that, with `override`, replaces any earlier value, even one from the command line. */
function overridable(
  shape: ElementShape,
  value: (node: ExpandedElement, project: Project) => string | undefined,
): Task {
  return {
    ...shape,
    sets: (node) => [targetOf(node)],
    force: forceOf,
    run(node, project) {
      const name = targetOf(node);
      const result = value(node, project);
      if (result !== undefined) project.store[forceOf(node)](project.write(name, result));
    },
  };
}

export const variable: Task = {
  attributes: ["name", "value", "unset"],
  sets: (node) => (node.has("file") ? undefined : [node.get("name")]),
  force: () => "fix",
  run(node, project) {
    const name = node.need("name");
    const unset = (): void => project.store.unset(name);
    // <var> expands its value a second time.
    const value = (): string => project.expand(node.get("value") ?? "");
    const set = (): void => project.store.fix(project.write(name, attempt(value)));
    project.guarded(() => node.flag("unset"), unset, set);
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

function selectGroups(node: ExpandedElement, select: string, groups: string[]): string {
  if (/\\(?!\d(?!\d))/.test(select))
    throw node.notEvaluated('a backslash in "select" that is not followed by one digit');
  return select.replace(/\\(\d)/g, (whole, digit) => groups[digit] ?? whole);
}

export const propertyselector = overridable(
  { attributes: ["property", "match", "select", "casesensitive", "delimiter", "distinct", "override"] },
  (node, project) => {
    const regex = new JavaRegex(node.need("match"), regexFlags(node));
    const names = [...new Set([...BUILT_IN_NAMES, ...project.store.names])];
    spendOnItems(node, names.length);
    const selected = names.flatMap((name) => {
      const groups = regex.find(name)?.groups;
      return groups && project.isSet(name) ? selectGroups(node, node.get("select") ?? "\\0", groups) : [];
    });
    const members = node.flag("distinct") ? [...new Set(selected)] : selected;
    if (new Set(members).size < 2) return members.join(node.get("delimiter")?.charAt(0) ?? ",") || undefined;
    // That order depends on how many properties the JVM has. A <sortlist> can still use the members.
    const reason = "<propertyselector> lists names in the order of a hash table";
    const isSortable = (node.get("delimiter") ?? ",") === "," && members.every((member) => !member.includes(","));
    throw new Unknown(reason, node, 'pass its result through <sortlist override="true">', {
      members: isSortable ? members : undefined,
    });
  },
);

/** The items of a `<sortlist>`, in any order. */
function itemsToSort(node: ExpandedElement, delimiter: string): string[] {
  const value = attempt(() => node.need("value"));
  if (typeof value === "string") return tokenize(value, delimiter);
  const written = node.element.attributes.find(({ name }) => name === "value")?.value;
  // Only a list that stands alone in the attribute is still that list.
  const isWhole = /^\$\{[^}]*\}$/.test(written ?? "") && written === `\${${value.origin}}`;
  if (value.members && isWhole && delimiter === "," && node.flag("casesensitive", true))
    return value.members.filter(Boolean);
  throw value;
}

export const sortlist = overridable(
  { attributes: ["property", "value", "delimiter", "casesensitive", "numeric", "override"] },
  (node) => {
    const delimiter = node.get("delimiter") ?? ",";
    const items = itemsToSort(node, delimiter);
    if (!node.flag("numeric"))
      return items.sort((a, b) => compareStrings(foldCase(node, a), foldCase(node, b))).join(delimiter);
    if (items.some((item) => !/^[-+]?\d+(\.\d+)?$/.test(trim(item))))
      throw node.notEvaluated("a numeric sort of these items");
    return items.sort((a, b) => Number(a) - Number(b)).join(delimiter);
  },
);

/** As `java.net.URLEncoder` does it. */
export const urlencode = overridable(
  { attributes: ["name", "property", "value", "location", "refid", "override"] },
  (node, project) => {
    const own = (): string => (node.has("location") ? node.locationText() : node.need("value"));
    const text = node.has("refid") ? project.vocabulary.referenceText(referenceNamed(node, "refid")) : own();
    const escapeByte = (character: string): string => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
    return encodeURIComponent(text.toWellFormed())
      .replace(/[!'()~]/g, escapeByte)
      .replaceAll("%20", "+");
  },
);

export const propertyregex = overridable(
  {
    // biome-ignore format: a list of words reads best in rows
    attributes: [
    "property", "input", "regexp", "select", "replace", "casesensitive", "global", "defaultvalue", "override",
  ],
    children: ["regexp", "replace"],
  },
  (node) => {
    const regex = new JavaRegex(nestedAttribute(node, "regexp", "pattern") ?? node.need("regexp"), regexFlags(node));
    const input = node.need("input");
    const select = node.get("select");
    const replacement = nestedAttribute(node, "replace", "expression") ?? node.get("replace");
    if ((select === undefined) === (replacement === undefined))
      node.refuse('<propertyregex> needs either "select" or "replace"', "Give one of the two.");
    inspectText(node.project);
    const groups = regex.find(input)?.groups;
    if (!groups) return node.get("defaultvalue");
    if (replacement !== undefined) return regex.replace(input, replacement, node.flag("global", true));
    return selectGroups(node, select as string, groups);
  },
);

export const osfamily = valueTask({ attributes: ["property"] }, (node) =>
  ["windows", "mac", "unix"].find((family) => isFamily(node, family)),
);
