import { join } from "node:path";
import { disk } from "../sources/file-system.ts";
import { entriesInFolder } from "../sources/peek.ts";

const QUIET_MS = 1000;
const LONGEST_WAIT_MS = 60_000;
const MOST_ENTRIES = 20_000;

/** The paths below a folder, the nearest first. */
function pathsBelow(folder: string): Set<string> {
  const found = new Set<string>();
  const folders = [folder];
  for (const current of folders) {
    if (found.size > MOST_ENTRIES) break;
    for (const { name, kind, isLink } of entriesInFolder(disk, current)) {
      found.add(join(current, name));
      if (kind === "folder" && !isLink && name !== ".git") folders.push(join(current, name));
    }
  }
  return found;
}

/**
 * Tells when a build tool has finished deleting around a lost output. To put the file back any sooner would make the
 * tool fail, on a folder that is no longer empty.
 */
export class QuietFolder {
  readonly #folder: string;
  readonly #startedAt = performance.now();
  #lastRemoval = this.#startedAt;
  #paths: Set<string> | undefined;

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** Looks again. */
  isQuiet(): boolean {
    const now = performance.now();
    const paths = pathsBelow(this.#folder);
    if (disk.stat(this.#folder)) paths.add(this.#folder);
    // The removal may have come while the folder was being listed.
    if ([...(this.#paths ?? [])].some((path) => !paths.has(path))) this.#lastRemoval = performance.now();
    this.#paths = paths;
    return now - this.#lastRemoval >= QUIET_MS || now - this.#startedAt >= LONGEST_WAIT_MS;
  }
}
