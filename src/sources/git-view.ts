import type { Buffer } from "node:buffer";
import { join, posix } from "node:path";
import { remembered } from "../common/collections.ts";
import { realPath } from "../system/links.ts";
import { disk, type FileInfo, type FileSystem, type FolderEntry } from "./file-system.ts";
import type { GitEntry, GitTree, Repository } from "./git.ts";
import { GitBlobs } from "./git-blobs.ts";

/** What LFS and git-crypt store in place of a file. Their filters are programs, so the disk's copy is read instead. */
const STAND_IN = /^(version https:\/\/git-lfs|\0GITCRYPT\0)/;
const EMPTY_BLOB = /^(e69de29bb2d1d643|473a0f4c3be8a936)/;

/** The files as a checkout of `tree` on this machine would have them: tracked ones from git, ignored ones from the disk. */
export class GitView implements FileSystem {
  readonly #repository: Repository;
  readonly #tree: GitTree;
  readonly #blobs: GitBlobs;
  readonly #links = new Map<string, string | undefined>();
  readonly #places = new Map<string, { real: string; name: string | undefined }>();
  #folders: Map<string, Set<string>> | undefined;

  constructor(repository: Repository, tree: GitTree, blobs = new GitBlobs(repository)) {
    this.#blobs = blobs;
    this.#repository = repository;
    this.#tree = tree;
  }

  /** The view of another revision, which shares what this one has read. */
  at(tree: GitTree): GitView {
    return new GitView(this.#repository, tree, this.#blobs);
  }

  /** The tracked files that another view lacks, or has with other content. Those that `willRead` picks are read at once. */
  changedSince(other: GitView | undefined, willRead: (path: string) => boolean = () => false): string[] {
    const pathOf = ([name]: [string, GitEntry]): string => join(this.#repository.root, name);
    const changed = [...this.#tree].filter(
      ([name, { id, kind }]) => kind === "file" && (!other || other.#tree.get(name)?.id !== id),
    );
    this.#blobs.readBatch(changed.filter((each) => willRead(pathOf(each))));
    return changed.map(pathOf);
  }

  /** Whether the disk has a file here that is neither in the tree nor ignored. */
  hides(path: string): boolean {
    return disk.stat(path)?.kind === "file" && !this.stat(path);
  }

  /** Whether the file is one of the tree's, and not this machine's own. */
  tracks(path: string): boolean {
    const { name } = this.#locate(path);
    return name !== undefined && this.#entry(name) !== undefined;
  }

  stat(path: string): FileInfo | undefined {
    const { real, name } = this.#locate(path);
    const onDisk = disk.stat(real);
    if (name === undefined) return onDisk;
    const entry = this.#entry(name);
    const modified = onDisk?.modified ?? 0;
    if (entry?.kind === "link") return { kind: "loop", size: 0, modified };
    if (entry) {
      const bytes = (): Uint8Array => this.read(real);
      return {
        kind: "file",
        modified,
        get size() {
          return bytes().length;
        },
      };
    }
    if (name === "" || this.#children(name)) return { kind: "folder", size: onDisk?.size ?? 0, modified };
    if (!onDisk || this.#repository.ignores(real)) return onDisk;
    // Git does not track folders: one stays unless all that it holds is hidden.
    return onDisk.kind === "folder" && (disk.list(real).length === 0 || this.list(real).length > 0)
      ? onDisk
      : undefined;
  }

  read(path: string): Uint8Array {
    const { real, name } = this.#locate(path);
    return this.#blob(name) ?? disk.read(real);
  }

  slice(path: string, start: number, length: number): Uint8Array {
    const { real, name } = this.#locate(path);
    return this.#blob(name)?.subarray(start, start + length) ?? disk.slice(real, start, length);
  }

  list(path: string): FolderEntry[] {
    const { real, name } = this.#locate(path);
    const onDisk = disk.stat(real)?.kind === "folder" ? disk.list(real) : [];
    if (name === undefined) return onDisk;
    const tracked = this.#children(name);
    if (!tracked && name !== "" && this.#repository.ignores(real)) return onDisk;
    const isTracked = (child: string): boolean | undefined =>
      tracked?.has(child) || tracked?.has(posix.basename(this.#repository.nameOf(join(real, child), this.#tree) ?? ""));
    const untracked = onDisk.map((entry) => entry.name).filter((child) => !isTracked(child));
    // One question for the whole folder; `stat` then finds each answer remembered.
    this.#repository.askAboutIgnored(untracked.map((child) => join(real, child)));
    return [...(tracked ?? []), ...untracked].flatMap((child) => {
      const kind =
        this.#tree.get(posix.join(name, child))?.kind === "file" ? "file" : this.stat(join(real, child))?.kind;
      return kind ? [{ name: child, kind, isLink: this.readLink(join(real, child)) !== undefined }] : [];
    });
  }

  readLink(path: string): string | undefined {
    return remembered(this.#links, path, () => this.#readLink(path));
  }

  #readLink(path: string): string | undefined {
    const name = this.#repository.nameOf(path, this.#tree);
    const entry = name === undefined ? undefined : this.#tree.get(name);
    if (entry) return entry.kind === "link" ? this.#blobs.linkTarget(entry) : undefined;
    if (name !== undefined && this.#children(name)) return undefined;
    const target = disk.readLink(path);
    const isOwn = target === undefined || name === undefined || this.#isForeign(name) || this.#repository.ignores(path);
    return isOwn ? target : undefined;
  }

  /** `name` is undefined where the disk decides. */
  #locate(path: string): { real: string; name: string | undefined } {
    return remembered(this.#places, path, () => {
      const real = realPath(path, this);
      const name = this.#repository.nameOf(real, this.#tree);
      return { real, name: name === undefined || this.#isForeign(name) ? undefined : name };
    });
  }

  /** Submodules and half-merged files have no one content in the tree. */
  #isForeign(name: string): boolean {
    for (let above = name; above !== "."; above = posix.dirname(above)) {
      const kind = (this.#tree.get(above) ?? this.#repository.index().get(above))?.kind;
      if (kind === "submodule" || (kind === "unmerged" && this.#tree.has(above))) return true;
    }
    return false;
  }

  #entry(name: string): GitEntry | undefined {
    const entry = this.#tree.get(name);
    const mayBeIntent = entry && EMPTY_BLOB.test(entry.id) && this.#tree === this.#repository.index();
    return mayBeIntent && this.#repository.isIntentOnly(name) ? undefined : entry;
  }

  #blob(name: string | undefined): Buffer | undefined {
    const bytes = name !== undefined && this.#tree.has(name) ? this.#blobs.read(name, this.#tree) : undefined;
    return bytes && !STAND_IN.test(bytes.toString("latin1", 0, 32)) ? bytes : undefined;
  }

  #children(folder: string): Set<string> | undefined {
    this.#folders ??= foldersIn(this.#tree);
    return this.#folders.get(folder);
  }
}

/** The names in each folder of a tree. */
function foldersIn(tree: GitTree): Map<string, Set<string>> {
  const folders = new Map<string, Set<string>>();
  const enter = (name: string): void => {
    const slash = name.lastIndexOf("/");
    const parent = name.slice(0, Math.max(0, slash));
    if (slash >= 0 && !folders.has(parent)) enter(parent);
    remembered(folders, parent, () => new Set()).add(name.slice(slash + 1));
  };
  for (const name of tree.keys()) enter(name);
  return folders;
}
