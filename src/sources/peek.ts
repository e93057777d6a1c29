// Looks at files for advice only: nothing here fails, and nothing is watched.

import { decodeText } from "../syntax/decode.ts";
import { parseProperties } from "../syntax/properties.ts";
import { tryCall } from "../system/system-errors.ts";
import type { FileSystem, FolderEntry } from "./file-system.ts";

const LARGEST_FILE = 2 ** 20;

/** Empty if there is no such folder, and undefined if it cannot be listed. */
export function tryListing(files: FileSystem, folder: string): FolderEntry[] | undefined {
  const entries = tryCall(() => (files.stat(folder)?.kind === "folder" ? files.list(folder) : []));
  return entries?.sort((a, b) => (a.name < b.name ? -1 : 1));
}

export const entriesInFolder = (files: FileSystem, folder: string): FolderEntry[] => tryListing(files, folder) ?? [];

/** Empty for a file that is missing, unreadable or large. */
export function peek(files: FileSystem, path: string): string {
  const info = tryCall(() => files.stat(path));
  const read = (): string => decodeText(files.read(path), "auto", { path, syntax: "properties" }).text;
  return tryCall(() => (info?.kind === "file" && info.size <= LARGEST_FILE ? read() : "")) ?? "";
}

export function keysInFile(files: FileSystem, path: string): string[] {
  return parseProperties({ path, text: peek(files, path), syntax: "properties" }, () => {}).map(({ name }) => name);
}
