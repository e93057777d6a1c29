import { tokenize } from "../java/strings.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { needFileIn } from "../project/resource.ts";
import { readText } from "./read-text.ts";
import { dereferenced } from "./references.ts";
import { spendOnItems } from "./work.ts";

export const PATTERN_ATTRIBUTES = ["includes", "excludes", "includesfile", "excludesfile"];
const PATTERN_TAGS = ["include", "exclude", "includesfile", "excludesfile", "patternset", "invert"];

export const isPatternTag = (tag: string): boolean => PATTERN_TAGS.includes(tag);

/** A list is undefined if nothing was given for it, which for includes means everything. */
export interface Patterns {
  includes: string[] | undefined;
  excludes: string[] | undefined;
}

function linesOf(node: ExpandedElement, attribute: string): string[] {
  const text = readText(needFileIn(node, attribute), node);
  return text
    .split(/\r\n?|\n/)
    .filter(Boolean)
    .map((line) => node.project.expand(line));
}

function ownList(node: ExpandedElement, kind: "include" | "exclude"): string[] | undefined {
  const named = (tag: string): ExpandedElement[] =>
    node.named(tag).map((child) => child.accept({ attributes: ["name", "if", "unless", "encoding"] }));
  const written = tokenize(node.get(`${kind}s`) ?? "", ", ");
  const nested = named(kind);
  const inFiles = [
    ...(node.has(`${kind}sfile`) ? linesOf(node, `${kind}sfile`) : []),
    ...named(`${kind}sfile`).flatMap((child) => (child.passesGuards() ? linesOf(child, "name") : [])),
  ];
  if (written.length + nested.length + inFiles.length === 0) return undefined;
  return [...written, ...nested.flatMap((child) => (child.passesGuards() && child.get("name")) || []), ...inFiles];
}

/** The patterns of a `<patternset>`, or of the implicit one in a fileset. */
export function ownPatterns(node: ExpandedElement): Patterns {
  const patterns = { includes: ownList(node, "include"), excludes: ownList(node, "exclude") };
  for (const child of node.children.filter(({ tag }) => tag === "patternset" || tag === "invert")) {
    const nested = readPatternSet(child);
    const [includes, excludes] =
      child.tag === "invert" ? [nested.excludes, nested.includes] : [nested.includes, nested.excludes];
    // A nested set whose includes are all switched off adds nothing, so everything is included after all.
    if (includes?.length) patterns.includes = [...(patterns.includes ?? []), ...includes];
    if (excludes?.length) patterns.excludes = [...(patterns.excludes ?? []), ...excludes];
    spendOnItems(child, (includes?.length ?? 0) + (excludes?.length ?? 0));
  }
  return patterns;
}

export function readPatternSet(set: ExpandedElement): Patterns {
  const shape = { attributes: PATTERN_ATTRIBUTES, children: PATTERN_TAGS };
  return dereferenced(set, (node) => ownPatterns(node.accept(shape)));
}
