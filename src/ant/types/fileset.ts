// Scans the folders of a <fileset> or <dirset> by Ant's patterns and selectors.

import { basename, dirname, join } from "node:path";
import { PathPattern } from "../../common/globs.ts";
import { within } from "../../common/paths.ts";
import { orRefusal, Refusal } from "../../diagnostics/diagnostic.ts";
import { enforce } from "../../diagnostics/limits.ts";
import { paths } from "../java/paths.ts";
import { DEFAULT_EXCLUDES } from "../project/default-excludes.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import type { ListedEntry } from "../project/overlay/overlay.ts";
import { fileResource, type Resource } from "../project/resource.ts";
import { attempt, known, Unknown } from "../properties/unknown.ts";
import { asOfFirstUse, readsProperties } from "./first-use.ts";
import { isPatternTag, ownPatterns, PATTERN_ATTRIBUTES } from "./patterns.ts";
import { isSelectorTag, makeSelector } from "./selectors.ts";
import { spendOnText } from "./work.ts";

const STEPS_PER_PATTERN = 40;

const SCAN_FLAGS = ["casesensitive", "defaultexcludes", "followsymlinks", "erroronmissingdir", "maxlevelsofsymlinks"];
export const FILESET_ATTRIBUTES = ["dir", "file", ...SCAN_FLAGS, ...PATTERN_ATTRIBUTES];

interface Scan {
  folder: string;
  /** Relative to the folder, sorted. */
  names: string[];
  /** The entries of which it cannot be told whether, or with what inside them, they belong. */
  unsure: UnsureEntry[];
}

export interface UnsureEntry {
  name: string;
  path: string;
  cause: Unknown;
}

interface Filter {
  includes: PathPattern[];
  excludes: PathPattern[];
}

const filters = new WeakMap<ExpandedElement, Filter>();

function patternsNow(node: ExpandedElement, single: string | undefined): [includes: string[], excludes: string[]] {
  const isRooted = node.tag === "files";
  const patterns = ownPatterns(node);
  if (isRooted && (paths.separator !== "/" || !patterns.includes?.every((each) => each.startsWith("/")))) {
    throw node.notEvaluated("<files> without absolute Unix patterns");
  }
  const includes = single ? [basename(single), ...(patterns.includes ?? [])] : (patterns.includes ?? ["**"]);
  const defaults = node.flag("defaultexcludes", true) ? known(node.project.state.defaultExcludes.value) : [];
  return [includes, [...(patterns.excludes ?? []), ...defaults]];
}

/** Most filesets have the same patterns whichever step uses them first. */
const patternsMayVary = ({ element, project }: ExpandedElement): boolean =>
  readsProperties(element) ||
  element.children.some(({ name }) => /^(patternset|invert)$/i.test(name)) ||
  project.state.defaultExcludes.value !== DEFAULT_EXCLUDES;

