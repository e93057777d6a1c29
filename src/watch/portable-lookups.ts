// A portable resolution sees the disk through git's ignore rules, so its lookups cannot be compared with the disk, and
// they leave out the rules. This gives the lookups on the disk itself that it rests on.

import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { pathAndAncestors, within } from "../common/paths.ts";
import type { Outcome } from "../pipeline/outcome.ts";
import type { FileSystem } from "../sources/file-system.ts";
import { Repository } from "../sources/git.ts";
import { type Lookup, Sources } from "../sources/sources.ts";
import { tryCall } from "../system/system-errors.ts";
import { isOnDisk } from "./changes.ts";

/** The files beside `.gitignore` that say what is ignored. The index is one, as a tracked file never is. */
function repositoryRules(repository: Repository): string[] {
  const home = process.env.HOME || homedir();
  const ownFolder = join(process.env.XDG_CONFIG_HOME || join(home, ".config"), "git");
  const named = repository.settings.get("core.excludesfile")?.replace(/^~(?=\/)/, () => home);
  return [
    ...["index", "info/exclude", "config"].map((name) => repository.gitPath(name)),
    named ? resolve(repository.root, named) : join(ownFolder, "ignore"),
    process.env.GIT_CONFIG_GLOBAL || join(home, ".gitconfig"),
    join(ownFolder, "config"),
  ];
}

/** Ask it about an outcome while `files` still remembers the state that the outcome was resolved in. */
export class PortableLookups {
  readonly #files: FileSystem;
  readonly #repositoryRules = new Map<string, { paths: string[]; stamp: string }>();

  constructor(files: FileSystem) {
    this.#files = files;
  }

  /** All that a build looked at, with what the view hid from it as the disk has it. */
  sourcesOf({ resolution, resolutions: [, portable] }: Outcome): Lookup[] {
    if (!portable) return resolution.lookups;
    const sources = new Sources(this.#files);
    const isFiltered = (lookup: Lookup): boolean => isOnDisk(lookup) && (lookup.how === "list" || !lookup.found);
    // A hidden folder shows once it has a file that is not ignored.
    for (const { path } of portable.lookups.filter(isFiltered))
      tryCall(() => sources.probe(path) === "folder" && sources.list(path));
    return [...resolution.lookups, ...portable.lookups.filter((each) => !isFiltered(each)), ...sources.lookups];
  }

  /** The files that decided what the view hid. */
  rulesOf({ build, resolutions: [, portable] }: Outcome): string[] {
    if (!portable) return [];
    const repository = Repository.around(build.folder);
    if (!repository) return pathAndAncestors(build.folder).map((folder) => join(folder, ".git", "HEAD"));
    const sources = new Sources(this.#files);
    const folders = new Set<string>();
    for (const { path } of portable.lookups.filter(isOnDisk)) {
      const folder = this.#files.stat(path)?.kind === "folder" ? path : dirname(path);
      for (const each of pathAndAncestors(folder)) folders.add(sources.peekRealPath(each));
      for (const each of pathAndAncestors(dirname(sources.peekRealPath(path)))) folders.add(each);
    }
    const inWorkTree = [...folders].filter((folder) => within(repository.root, folder) !== undefined);
    return [...inWorkTree.map((folder) => join(folder, ".gitignore")), ...this.#rulesIn(repository)];
  }

  /** Git is asked where they are only when its settings may have changed. */
  #rulesIn(repository: Repository): string[] {
    const stampOf = (paths: string[]): string =>
      paths.map((path) => path.endsWith("config") && this.#files.stat(path)?.stamp).join();
    const known = this.#repositoryRules.get(repository.root);
    if (known && known.stamp === stampOf(known.paths)) return known.paths;
    const paths = tryCall(() => repositoryRules(repository));
    if (paths) this.#repositoryRules.set(repository.root, { paths, stamp: stampOf(paths) });
    return paths ?? [];
  }
}

/** The rules as they are now. Git reads them for itself, so only a look from before it did can show a change. */
export function lookAtRules(paths: readonly string[], files: FileSystem): Map<string, Lookup> {
  const sources = new Sources(files);
  // Those that people edit are read, so that a save in progress is told from a rule that is gone.
  for (const path of paths) tryCall(() => (path.endsWith("index") ? sources.measure(path) : sources.read(path)));
  return new Map(sources.lookups.map((lookup) => [lookup.path, lookup]));
}
