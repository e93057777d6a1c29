import { paths } from "../java/paths.ts";
import { ExpandedElement } from "../project/expanded-element.ts";
import { CORE_TYPES } from "../project/names.ts";
import { listResources } from "./nested.ts";
import { follow } from "./references.ts";

/** Tasks give their nested paths names of their own. */
const PATH_TAGS = ["path", "classpath", "bootclasspath", "sourcepath", "filepath", "modulepath", "src", "extdirs"];

export const isPathTag = (tag: string): boolean => PATH_TAGS.includes(tag);

function filesOf(node: ExpandedElement): string[] {
  return listResources(node).map((resource) => resource.file ?? resource.text());
}

function referredFiles(node: ExpandedElement, attribute: string): string[] {
  return follow(node, attribute, (reference) => {
    if ("files" in reference) return reference.files;
    if (reference instanceof ExpandedElement && (isPathTag(reference.tag) || !CORE_TYPES.has(reference.tag)))
      return filesOf(reference);
    return node.refuse(
      `"${node.get(attribute)}" is not the id of a path`,
      "Refer to a <path>; a <fileset refid> can be nested in one.",
    );
  });
}

const splitFiles = (node: ExpandedElement, attribute: string): string[] =>
  paths.split(node.get(attribute) ?? "").map((part) => node.project.resolveFile(part));

function ownEntries(node: ExpandedElement, attribute: string): string[] {
  if (attribute === "location") return [node.needFile(attribute)];
  return attribute === "path" ? splitFiles(node, attribute) : [];
}

/** The absolute paths in a path-like structure, without repeats. */
export function pathEntries(node: ExpandedElement): string[] {
  if (node.has("refid")) return [...new Set(referredFiles(node.accept({ attributes: ["refid"] }), "refid"))];
  node.accept({ attributes: ["location", "path", "cache"], children: "*" });
  const own = [...node.attributes.keys()].flatMap((attribute) => ownEntries(node, attribute));
  const nested = node.children.flatMap((child) => {
    if (child.tag === "extdirs") throw child.notEvaluated();
    if (child.tag !== "pathelement") return filesOf(child);
    // With both attributes, the later one replaces the earlier.
    const attribute = [...child.accept({ attributes: ["location", "path"] }).attributes.keys()].findLast((name) =>
      ["location", "path"].includes(name),
    );
    return attribute
      ? ownEntries(child, attribute)
      : child.refuse("<pathelement> names nothing", 'Add location="…" or path="…".');
  });
  return [...new Set([...own, ...nested])];
}

/** The path that a task is given as `name="…"`, `nameref="…"` and nested `<name>`. */
export function pathFromAttributes(node: ExpandedElement, name: string): string[] {
  const own = [...node.attributes.keys()].flatMap((attribute) => {
    if (attribute === name) return splitFiles(node, name);
    return attribute === `${name}ref` ? referredFiles(node, attribute) : [];
  });
  return [...new Set([...own, ...node.named(name).flatMap(pathEntries)])];
}
