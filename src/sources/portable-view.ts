import { join } from "node:path";
import { within } from "../common/paths.ts";
import { realPath } from "../system/links.ts";
import type { FileSystem } from "./file-system.ts";
import type { Repository } from "./git.ts";

/** The files that every clone has: none that git ignores, and none outside `root`. */
export function portableView(files: FileSystem, root: string, repository: Repository | undefined): FileSystem {
  const realRoot = realPath(root, files);
  const isShared = (path: string): boolean => {
    const real = realPath(path, files);
    if (within(realRoot, real) === undefined) return false;
    return !repository || (repository.nameOf(real) !== undefined && !repository.ignores(path));
  };
  return {
    stat(path) {
      const info = files.stat(path);
      return info && isShared(path) ? info : undefined;
    },
    list(folder) {
      const entries = files.list(folder);
      repository?.askAboutIgnored(entries.map(({ name }) => join(folder, name)));
      return entries.filter(({ name }) => isShared(join(folder, name)));
    },
    read: (path) => files.read(path),
    slice: (path, start, length) => files.slice(path, start, length),
    readLink: (path) => files.readLink(path),
  };
}
