// Scans the folders of a <fileset> or <dirset> by Ant's patterns and selectors.

import { basename, dirname, join } from "node:path";
import { Refusal } from "../../diagnostics/diagnostic.ts";
import { enforce } from "../../diagnostics/limits.ts";
import { within } from "../../system/links.ts";
import { paths } from "../java/paths.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { PathPattern } from "../project/path-pattern.ts";
import { fileResource, type Resource } from "../project/resource.ts";
import { known } from "../properties/unknown.ts";
import { isPatternTag, ownPatterns, PATTERN_ATTRIBUTES } from "./patterns.ts";
import { makeSelector } from "./selectors.ts";

const SCAN_FLAGS = ["casesensitive", "defaultexcludes", "followsymlinks", "erroronmissingdir", "maxlevelsofsymlinks"];
export const FILESET_ATTRIBUTES = ["dir", "file", ...SCAN_FLAGS, ...PATTERN_ATTRIBUTES];

interface Scan {
  folder: string;
  /** Relative to the folder, sorted. */
  names: string[];
}

const scans = new WeakMap<ExpandedElement, Scan>();

/** What a `<fileset>` or `<dirset>` selects. Ant scans each one once, so later guards and excludes do not change it. */
export function scan(node: ExpandedElement): Scan {
  const result = scans.get(node) ?? scanNow(node);
  if (!node.project.context.unknownGuard) scans.set(node, result);
  return result;
}

/** Only folders that a pattern can reach are read, and so watched. */
function scanNow(node: ExpandedElement): Scan {
  const { project } = node;
  const { sources } = project;
  node.accept({ attributes: FILESET_ATTRIBUTES, children: "*" });
  const single = node.file("file");
  // The patterns of <files> are absolute, so it is a fileset of the root.
  const isRooted = node.tag === "files";
  const folder = isRooted ? "/" : single ? dirname(single) : node.needFile("dir");
  if ((node.file("dir") ?? folder) !== folder)
    node.refuse(`${node.label} has both "dir" and "file"`, "Keep one of them.");
  const patterns = ownPatterns(node);
  if (isRooted && (paths.separator !== "/" || !patterns.includes?.every((each) => each.startsWith("/"))))
    throw node.notEvaluated("<files> without absolute Unix patterns");
  const compile = (list: readonly string[]): PathPattern[] =>
    list.map((each) => new PathPattern(isRooted ? each.replace(/^\//, "") : each, node.flag("casesensitive", true)));
  const includes = compile(single ? [basename(single), ...(patterns.includes ?? [])] : (patterns.includes ?? ["**"]));
  const excludes = compile([
    ...(patterns.excludes ?? []),
    ...(node.flag("defaultexcludes", true) ? known(project.defaultExcludes) : []),
  ]);
  const selectors = node.children.filter(({ tag }) => !isPatternTag(tag)).map(makeSelector);
  const followsLinks = node.flag("followsymlinks", true);
  const wantsFolders = node.tag === "dirset";

  project.touched.check(folder);
  const kind = sources.probe(folder);
  if (!kind && !node.flag("erroronmissingdir", true)) return { folder, names: [] };
  if (kind !== "folder") {
    const remedy = kind ? 'Use file="…" for a single file.' : 'Create it, or add erroronmissingdir="false".';
    throw new Refusal(
      "missing-source",
      `the folder ${folder} of ${node.label} ${kind ? "is a file" : "does not exist"}`,
      remedy,
      { place: node },
    );
  }

  if (!followsLinks && sources.realPath(folder) !== join(sources.realPath(dirname(folder)), basename(folder)))
    return { folder, names: [] };

  const names: string[] = [];
  let seen = 0;
  const visit = (path: string[], isFolder: boolean, linkedFrom: string[]): void => {
    enforce("folder entries", ++seen, node.label, node);
    const isSelected =
      isFolder === wantsFolders &&
      includes.some((each) => each.matches(path)) &&
      !excludes.some((each) => each.matches(path));
    if (isSelected) {
      const name = path.join(paths.separator);
      if (selectors.every((selects) => selects(fileResource(project, join(folder, name), name)))) names.push(name);
    }
    if (!isFolder || !includes.some((each) => each.reachesInto(path)) || excludes.some((each) => each.covers(path)))
      return;
    const here = join(folder, ...path);
    const entries = sources.list(here) ?? [];
    // Among such twins Ant picks by the order of the folder on disk.
    if (
      !node.flag("casesensitive", true) &&
      new Set(entries.map(({ name }) => name.toUpperCase())).size < entries.length
    ) {
      throw node.notEvaluated(`casesensitive="false" where names differ only in case, as in ${here}`);
    }
    for (const entry of entries) {
      if (entry.isLink && !followsLinks) continue;
      const leadsOn =
        entry.isLink && entry.kind === "folder" && includes.some((each) => each.reachesInto([...path, entry.name]));
      const trail = leadsOn ? [...linkedFrom, sources.realPath(here)] : linkedFrom;
      if (leadsOn && trail.some((above) => within(sources.realPath(join(here, entry.name)), above) !== undefined)) {
        throw node.notEvaluated(
          `a fileset with a loop of symbolic links at ${join(here, entry.name)}`,
          'add followsymlinks="false"',
        );
      }
      visit([...path, entry.name], entry.kind === "folder", trail);
    }
  };
  visit([], true, []);
  return { folder, names: names.sort() };
}

export function scannedResources(node: ExpandedElement): Resource[] {
  const { folder, names } = scan(node);
  return names.map((name) => fileResource(node.project, join(folder, name), name));
}
