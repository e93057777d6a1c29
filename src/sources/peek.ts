// Looks at files for advice only: nothing here fails, and nothing is watched.

import { decodeText } from "../syntax/decode.ts";
import { parseProperties } from "../syntax/properties.ts";
import type { FileSystem, FolderEntry } from "./file-system.ts";

const LARGEST_FILE = 2 ** 20;

export function entriesInFolder(files: FileSystem, folder: string): FolderEntry[] {
  try {
    return files.stat(folder)?.kind === "folder" ? files.list(folder).sort((a, b) => (a.name < b.name ? -1 : 1)) : [];
  } catch {
    return [];
  }
}

/** Empty for a file that is missing, unreadable or large. */
export function peek(files: FileSystem, path: string): string {
  try {
    const info = files.stat(path);
    if (info?.kind !== "file" || info.size > LARGEST_FILE) return "";
    return decodeText(files.read(path), "auto", { path, syntax: "properties" }).text;
  } catch {
    return "";
  }
}

export function keysInFile(files: FileSystem, path: string): string[] {
  return parseProperties({ path, text: peek(files, path), syntax: "properties" }, () => {}).map(({ name }) => name);
}
