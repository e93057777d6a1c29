import { BUILT_IN_NAMES } from "../project/built-ins.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { type Resource, textResource } from "../project/resource.ts";
import { listResources } from "./nested.ts";
import { singleRegex } from "./regexp.ts";
import { spendOnItems } from "./work.ts";

function namesIn(node: ExpandedElement): string[] {
  if (node.tag === "propertyset") return listResources(node).map(({ name }) => name);
  if (node.accept({ attributes: ["name", "prefix", "regex"] }).has("name")) return [node.need("name")];
  const regex = node.has("prefix") ? undefined : singleRegex(node, "regex");
  const names = [...BUILT_IN_NAMES, ...node.project.store.names];
  spendOnItems(node, names.length);
  return names.filter((name) => regex?.test(name) ?? name.startsWith(node.need("prefix")));
}

/** The properties that a `<propertyset>` selects now, sorted by name. */
export function propertiesIn(node: ExpandedElement): Resource[] {
  const { project } = node;
  if (node.children.length === 0) throw node.notEvaluated("a <propertyset> of every property");
  const inOrder = (): never => {
    throw node.notEvaluated("the order of a <propertyset>, which is that of a hash table");
  };
  const names = [...new Set(node.children.flatMap(namesIn))].sort();
  return names
    .filter((name) => project.isSet(name))
    .map((name) => ({ ...textResource(name, project.get(name)), text: inOrder }));
}