function compileFilter(node: ExpandedElement, single: string | undefined): Filter {
  const patterns = (): [string[], string[]] => patternsNow(node, single);
  const [includes, excludes] = patternsMayVary(node) ? asOfFirstUse(node, patterns, JSON.stringify) : patterns();
  const compile = (pattern: string): PathPattern =>
    new PathPattern(node.tag === "files" ? pattern.replace(/^\//, "") : pattern, node.flag("casesensitive", true));
  return { includes: includes.map(compile), excludes: excludes.map(compile) };
}

/** Ant works a fileset's patterns out once, so later guards and default excludes do not change them. */
function filterFor(node: ExpandedElement, single: string | undefined): Filter {
  const { project } = node;
  const filter = filters.get(node) ?? compileFilter(node, single);
  if (!project.context.unknownGuard && !project.isRehearsing) filters.set(node, filter);
  return filter;
}

/** What a fileset selects now, as far as that is known. Only folders that a pattern can reach are read, and so watched. */
export function scanPartly(node: ExpandedElement, wanted: "files" | "folders"): Scan {
  const { project } = node;
  const { sources, overlay } = project;
  // These tasks are filesets themselves, beside their other attributes and children.
  const isTask = node.tag === "delete" || node.tag === "replace";
  if (!isTask) node.accept({ attributes: FILESET_ATTRIBUTES, children: "*" });
  const single = isTask ? undefined : node.file("file");
  // The patterns of <files> are absolute, so it is a fileset of the root.
  const ownFolder = (): string => (single ? dirname(single) : node.needFile("dir"));
  const folder = node.tag === "files" ? "/" : ownFolder();
  if ((node.file("dir") ?? folder) !== folder)
    node.refuse(`${node.label} has both "dir" and "file"`, "Keep one of them.");
  const { includes, excludes } = filterFor(node, single);
  const selectors = node.children
    .filter(({ tag }) => (isTask ? isSelectorTag(tag) : !isPatternTag(tag)))
    .map(makeSelector);
  const followsLinks = node.flag("followsymlinks", true);
  const wantsFolders = wanted === "folders";

  const kind = fileResource(project, folder).kind();
  if (!kind && !node.flag("erroronmissingdir", true)) return { folder, names: [], unsure: [] };
  if (kind !== "folder") {
    const remedy = kind ? 'Use file="…" for a single file.' : 'Create it, or add erroronmissingdir="false".';
    throw new Refusal(
      "missing-source",
      `the folder ${folder} of ${node.label} ${kind ? "is a file" : "does not exist"}`,
      remedy,
      { place: node, subject: folder },
    );
  }

  if (!followsLinks && sources.realPath(folder) !== join(sources.realPath(dirname(folder)), basename(folder)))
    return { folder, names: [], unsure: [] };

  const names: string[] = [];
  const unsure: UnsureEntry[] = [];
  let seen = 0;
  const doubtfulExcludes = [...(node.flag("defaultexcludes", true) ? overlay.doubtfulExcludes : [])].map(
    ([pattern, cause]) => ({ pattern: new PathPattern(pattern, node.flag("casesensitive", true)), cause }),
  );
  const isPicked = (path: string[]): boolean =>
    includes.some((each) => each.matches(path)) && !excludes.some((each) => each.matches(path));
  const visit = (path: string[], isFolder: boolean, linkedFrom: string[]): void => {
    enforce("folder entries", ++seen, node.label, node);
    if (isFolder === wantsFolders && isPicked(path)) {
      const name = path.join(paths.separator);
      if (selectors.every((selects) => selects(fileResource(project, join(folder, name), name)))) {
        names.push(name);
        // A file step gives up at once, not after the whole scan.
        if (project.isRehearsing && !project.call) enforce("rehearsed members", names.length, node.label, node);
      }
    }
    if (!isFolder || !includes.some((each) => each.reachesInto(path)) || excludes.some((each) => each.covers(path)))
      return;
    const here = join(folder, ...path);
    const entries = overlay.list(here);
    // Among such twins Ant picks by the order of the folder on disk.
    if (
      !node.flag("casesensitive", true) &&
      new Set(entries.map(({ name }) => name.toUpperCase())).size < entries.length
    ) {
      throw node.notEvaluated(`casesensitive="false" where names differ only in case, as in ${here}`);
    }
    // The many default excludes are plain names, which cost next to nothing.
    const spent = orRefusal(() =>
      spendOnText(node, entries.length * (includes.length * STEPS_PER_PATTERN + excludes.length)),
    );
    if (spent instanceof Refusal) throw new Unknown(spent.message, node);
    for (const entry of entries) {
      if (entry.isLink && !followsLinks) continue;
      const inner = [...path, entry.name];
      const cause = attempt(() => visitEntry(entry, inner, linkedFrom));
      if (cause instanceof Unknown)
        unsure.push({ name: inner.join(paths.separator), path: join(here, entry.name), cause });
    }
  };
  const visitEntry = (entry: ListedEntry, path: string[], linkedFrom: string[]): void => {
    const isReached = includes.some((each) => each.reachesInto(path));
    const doubt = doubtfulExcludes.find(({ pattern }) => pattern.matches(path));
    if (doubt && (isReached || includes.some((each) => each.matches(path)))) throw doubt.cause;
    // What an entry is may be unknown, which matters only if a pattern takes it in.
    const kind = isReached || isPicked(path) ? entry.kind() : undefined;
    if (!kind) return;
    const link = entry.isLink && kind === "folder" && isReached ? join(folder, ...path) : undefined;
    const trail = link ? [...linkedFrom, sources.realPath(dirname(link))] : linkedFrom;
    if (link && trail.some((above) => within(sources.realPath(link), above) !== undefined)) {
      throw node.notEvaluated(`a fileset with a loop of symbolic links at ${link}`, 'add followsymlinks="false"');
    }
    visit(path, kind === "folder", trail);
  };
  visit([], true, []);
  return { folder, names: names.sort(), unsure };
}

export function scan(
  node: ExpandedElement,
  wanted: "files" | "folders" = node.tag === "dirset" ? "folders" : "files",
): Scan {
  const result = attempt(() => scanPartly(node, wanted));
  // Its folder may be missing.
  if (result instanceof Unknown) {
    node.project.possibleFailure ??= result;
    throw result;
  }
  known(result.unsure[0]?.cause);
  return result;
}

export function resourcesInScan({ project }: ExpandedElement, { folder, names }: Scan): Resource[] {
  return names.map((name) => fileResource(project, join(folder, name), name));
}

export function scannedResources(node: ExpandedElement): Resource[] {
  return resourcesInScan(node, scan(node));
}
