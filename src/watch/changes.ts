// Compares what a resolution saw with what the disk holds now, to tell a change from noise and a save in progress.

import { Buffer } from "node:buffer";
import { join } from "node:path";
import { limitFor } from "../diagnostics/limits.ts";
import { disk, type FileInfo, type FolderEntry } from "../sources/file-system.ts";
import type { Lookup } from "../sources/sources.ts";
import { asBuffer } from "../syntax/decode.ts";
import { isTemporaryName } from "../system/atomic-write.ts";

export const isOnDisk = ({ how }: Lookup): boolean => how !== "url" && how !== "program";

/** Paths whose coming and going is antenv's own doing. */
type IsOwn = (path: string) => boolean;

function namesIn(folder: string, entries: FolderEntry[], isOwn: IsOwn): string[] {
  return entries
    .filter(({ name }) => !isTemporaryName(name) && !isOwn(join(folder, name)))
    .map(({ name, kind }) => `${name}/${kind}`)
    .sort();
}

/** Files are compared by content, as a rewrite can keep both size and time. Throws if the path cannot be read. */
function differs({ how, path, found, seen }: Lookup, isOwn: IsOwn): boolean {
  if (path === "/dev/null" || (how !== "read" && how !== "list" && isOwn(path))) return false;
  const info = disk.stat(path);
  if (how === "list") {
    if (info?.kind !== "folder" || !found) return found !== (info?.kind === "folder");
    const now = namesIn(path, disk.list(path), isOwn);
    return !seen || namesIn(path, seen as FolderEntry[], isOwn).join("/") !== now.join("/");
  }
  if (!info || !found) return found !== (info !== undefined);
  if (how === "read") {
    const bytes = info.kind === "file" && info.size <= limitFor("file size") ? disk.read(path) : undefined;
    return bytes && seen ? Buffer.compare(bytes, seen as Uint8Array) !== 0 : bytes !== seen;
  }
  const before = seen as FileInfo | undefined;
  return before?.kind !== info.kind || (how !== "probe" && before.stamp !== info.stamp);
}

/** Whether asking the disk again would give any other answer. */
export function hasChanged(lookups: readonly Lookup[], isOwn: IsOwn): boolean {
  return lookups.filter(isOnDisk).some((each) => {
    try {
      return differs(each, isOwn);
    } catch {
      return each.seen !== undefined;
    }
  });
}

/** Whether a file lost its end: its final line break, or the key or tag that its last line began with. */
function isCutShort(before: Buffer, after: Buffer): boolean {
  if (after.length >= before.length) return false;
  const lastLine =
    before
      .toString("latin1", Math.max(0, before.length - 4096))
      .trimEnd()
      .split("\n")
      .at(-1) ?? "";
  const lostBreak = before.at(-1) === 10 && after.at(-1) !== 10;
  return (
    after.length === 0 ||
    lostBreak ||
    before.subarray(0, after.length).equals(after) ||
    !after.includes(lastLine.split(/[=:]/)[0] as string, 0, "latin1")
  );
}

function hasLost(before: Lookup, after: Lookup, isOwn: IsOwn): boolean {
  if (!before.seen || !after.seen) return before.seen !== undefined && !isOwn(after.path);
  if (after.how === "read") return isCutShort(asBuffer(before.seen as Uint8Array), asBuffer(after.seen as Uint8Array));
  if (after.how === "archive") return (after.seen as FileInfo).size < (before.seen as FileInfo).size;
  if (after.how !== "list") return false;
  const names = new Set(namesIn(after.path, after.seen as FolderEntry[], isOwn));
  return namesIn(after.path, before.seen as FolderEntry[], isOwn).some((name) => !names.has(name));
}

/**
 * Describes the sources that have vanished, emptied or lost their end since `before`, as they do midway through a save.
 * It is empty if there are none, and changes whenever one of them is written again.
 */
export function unfinishedSaves(before: readonly Lookup[], after: readonly Lookup[], isOwn: IsOwn): string {
  const earlier = new Map(before.map((each) => [each.how + each.path, each]));
  const lost = after.filter((each) => {
    const old = earlier.get(each.how + each.path);
    return old && isOnDisk(each) && hasLost(old, each, isOwn);
  });
  return lost.map(({ how, path }) => `${path} ${how === "list" ? "" : disk.stat(path)?.stamp}`).join("\n");
}
