import { Buffer } from "node:buffer";
import { trim } from "../java/strings.ts";
import { ExpandedElement } from "../project/expanded-element.ts";
import { distinct, fileIn, needFileIn, type Resource } from "../project/resource.ts";
import { every } from "../properties/unknown.ts";
import { compares, foldCase } from "../types/comparison.ts";
import { isMapperTag } from "../types/mappers.ts";
import { listResources, nestedResources, referredResources, singleResource } from "../types/nested.ts";
import { readText } from "../types/read-text.ts";
import { dereferenced, follow } from "../types/references.ts";
import { lineTokens } from "../types/tokenizers.ts";
import { CHECKSUM_ATTRIBUTES, checksumsMatch } from "./checksum.ts";
import type { Condition } from "./table.ts";

/** The resources that `<length>` measures. A missing one is left out, as Ant only logs it. */
export function measuredResources(node: ExpandedElement): Resource[] {
  const own = fileIn(node, "file");
  if (own.length === 0 && node.children.length === 0)
    node.refuse("<length> has nothing to measure", 'Add string="…", file="…" or a nested resource.');
  const resources = [...own, ...nestedResources(node)];
  if (resources.some((resource) => resource.kind() === "folder")) throw node.notEvaluated("the length of a folder");
  return resources.filter((resource) => resource.kind());
}

export function measureLength(node: ExpandedElement): number {
  const text = node.get("string");
  if (text === undefined) return measuredResources(node).reduce((sum, resource) => sum + resource.size(), 0);
  if (node.has("file") || node.has("mode") || node.children.length > 0)
    node.refuse("<length> measures a string or resources, not both", "Keep one of them.");
  return (node.flag("trim") ? trim(text) : text).length;
}

export function countResources(node: ExpandedElement): number {
  const [nested] = node.children;
  if (node.children.length + Number(node.has("refid")) !== 1)
    node.refuse("<resourcecount> needs exactly one resource collection", "Nest one, or wrap several in <resources>.");
  if (nested) return collectionSize(nested);
  const size = follow(node, "refid", (reference) =>
    reference instanceof ExpandedElement ? collectionSize(reference) : undefined,
  );
  return size ?? referredResources(node).length;
}

/** Ant counts the members of `<mappedresources>` before it maps them, so also those that the mapper drops. */
function collectionSize(collection: ExpandedElement): number {
  if (collection.tag !== "mappedresources" && collection.tag !== "resources") return listResources(collection).length;
  return dereferenced(collection, (node) => {
    const members = listResources(node);
    if (node.flag("enablemultiplemappings") || node.flag("cache")) return members.length;
    return node.children.filter(({ tag }) => !isMapperTag(tag)).reduce((sum, inner) => sum + collectionSize(inner), 0);
  });
}

function haveSameContent(node: ExpandedElement, a: Resource, b: Resource, asText: boolean): boolean {
  if (a.kind() !== "file" || b.kind() !== "file") return !a.kind() && !b.kind();
  if (!asText) return Buffer.compare(a.bytes() as Uint8Array, b.bytes() as Uint8Array) === 0;
  const lines = (resource: Resource): string[] => lineTokens(readText(resource, node)).map(([line]) => `${line}\n`);
  return lines(a).join("") === lines(b).join("");
}

function resourcesMatch(node: ExpandedElement): boolean {
  const [first, ...others] = distinct(nestedResources(node));
  return !first || every(others, (other) => haveSameContent(node, first, other, node.flag("astext")));
}

function filesMatch(node: ExpandedElement): boolean {
  return haveSameContent(node, needFileIn(node, "file1"), needFileIn(node, "file2"), node.flag("textfile"));
}

function resourceContains(node: ExpandedElement): boolean {
  const resource = node.has("refid") ? singleResource(node, referredResources(node)) : needFileIn(node, "resource");
  const wanted = foldCase(node, node.need("substring"));
  return wanted === "" || (resource.kind() !== undefined && foldCase(node, readText(resource, node)).includes(wanted));
}

/** Conditions on files and other resources. */
export const RESOURCE_CONDITIONS: Record<string, Condition> = {
  length: {
    attributes: ["string", "file", "trim", "mode", "when", "length"],
    children: "*",
    test: (node) => compares(node, measureLength(node), node.long("length")),
  },
  resourcecount: {
    attributes: ["refid", "when", "count"],
    children: "*",
    test: (node) => compares(node, countResources(node), node.integer("count")),
  },
  filesmatch: { attributes: ["file1", "file2", "textfile"], test: filesMatch },
  resourcecontains: { attributes: ["resource", "refid", "substring", "casesensitive"], test: resourceContains },
  resourcesmatch: { attributes: ["astext"], children: "*", test: resourcesMatch },
  checksum: { attributes: CHECKSUM_ATTRIBUTES, children: "*", test: checksumsMatch },
  resourceexists: {
    children: "*",
    test(node) {
      // Asking whether a URL answers is a probe of the network, not a load.
      const url = node.named("url").find((child) => !/^(jar:)?file:/i.test(child.get("url") ?? "file:"));
      if (url) throw url.notEvaluated("whether a remote URL exists");
      return singleResource(node, nestedResources(node)).kind() !== undefined;
    },
  },
};
