import { Configured } from "../configured.ts";
import { paths } from "../paths.ts";
import { CORE_TYPES } from "../tasks/names.ts";
import { resourcesOf } from "./collections.ts";
import { follow } from "./references.ts";

/** Tasks give their nested paths names of their own. */
export const isPathTag = (tag: string): boolean =>
  /^(path|(boot)?classpath|(source|file|module|class)path|src|extdirs)$/.test(tag);

function filesOf(node: Configured): string[] {
  return resourcesOf(node).map((resource) => resource.file ?? resource.text());
}

function referredFiles(node: Configured, attribute: string): string[] {
  return follow(node, attribute, (reference) => {
    if ("files" in reference) return reference.files;
    if (reference instanceof Configured && (isPathTag(reference.tag) || !CORE_TYPES.has(reference.tag)))
      return filesOf(reference);
    return node.refuse(
      `"${node.get(attribute)}" is not the id of a path`,
      "Refer to a <path>; a <fileset refid> can be nested in one.",
    );
  });
}

const splitFiles = (node: Configured, attribute: string): string[] =>
  paths.split(node.get(attribute) ?? "").map((part) => node.project.resolveFile(part));

function ownEntries(node: Configured, attribute: string): string[] {
  return attribute === "location"
    ? [node.needFile(attribute)]
    : attribute === "path"
      ? splitFiles(node, attribute)
      : [];
}

/** The absolute paths in a path-like structure, without repeats. */
export function pathOf(node: Configured): string[] {
  if (node.has("refid")) return [...new Set(referredFiles(node.accept({ attributes: "refid" }), "refid"))];
  node.accept({ attributes: "location path cache", children: "*" });
  const own = [...node.attributes.keys()].flatMap((attribute) => ownEntries(node, attribute));
  const nested = node.children.flatMap((child) => {
    if (child.tag === "extdirs") throw child.notEvaluated();
    if (child.tag !== "pathelement") return filesOf(child);
    // With both attributes, the later one replaces the earlier.
    const attribute = [...child.accept({ attributes: "location path" }).attributes.keys()].findLast((name) =>
      /^(location|path)$/.test(name),
    );
    return attribute
      ? ownEntries(child, attribute)
      : child.refuse("<pathelement> names nothing", 'Add location="…" or path="…".');
  });
  return [...new Set([...own, ...nested])];
}

/** The path that a task is given as `name="…"`, `nameref="…"` and nested `<name>`. */
export function pathFromAttributes(node: Configured, name: string): string[] {
  const own = [...node.attributes.keys()].flatMap((attribute) =>
    attribute === name ? splitFiles(node, name) : attribute === `${name}ref` ? referredFiles(node, attribute) : [],
  );
  return [...new Set([...own, ...node.named(name).flatMap(pathOf)])];
}
