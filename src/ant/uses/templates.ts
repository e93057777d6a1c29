// Finds the files that a step passes through <expandproperties>. A finding needs those that it surely would, and
// calling a name unused needs all that it might.

import { join } from "node:path";
import { groupBy } from "../../common/collections.ts";
import { PathPattern } from "../../common/globs.ts";
import type { FileSystem } from "../../sources/file-system.ts";
import { entriesInFolder, tryListing } from "../../sources/peek.ts";
import { realPath } from "../../system/links.ts";
import { paths } from "../java/paths.ts";
import { DEFAULT_EXCLUDES } from "../project/default-excludes.ts";
import type { Element } from "../project/element.ts";
import { attributeOf, attributesOf, elementsIn, tagOf } from "./elements.ts";
import { isPattern, type Site } from "./mention.ts";
import { CONTAINERS, type FileScan } from "./scan.ts";

/** Of one fileset. Under the hook, each file can cost a start of git. */
const MOST_FILES = 200;
const MOST_FOLDERS = 1000;

/** What the names in one step are read against. */
export interface StepContext {
  baseDir: string;
  spell(text: string): string[];
  files: FileSystem;
}

function pathsIn(element: Element, attributes: string[], { baseDir, spell }: StepContext): string[] {
  const names = attributesOf(element, attributes).flatMap(spell);
  return names.map((name) => paths.resolve(baseDir, name));
}

function patternsOf(fileset: Element, tag: "include" | "exclude", { spell }: StepContext): string[] {
  const listed = attributesOf(fileset, [`${tag}s`]).flatMap(spell);
  const nested = fileset.children.filter((child) => tagOf(child) === tag);
  return [
    ...listed.flatMap((list) => list.match(/[^, ]+/g) ?? []),
    ...nested.flatMap((child) => attributesOf(child, ["name"])).flatMap(spell),
  ];
}

/** A selector or a pattern set may leave out the very files whose references are for another program. */
function hasOnlyPatterns(fileset: Element): boolean {
  const hasPatternFile = attributesOf(fileset, ["includesfile", "excludesfile"]).length > 0;
  return !hasPatternFile && fileset.children.every((child) => ["include", "exclude"].includes(tagOf(child)));
}

function membersOf(fileset: Element, top: string, context: StepContext): string[] {
  const compile = (list: string[]): PathPattern[] => list.map((each) => new PathPattern(each, true));
  const written = patternsOf(fileset, "include", context);
  const includes = compile(written.length > 0 ? written : ["**"]);
  const excludes = compile([...patternsOf(fileset, "exclude", context), ...DEFAULT_EXCLUDES]);
  const isMember = (path: string[]): boolean =>
    includes.some((each) => each.matches(path)) && !excludes.some((each) => each.matches(path));
  const mayHoldMember = (path: string[]): boolean =>
    includes.some((each) => each.reachesInto(path)) && !excludes.some((each) => each.covers(path));
  const members: string[] = [];
  const folders: string[][] = [[]];
  // An array's iterator also visits what is added on the way.
  for (const folder of folders) {
    for (const { name, kind } of entriesInFolder(context.files, join(top, ...folder))) {
      const path = [...folder, name];
      if (kind === "file" && isMember(path)) members.push(join(top, ...path));
      if (kind === "folder" && folders.length < MOST_FOLDERS && mayHoldMember(path)) folders.push(path);
    }
  }
  return members.slice(0, MOST_FILES);
}

/** As far as the step's text tells: its own `file`, and the members of its filesets. */
export function sureTemplatesOf(step: Element, context: StepContext): string[] {
  const knownPathsIn = (element: Element, attributes: string[]): string[] =>
    pathsIn(element, attributes, context).filter((path) => !isPattern(path));
  // The entries of a property file are read as such.
  if (tagOf(step) === "loadproperties") return [];
  const filesets = step.children.filter((child) => tagOf(child) === "fileset" && hasOnlyPatterns(child));
  return [
    ...[step, ...filesets].flatMap((element) => knownPathsIn(element, ["file", "srcfile"])),
    ...filesets.flatMap((fileset) => knownPathsIn(fileset, ["dir"]).flatMap((top) => membersOf(fileset, top, context))),
  ];
}

/** A folder that cannot be told or listed stands for its files. */
function filesBelow(top: string, files: FileSystem): string[] {
  if (isPattern(top)) return [top];
  const found: string[] = [];
  // Links may lead in a circle. A set's iterator also visits what is added on the way.
  const folders = new Set([realPath(top, files)]);
  for (const folder of folders) {
    const entries = tryListing(files, folder);
    if (!entries) found.push(folder);
    for (const { name, kind } of entries ?? []) {
      if (kind === "file") found.push(join(folder, name));
      if (kind === "folder" && name !== ".git") folders.add(realPath(join(folder, name), files));
    }
  }
  return found;
}

/** The elements of a step, and of all that it refers to. The steps that it holds are looked at by themselves. */
function partsOf(step: Element, byId: ReadonlyMap<string, Element[]>, { spell }: StepContext): Element[] {
  const parts = new Set([step]);
  for (const part of parts) {
    const ids = attributesOf(part, ["refid"]).flatMap(spell);
    for (const referred of ids.flatMap((id) => byId.get(id) ?? [])) parts.add(referred);
    if (!CONTAINERS.includes(tagOf(part))) for (const child of part.children) parts.add(child);
  }
  return [...parts];
}

/** Each file that an expanding step names, and all in each folder that it names, whatever patterns and selectors say. */
export function possibleTemplatesIn(scans: FileScan[], contextOf: (site: Site) => StepContext): string[] {
  const expanding = scans.flatMap((scan) => [...scan.expanding]);
  if (expanding.length === 0) return [];
  // A call may hand its filesets to a macro that expands them.
  const expandingTags = ["expandproperties", ...expanding.flatMap(({ macro }) => macro ?? [])];
  const elements = elementsIn(scans.flatMap(({ steps }) => steps[0]?.root ?? []));
  const byId = groupBy(elements, (element) => attributeOf(element, "id") ?? "");
  const templatesAt = (site: Site): string[] => {
    const context = contextOf(site);
    const parts = partsOf(site.step, byId, context);
    if (!parts.some((part) => expandingTags.includes(tagOf(part)))) return [];
    return parts.flatMap((part) => [
      ...pathsIn(part, ["file", "srcfile", "location"], context),
      ...pathsIn(part, ["dir"], context).flatMap((top) => filesBelow(top, context.files)),
    ]);
  };
  return scans.flatMap(({ steps }) => steps).flatMap(templatesAt);
}
