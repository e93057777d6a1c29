// A build may be called or imported by another, which then gives it properties. Nothing in the build says so, so the
// build files beside it and above it are looked at.

import { dirname, join } from "node:path";
import { remembered } from "../../common/collections.ts";
import { pathAndAncestors, within } from "../../common/paths.ts";
import type { FileSystem } from "../../sources/file-system.ts";
import { tryListing } from "../../sources/peek.ts";
import { paths } from "../java/paths.ts";
import { attributeOf, tagOf } from "./elements.ts";
import { readBuildFile } from "./text-files.ts";
import { UseIndex } from "./use-index.ts";

const CALLING_TASKS = ["ant", "subant", "antfetch"];
const BUILD_FILE_NAME = /build.*\.xml$/i;

/** The indexes of one state of the files, by path. Modules have the same builds above them. */
const textIndexes = new WeakMap<FileSystem, Map<string, UseIndex | undefined>>();
const folderListings = new WeakMap<FileSystem, Map<string, string[]>>();

function indexOfText(files: FileSystem, path: string): UseIndex | undefined {
  const root = readBuildFile(files, path);
  if (root && root.name !== "project") return undefined;
  const baseDir = paths.resolve(dirname(path), attributeOf(root, "basedir") ?? "");
  return new UseIndex(
    { baseDir, buildFiles: root ? [root] : [], properties: new Map(), writes: [], chain: [], propertyFiles: [] },
    files,
  );
}

/** A folder that cannot be listed stands for a build that cannot be parsed. */
function buildFilesIn(files: FileSystem, folder: string): string[] {
  const names = tryListing(files, folder)?.map(({ name }) => name);
  return names?.filter((name) => BUILD_FILE_NAME.test(name)).map((name) => join(folder, name)) ?? [folder];
}

/** Which files a call reaches is seldom plain from its text, so any call counts, and any build that cannot be parsed. */
function mayCall(index: UseIndex, path: string): boolean {
  return (
    index.scans.length === 0 ||
    index.hasBuildFile(path) ||
    index.steps.some(({ step }) => CALLING_TASKS.includes(tagOf(step)))
  );
}

/** The builds up to the folder `top` that may call or import the one in `ownFiles`, whose main file comes first. */
export function findCallers(ownFiles: string[], top: string, files: FileSystem): UseIndex[] {
  const [main] = ownFiles;
  if (main === undefined) return [];
  const folders = pathAndAncestors(dirname(main)).filter(
    (folder, depth) => depth === 0 || within(top, folder) !== undefined,
  );
  const listings = remembered(folderListings, files, () => new Map<string, string[]>());
  const around = folders.flatMap((folder) => remembered(listings, folder, () => buildFilesIn(files, folder)));
  const known = remembered(textIndexes, files, () => new Map<string, UseIndex | undefined>());
  return around
    .filter((path) => !ownFiles.includes(path))
    .flatMap((path) => remembered(known, path, () => indexOfText(files, path)) ?? [])
    .filter((index) => mayCall(index, main));
}
