import { paths } from "../java/paths.ts";
import { ExpandedElement } from "../project/expanded-element.ts";
import { CORE_TYPES } from "../project/names.ts";
import { distinct, fileResource, type Resource } from "../project/resource.ts";
import { listResources } from "./nested.ts";
import { follow } from "./references.ts";

/** Tasks give their nested paths names of their own. */
const PATH_TAGS = ["path", "classpath", "bootclasspath", "sourcepath", "filepath", "modulepath", "src", "extdirs"];

export const isPathTag = (tag: string): boolean => PATH_TAGS.includes(tag);

const toFiles = (resources: Resource[]): string[] => resources.map((resource) => resource.file ?? resource.text());
const toResources = ({ project }: ExpandedElement, files: string[]): Resource[] =>
  files.map((file) => ({ ...fileResource(project, file), hasNoBase: true }));

function referredPath(node: ExpandedElement, attribute: string): Resource[] {
  return follow(node, attribute, (reference) => {
    if ("files" in reference) return toResources(node, reference.files);
    const isPath = reference instanceof ExpandedElement && (isPathTag(reference.tag) || !CORE_TYPES.has(reference.tag));
    if (isPath) return listResources(reference);
    return node.refuse(
      `"${node.get(attribute)}" is not the id of a path`,
      "Refer to a <path>; a <fileset refid> can be nested in one.",
    );
  });
}

/** The files in an attribute that lists them as a path does. */
export const splitFiles = (node: ExpandedElement, attribute: string): string[] =>
  paths.split(node.get(attribute) ?? "").map((part) => node.project.resolveFile(part));

function ownEntries(node: ExpandedElement, attribute: string): Resource[] {
  const location = attribute === "location" ? node.file(attribute) : undefined;
  if (location) return toResources(node, [location]);
  return attribute === "path" ? toResources(node, splitFiles(node, attribute)) : [];
}

/** The members of a path-like structure, without repeats. Those of a nested fileset keep their relative names. */
export function pathMembers(node: ExpandedElement): Resource[] {
  if (node.has("refid")) return distinct(referredPath(node.accept({ attributes: ["refid"] }), "refid"));
  node.accept({ attributes: ["location", "path", "cache"], children: "*" });
  const own = [...node.attributes.keys()].flatMap((attribute) => ownEntries(node, attribute));
  const nested = node.children.flatMap((child) => {
    if (child.tag === "extdirs") throw child.notEvaluated();
    if (child.tag !== "pathelement")
      return listResources(child).map((each) => (each.file ? each : fileResource(node.project, each.text())));
    // With both attributes, the later one replaces the earlier.
    const attributes = [...child.accept({ attributes: ["location", "path"] }).attributes.keys()];
    const attribute = attributes.findLast((name) => name === "location" || name === "path");
    return attribute
      ? ownEntries(child, attribute)
      : child.refuse("<pathelement> names nothing", 'Add location="…" or path="…".');
  });
  return distinct([...own, ...nested]);
}

export const pathEntries = (node: ExpandedElement): string[] => toFiles(listResources(node));

/** The path that a task is given as `name="…"`, `nameref="…"` and nested `<name>`. */
export function pathFromAttributes(node: ExpandedElement, name: string): string[] {
  const own = [...node.attributes.keys()].flatMap((attribute) => {
    if (attribute === name) return splitFiles(node, name);
    return attribute === `${name}ref` ? toFiles(referredPath(node, attribute)) : [];
  });
  return [...new Set([...own, ...node.named(name).flatMap(pathEntries)])];
}
