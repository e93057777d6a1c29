import { Buffer } from "node:buffer";
import { closeSync, lstatSync, openSync, readdirSync, readFileSync, readlinkSync, readSync, statSync } from "node:fs";
import { join } from "node:path";
import { errorCode, tryCall } from "../system/system-errors.ts";

/** `special` is a pipe, socket or device; `loop` is a link that never ends in a file. */
export type FileKind = "file" | "folder" | "special" | "loop";

export interface FileInfo {
  kind: FileKind;
  readonly size: number;
  /** In milliseconds since the epoch. */
  modified: number;
  /** Changes with every write, even one that puts size and time back. */
  stamp?: string;
}

export interface FolderEntry {
  name: string;
  /** Of a link's target; undefined if there is none. */
  kind: FileKind | undefined;
  isLink: boolean;
}

/** What a resolution reads from: the disk, or git's view of it. Paths are absolute. */
export interface FileSystem {
  stat(path: string): FileInfo | undefined;
  read(path: string): Uint8Array;
  slice(path: string, start: number, length: number): Uint8Array;
  list(path: string): FolderEntry[];
  /** Undefined for anything but a symbolic link. */
  readLink(path: string): string | undefined;
}

export const disk: FileSystem = {
  stat(path) {
    try {
      const info = statSync(path, { throwIfNoEntry: false });
      if (!info) return undefined;
      const kind = info.isFile() ? "file" : info.isDirectory() ? "folder" : "special";
      return {
        kind,
        size: info.size,
        modified: Math.floor(info.mtimeMs),
        stamp: `${info.ino} ${info.size} ${info.mtimeMs} ${info.ctimeMs}`,
      };
    } catch (thrown) {
      // Deno's refusal has no code, and must not pass for a missing file.
      if (errorCode(thrown) === undefined) throw thrown;
      return errorCode(thrown) === "ELOOP" ? { kind: "loop", size: 0, modified: 0 } : undefined;
    }
  },

  read(path) {
    // Bun's readFileSync fills a buffer of its own, and copies that. It is left the files whose size does not hold.
    const info = statSync(path);
    const bytes = info.isFile() ? disk.slice(path, 0, info.size + 1) : undefined;
    return bytes?.length === info.size ? bytes : readFileSync(path);
  },

  slice(path, start, length) {
    const descriptor = openSync(path, "r");
    try {
      const bytes = Buffer.alloc(length);
      return bytes.subarray(0, readSync(descriptor, bytes, 0, length, start));
    } finally {
      closeSync(descriptor);
    }
  },

  list: (path) =>
    readdirSync(path, { withFileTypes: true }).map((entry) => ({
      name: entry.name,
      kind: entry.isFile() ? "file" : entry.isDirectory() ? "folder" : disk.stat(join(path, entry.name))?.kind,
      isLink: entry.isSymbolicLink(),
    })),

  readLink: (path) =>
    tryCall(() => (lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ? readlinkSync(path) : undefined)),
};
