import { orRefusal, Refusal } from "../../../diagnostics/diagnostic.ts";
import type { ExpandedElement } from "../../project/expanded-element.ts";
import { isMissingSource } from "../../project/missing-files.ts";
import type { Rehearsal } from "../../project/overlay/rehearsal.ts";
import type { Resource } from "../../project/resource.ts";
import { attempt, every, known, Unknown } from "../../properties/unknown.ts";
import { resourcesInScan, scanPartly, type UnsureEntry } from "../../types/fileset.ts";
import { listResources } from "../../types/nested.ts";
import { isPatternTag, PATTERN_ATTRIBUTES } from "../../types/patterns.ts";
import { dereferenced } from "../../types/references.ts";
import { isSelectorTag } from "../../types/selectors.ts";
import { rehearsed } from "./file-task.ts";
import { sourcesReach } from "./reach.ts";

/** With one of these, `dir` is a fileset to pick from, and not a folder to delete whole. */
const PICKING_ATTRIBUTES = [...PATTERN_ATTRIBUTES, "defaultexcludes", "casesensitive", "followsymlinks"];
const DELETE_FLAGS = [
  "verbose",
  "quiet",
  "failonerror",
  "includeemptydirs",
  "deleteonexit",
  "performgconfaileddelete",
  "removenotfollowedsymlinks",
];

/** Whether a child of a task that is a fileset itself belongs to that fileset. */
export const isPartOfFileset = (tag: string): boolean => isPatternTag(tag) || isSelectorTag(tag);

/** The deepest first, so that a folder that only held empty ones goes too. */
export function removeEmptyFolders(rehearsal: Rehearsal, folders: string[]): void {
  const { overlay } = rehearsal;
  for (const folder of folders.toSorted().toReversed()) {
    const isEmpty = attempt(
      () => overlay.kind(folder) === "folder" && every(overlay.list(folder), (entry) => !entry.kind()),
    );
    if (isEmpty instanceof Unknown) rehearsal.makeUnknown({ path: folder, isDeep: false }, isEmpty, true);
    else if (isEmpty) rehearsal.remove(folder);
  }
}

export interface Members {
  files: Resource[];
  folders: Resource[];
  /** One unknown file among many must not put all the others in doubt. */
  unsure: UnsureEntry[];
  isFileset?: boolean;
}

function scannedMembers(fileset: ExpandedElement): Members {
  const files = scanPartly(fileset, "files");
  fileset.project.overlay.admitMembers(files.names.length);
  const folders = scanPartly(fileset, "folders");
  fileset.project.overlay.admitMembers(folders.names.length);
  return {
    files: resourcesInScan(fileset, files),
    folders: resourcesInScan(fileset, folders),
    unsure: files.unsure,
    isFileset: true,
  };
}

/** The files and the folders that a collection holds. Only a fileset has folders beside its files. */
export function filesAndFolders(collection: ExpandedElement): Members {
  return dereferenced(collection, (node) => {
    if (node.tag === "fileset") return scannedMembers(node);
    const all = listResources(node);
    node.project.overlay.admitMembers(all.length);
    return {
      files: all.filter((each) => each.kind() !== "folder"),
      folders: all.filter((each) => each.kind() === "folder"),
      unsure: [],
    };
  });
}

/** The members of each collection. One that lacks its folder is passed by if the step allows that. */
export function membersOfEach(collections: ExpandedElement[], mayBeMissing: () => boolean): Members[] {
  return collections.flatMap((collection) => {
    const members = orRefusal(() => filesAndFolders(collection));
    if (!(members instanceof Refusal)) return members;
    if (isMissingSource(members) && mayBeMissing()) return [];
    throw members;
  });
}

/** Ant lists every collection first, and deletes the folders last. Only a fileset's wait for `includeemptydirs`. */
function deleteMembers(node: ExpandedElement, rehearsal: Rehearsal, all: Members[]): void {
  const toPath = (resource: Resource): string =>
    resource.file && !resource.isMapped ? resource.file : rehearsal.fail(`${resource.name} is no file`);
  for (const { path, cause } of all.flatMap(({ unsure }) => unsure))
    rehearsal.makeUnknown({ path, isDeep: true }, cause, true);
  for (const file of all.flatMap(({ files }) => files)) if (file.kind()) rehearsal.remove(toPath(file));
  const withFolders = all.filter(({ isFileset }) => !isFileset || node.flag("includeemptydirs"));
  removeEmptyFolders(rehearsal, withFolders.flatMap(({ folders }) => folders).map(toPath));
}

export const deleteTask = rehearsed({
  attributes: ["file", "dir", ...PICKING_ATTRIBUTES, ...DELETE_FLAGS],
  children: "*",
  removes: "only",
  writesNothing: true,
  reaches: (node) => sourcesReach(node, isPartOfFileset),
  rehearse(node, rehearsal) {
    const { overlay } = rehearsal;
    const [file, folder] = [node.file("file"), node.file("dir")];
    if (file && overlay.kind(file) !== "folder") rehearsal.remove(file);
    const isPicking =
      PICKING_ATTRIBUTES.some((name) => node.has(name)) || node.children.some(({ tag }) => isPartOfFileset(tag));
    // Whatever an unknown folder holds, it is gone after this.
    const folderKind = folder && attempt(() => overlay.kind(folder));
    if (folder && !isPicking && folderKind !== "file") rehearsal.remove(folder);
    const own = folder && isPicking && known(folderKind) === "folder" ? [scannedMembers(node)] : [];
    const collections = node.children.filter(({ tag }) => !isPartOfFileset(tag));
    const nested = membersOfEach(collections, () => node.flag("quiet") || !node.flag("failonerror", true));
    deleteMembers(node, rehearsal, [...own, ...nested]);
  },
});
