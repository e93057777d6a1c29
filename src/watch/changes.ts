// Compares what a resolution saw with what the disk holds now, to tell a change from noise and a save in progress.

import { Buffer } from "node:buffer";
import { join } from "node:path";
import { limitFor } from "../diagnostics/limits.ts";
import { disk, type FileSystem, type FolderEntry } from "../sources/file-system.ts";
import type { Lookup } from "../sources/sources.ts";
import { isTemporaryName } from "../system/atomic-write.ts";
import { realPath } from "../system/links.ts";
import { isBeingWritten } from "../system/proc.ts";
import { tryCall } from "../system/system-errors.ts";

type DiskLookup = Exclude<Lookup, { how: "url" | "program" }>;

export const isOnDisk = (lookup: Lookup): lookup is DiskLookup => lookup.how !== "url" && lookup.how !== "program";

/** Paths whose coming and going is antenv's own doing. */
export type IsOwn = (path: string) => boolean;

function namesIn(folder: string, entries: FolderEntry[], isOwn: IsOwn): string[] {
  return entries
    .filter(({ name }) => !isTemporaryName(name) && !isOwn(join(folder, name)))
    .map(({ name, kind }) => `${name}/${kind}`)
    .sort();
}

/** Files are compared by content, as a rewrite can keep both size and time. Throws if the path cannot be read. */
function differs({ how, path, found, seen }: DiskLookup, isOwn: IsOwn, files: FileSystem): boolean {
  if (path === "/dev/null" || (how !== "read" && how !== "list" && isOwn(path))) return false;
  const info = files.stat(path);
  if (how === "list") {
    if (info?.kind !== "folder" || !found) return found !== (info?.kind === "folder");
    const now = namesIn(path, files.list(path), isOwn);
    return !seen || namesIn(path, seen, isOwn).join("/") !== now.join("/");
  }
  if (!info || !found) return found !== (info !== undefined);
  if (how === "read") {
    const bytes = info.kind === "file" && info.size <= limitFor("file size") ? files.read(path) : undefined;
    return bytes && seen ? Buffer.compare(bytes, seen) !== 0 : bytes !== seen;
  }
  return seen?.kind !== info.kind || (how !== "probe" && seen.stamp !== info.stamp);
}

/** Whether asking the disk again would give any other answer. */
export function hasChanged(lookups: readonly Lookup[], isOwn: IsOwn, files: FileSystem): boolean {
  // A path that cannot be read now has changed only if it could be then.
  return lookups.filter(isOnDisk).some((each) => tryCall(() => differs(each, isOwn, files)) ?? each.seen !== undefined);
}

const LINE_FEED = 10;

/** Whether a file is empty, breaks off in a line, or has shrunk while its writer is still at it. */
function isCutShort(path: string, before: Uint8Array, after: Uint8Array): boolean {
  if (after.length >= before.length) return false;
  const lostLineEnd = before.at(-1) === LINE_FEED && after.at(-1) !== LINE_FEED;
  return after.length === 0 || lostLineEnd || isBeingWritten(realPath(path, disk));
}

function hasLost(before: Lookup, after: Lookup, isOwn: IsOwn): boolean {
  if (!before.seen || !after.seen) return before.seen !== undefined && !isOwn(after.path);
  if (before.how === "read" && after.how === "read") return isCutShort(after.path, before.seen, after.seen);
  if (before.how === "archive" && after.how === "archive") return after.seen.size < before.seen.size;
  if (before.how !== "list" || after.how !== "list") return false;
  const names = new Set(namesIn(after.path, after.seen, isOwn));
  return namesIn(after.path, before.seen, isOwn).some((name) => !names.has(name));
}

/** Short of a second, so that the edit is out within one. */
const SAVE_WAIT_MS = 900;

/** Holds a result back while a source has vanished, emptied or been cut short, as it is midway through a save. */
export class SaveGuard {
  readonly #longestMs: number;
  /** The lookups of the last state that was taken as fully saved. */
  #saved = new Map<string, Lookup>();
  #since: number | undefined;

  constructor(debounceMs: number) {
    this.#longestMs = Math.max(SAVE_WAIT_MS, 2 * debounceMs);
  }

  /** Whether a source was lost in the last lookups that `waitFor` was asked about. */
  get sawLoss(): boolean {
    return this.#since !== undefined;
  }

  /** How much longer to wait, in milliseconds. The wait runs from the first loss, however often the file is written. */
  waitFor(lookups: readonly Lookup[], isOwn: IsOwn): number {
    const isUnfinished = lookups.some((lookup) => {
      const before = this.#saved.get(lookup.how + lookup.path);
      return before && isOnDisk(lookup) && hasLost(before, lookup, isOwn);
    });
    this.#since = isUnfinished ? (this.#since ?? performance.now()) : undefined;
    return this.#since === undefined ? 0 : this.#since + this.#longestMs - performance.now();
  }

  /** An evaluation that failed did not get to all sources, so what is known of the others stays. */
  acceptAsSaved(lookups: readonly Lookup[], isWhole: boolean): void {
    if (isWhole) this.#saved = new Map();
    for (const lookup of lookups) this.#saved.set(lookup.how + lookup.path, lookup);
    this.#since = undefined;
  }
}
