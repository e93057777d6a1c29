import { Buffer } from "node:buffer";
import { trim } from "../java/strings.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { fileIn, fileResource, type Resource } from "../project/resource.ts";
import { compares, foldCase } from "../types/comparison.ts";
import { nestedResources, referredResources, singleResource } from "../types/nested.ts";
import { readText } from "../types/read-text.ts";
import { lineTokens } from "../types/tokenizers.ts";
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
  if (node.children.length + Number(node.has("refid")) !== 1) {
    node.refuse("<resourcecount> needs exactly one resource collection", "Nest one, or wrap several in <resources>.");
  }
  return (node.has("refid") ? referredResources(node) : nestedResources(node)).length;
}

function filesMatch(node: ExpandedElement): boolean {
  const [a, b] = ["file1", "file2"].map((name) => fileResource(node.project, node.needFile(name))) as [
    Resource,
    Resource,
  ];
  if (a.kind() !== "file" || b.kind() !== "file") return !a.kind() && !b.kind();
  if (!node.flag("textfile")) return Buffer.compare(a.bytes() as Uint8Array, b.bytes() as Uint8Array) === 0;
  const lines = (resource: Resource): string =>
    lineTokens(readText(resource, node))
      .map(([line]) => `${line}\n`)
      .join("");
  return lines(a) === lines(b);
}

function resourceContains(node: ExpandedElement): boolean {
  const resource = node.has("refid")
    ? singleResource(node, referredResources(node))
    : fileResource(node.project, node.needFile("resource"));
  const wanted = foldCase(node, node.need("substring"));
  return wanted === "" || (resource.kind() !== undefined && foldCase(node, readText(resource, node)).includes(wanted));
}

/** Conditions on files and other resources. */
export const RESOURCE_CONDITIONS: Record<string, Condition> = {
  length: {
    attributes: ["string", "file", "trim", "mode", "when", "length"],
    children: "*",
    test: (node) => compares(node, measureLength(node), node.integer("length")),
  },
  resourcecount: {
    attributes: ["refid", "when", "count"],
    children: "*",
    test: (node) => compares(node, countResources(node), node.integer("count")),
  },
  filesmatch: { attributes: ["file1", "file2", "textfile"], test: filesMatch },
  resourcecontains: { attributes: ["resource", "refid", "substring", "casesensitive"], test: resourceContains },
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
