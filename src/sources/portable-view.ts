import { join } from "node:path";
import { remembered } from "../common/collections.ts";
import { within } from "../common/paths.ts";
import { realPath } from "../system/links.ts";
import type { FileSystem } from "./file-system.ts";
import type { Repository } from "./git.ts";

/** What the last view of these files asked git about. A daemon asks much the same each time, and can do so at once. */
const lastAsked = new WeakMap<FileSystem, Set<string>>();

/** The files that every clone has: none that git ignores, and none outside `root`. */
export function portableView(files: FileSystem, root: string, repository: Repository | undefined): FileSystem {
  const realRoot = realPath(root, files);
  const isInside = (path: string): boolean => within(realRoot, path) !== undefined;
  let expected = [...(lastAsked.get(files) ?? [])].filter((path) => isInside(path) && files.stat(path));
  const asked = new Set<string>();
  lastAsked.set(files, asked);
  const isCloned = (path: string): boolean => {
    if (!repository) return true;
    asked.add(path);
    repository.askAboutIgnored(expected);
    expected = [];
    return repository.nameOf(path) !== undefined && !repository.ignores(path);
  };
  const folders = new Map<string, boolean>();

  /** Undefined if the way there takes an ignored link, or leaves the checkout, even to come back. */
  function sharedRealPath(path: string): string | undefined {
    const name = within(root, path);
    let hasEntered = false;
    let isShared = true;
    const real = realPath(name === undefined ? path : join(realRoot, name), files, (folder, entry) => {
      const step = join(folder, entry);
      if (!isInside(folder)) isShared &&= !hasEntered;
      else {
        hasEntered = true;
        isShared &&= files.readLink(step) === undefined || isCloned(step);
      }
    });
    return isShared && isInside(real) && isCloned(real) ? real : undefined;
  }

  /** Git makes a folder only for the files in it. */
  function holdsClonedFile(folder: string): boolean {
    return remembered(folders, folder, () => {
      const entries = files.list(folder);
      repository?.askAboutIgnored(entries.map(({ name }) => join(folder, name)));
      return entries.some(({ name, kind, isLink }) => {
        const path = join(folder, name);
        return isCloned(path) && (isLink || kind !== "folder" || holdsClonedFile(path));
      });
    });
  }

  function isShared(path: string, isFolder: boolean): boolean {
    const real = sharedRealPath(path);
    if (real === undefined) return false;
    return !isFolder || !repository || real === realRoot || holdsClonedFile(real);
  }

  return {
    stat(path) {
      const info = files.stat(path);
      return info && isShared(path, info.kind === "folder") ? info : undefined;
    },
    list(folder) {
      const entries = files.list(folder);
      repository?.askAboutIgnored(entries.map(({ name }) => join(folder, name)));
      // A link that leads nowhere here may lead to an ignored file in another clone.
      return entries.filter(({ name, kind }) => kind !== undefined && isShared(join(folder, name), kind === "folder"));
    },
    read: (path) => files.read(path),
    slice: (path, start, length) => files.slice(path, start, length),
    readLink(path) {
      const target = files.readLink(path);
      return target !== undefined && isInside(path) && !isCloned(path) ? undefined : target;
    },
  };
}
