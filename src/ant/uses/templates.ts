// Finds the files that a step would expand, as far as its text tells: its own `file`, and the members of its filesets.

import { join } from "node:path";
import { PathPattern } from "../../common/globs.ts";
import type { FileSystem } from "../../sources/file-system.ts";
import { entriesInFolder } from "../../sources/peek.ts";
import { paths } from "../java/paths.ts";
import { DEFAULT_EXCLUDES } from "../project/default-excludes.ts";
import type { Element } from "../project/element.ts";
import { attributesOf, tagOf } from "./elements.ts";
import { isPattern } from "./mention.ts";

/** Of one fileset. Under the hook, each file can cost a start of git. */
const MOST_FILES = 200;
const MOST_FOLDERS = 1000;

type Spell = (text: string) => string[];

function patternsOf(fileset: Element, tag: "include" | "exclude", spell: Spell): string[] {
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

function membersOf(fileset: Element, top: string, spell: Spell, files: FileSystem): string[] {
  const compile = (list: string[]): PathPattern[] => list.map((each) => new PathPattern(each, true));
  const written = patternsOf(fileset, "include", spell);
  const includes = compile(written.length > 0 ? written : ["**"]);
  const excludes = compile([...patternsOf(fileset, "exclude", spell), ...DEFAULT_EXCLUDES]);
  const isMember = (path: string[]): boolean =>
    includes.some((each) => each.matches(path)) && !excludes.some((each) => each.matches(path));
  const mayHoldMember = (path: string[]): boolean =>
    includes.some((each) => each.reachesInto(path)) && !excludes.some((each) => each.covers(path));
  const members: string[] = [];
  const folders: string[][] = [[]];
  // An array's iterator also visits what is added on the way.
  for (const folder of folders) {
    for (const { name, kind } of entriesInFolder(files, join(top, ...folder))) {
      const path = [...folder, name];
      if (kind === "file" && isMember(path)) members.push(join(top, ...path));
      if (kind === "folder" && folders.length < MOST_FOLDERS && mayHoldMember(path)) folders.push(path);
    }
  }
  return members.slice(0, MOST_FILES);
}

export function templatesOf(step: Element, baseDir: string, spell: Spell, files: FileSystem): string[] {
  const pathsIn = (element: Element, attributes: string[]): string[] => {
    const names = attributesOf(element, attributes).flatMap(spell);
    return names.map((name) => paths.resolve(baseDir, name)).filter((path) => !isPattern(path));
  };
  // The entries of a property file are read as such.
  if (tagOf(step) === "loadproperties") return [];
  const filesets = step.children.filter((child) => tagOf(child) === "fileset" && hasOnlyPatterns(child));
  return [
    ...[step, ...filesets].flatMap((element) => pathsIn(element, ["file", "srcfile"])),
    ...filesets.flatMap((fileset) => pathsIn(fileset, ["dir"]).flatMap((top) => membersOf(fileset, top, spell, files))),
  ];
}
