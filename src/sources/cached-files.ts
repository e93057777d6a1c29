import { remembered } from "../common/collections.ts";
import type { FileInfo, FileSystem, FolderEntry } from "./file-system.ts";

/**
 * Answers each question about a path once, so that many builds share one read of a common file. Bytes that have not
 * changed stay the same object even after `forget`, which is how the parsers know that they have seen them.
 */
export class CachedFiles implements FileSystem {
  readonly #files: FileSystem;
  readonly #stats = new Map<string, FileInfo | undefined>();
  readonly #lists = new Map<string, FolderEntry[]>();
  readonly #links = new Map<string, string | undefined>();
  readonly #bytes = new Map<string, Uint8Array>();
  /** The paths that were read since `forget`. */
  readonly #current = new Set<string>();

  constructor(files: FileSystem) {
    this.#files = files;
  }

  /** From now on, the answers are asked for anew. */
  forget(): void {
    this.#stats.clear();
    this.#lists.clear();
    this.#links.clear();
    this.#current.clear();
  }

  stat(path: string): FileInfo | undefined {
    const info = remembered(this.#stats, path, () => this.#files.stat(path));
    if (!info) this.#bytes.delete(path);
    return info;
  }

  read(path: string): Uint8Array {
    const before = this.#bytes.get(path);
    if (before && this.#current.has(path)) return before;
    const fresh = this.#files.read(path);
    const bytes = before && Buffer.compare(before, fresh) === 0 ? before : fresh;
    this.#bytes.set(path, bytes);
    this.#current.add(path);
    return bytes;
  }

  list(path: string): FolderEntry[] {
    return remembered(this.#lists, path, () => this.#files.list(path));
  }

  slice(path: string, start: number, length: number): Uint8Array {
    return this.#files.slice(path, start, length);
  }

  readLink(path: string): string | undefined {
    return remembered(this.#links, path, () => this.#files.readLink(path));
  }
}
