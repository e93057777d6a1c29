import { Refusal } from "../diagnostics/diagnostic.ts";
import { enforce } from "../diagnostics/limits.ts";
import { pathKey, realPath } from "../system/links.ts";
import type { ProgramCall, ProgramResult } from "../system/program.ts";
import { describeSystemError } from "../system/system-errors.ts";
import type { FileInfo, FileSystem, FolderEntry } from "./file-system.ts";
import { Jar } from "./jar.ts";
import type { UrlAccess, UrlAnswer } from "./url-loader.ts";

/** What each way of asking sees. `probe` asks what is there; `measure` also its size and time; `archive` reads parts of it. */
interface Answers {
  read: Uint8Array;
  probe: FileInfo;
  measure: FileInfo;
  archive: FileInfo;
  list: FolderEntry[];
  url: Uint8Array;
  program: undefined;
}

/** One thing that a resolution asked the outside, and the answer, so that a watcher can ask again and compare. */
export type Lookup<How extends keyof Answers = keyof Answers> = {
  [Each in How]: { how: Each; path: string; found: boolean; seen: Answers[Each] | undefined };
}[How];

/**
 * The evaluator is synchronous, which keeps it fast and plain. When it needs a URL or a program it throws this;
 * the caller awaits `work` and evaluates again, with every answer so far remembered.
 */
export class PendingAnswer {
  readonly work: () => Promise<void>;

  constructor(work: () => Promise<void>) {
    this.work = work;
  }
}

export const urlsAmong = (lookups: readonly Lookup[]): string[] =>
  lookups.filter(({ how }) => how === "url").map(({ path }) => path);

const NOT_A_FILE = {
  folder: ["is a folder, not a file", "Name a file inside it."],
  special: [
    "is a pipe, socket or device, and only regular files are read",
    "Save its content to a file, and name that.",
  ],
  loop: ["is a loop of symbolic links, past the link depth limit of 40", "Point the link at a real file."],
} as const;

function unreadable(path: string, thrown: unknown): Refusal {
  if (thrown instanceof Refusal) return thrown;
  return new Refusal(
    "unreadable-source",
    `cannot read ${path}: ${describeSystemError(thrown)}`,
    "Check the file and its permissions.",
  );
}

/** The one door to the outside. It records every read, probe and listing, found or not. */
export class Sources {
  readonly #files: FileSystem;
  readonly #urls: UrlAccess | undefined;
  readonly #lookups = new Map<string, Lookup>();
  readonly #jars = new Map<string, Jar | undefined>();
  readonly #programs = new Map<string, ProgramResult>();

  /** Files that antenv writes in the build's place. They seem as old as can be, so that no step takes them for up to date. */
  readonly #ownOutputs = new Set<string>();

  constructor(files: FileSystem, urls?: UrlAccess) {
    this.#files = files;
    this.#urls = urls;
  }

  addOwnOutput(path: string): void {
    this.#ownOutputs.add(pathKey(this.peekRealPath(path)));
  }

  isOwnOutput(path: string): boolean {
    return this.#ownOutputs.size > 0 && this.#ownOutputs.has(pathKey(this.peekRealPath(path)));
  }

  get lookups(): Lookup[] {
    return [...this.#lookups.values()];
  }

  #record(how: Lookup["how"], path: string, seen: Lookup["seen"], found = seen !== undefined): void {
    this.#lookups.set(`${how} ${path}`, { how, path, found, seen } as Lookup);
  }

  /** Asks once, so that one resolution sees one state of each path. */
  #ask<T extends Lookup["seen"]>(how: Lookup["how"], path: string, look: () => T): T {
    const before = this.#lookups.get(`${how} ${path}`);
    if (before && (before.seen !== undefined || !before.found)) return before.seen as T;
    try {
      const seen = look();
      this.#record(how, path, seen);
      return seen;
    } catch (thrown) {
      this.#record(how, path, undefined, true);
      throw unreadable(path, thrown);
    }
  }

  #stat(how: Lookup["how"], path: string): FileInfo | undefined {
    const info = this.#ask(how, path, () => this.#files.stat(path));
    return info?.kind === "loop" ? undefined : info;
  }

  /** A file's bytes, or undefined if there is no such file. */
  read(path: string): Uint8Array | undefined {
    return this.#ask("read", path, () => {
      const info = this.#files.stat(path);
      if (!info) return undefined;
      if (path === "/dev/null") return new Uint8Array();
      if (info.kind !== "file") {
        const [cause, remedy] = NOT_A_FILE[info.kind];
        throw new Refusal("unreadable-source", `the source ${path} ${cause}`, remedy);
      }
      enforce("file size", info.size, `the file ${path}`);
      return this.#files.read(path);
    });
  }

  probe(path: string): FileInfo["kind"] | undefined {
    return this.#stat("probe", path)?.kind;
  }

  /** Unlike `probe`, which answers as Java does, this counts a loop of links, so that reading it can say what is wrong. */
  exists(path: string): boolean {
    return this.#ask("probe", path, () => this.#files.stat(path)) !== undefined;
  }

  measure(path: string): FileInfo | undefined {
    const info = this.#stat("measure", path);
    return info && this.isOwnOutput(path) ? { ...info, modified: 0 } : info;
  }

  /** A folder's entries in Java's string order, or undefined if there is no such folder. */
  list(path: string): FolderEntry[] | undefined {
    return this.#ask("list", path, () =>
      this.#files.stat(path)?.kind === "folder"
        ? this.#files.list(path).sort((a, b) => (a.name < b.name ? -1 : 1))
        : undefined,
    );
  }

  realPath(path: string): string {
    this.probe(path);
    return realPath(path, this.#files);
  }

  /** Follows links without recording anything, for a path that may never be looked at. */
  peekRealPath(path: string): string {
    return realPath(path, this.#files);
  }

  /** Part of a file that is too large to read whole. Undefined if there is no such file. */
  slice(path: string, start: number, length: number): Uint8Array | undefined {
    if (this.#stat("archive", path)?.kind !== "file") return undefined;
    try {
      return this.#files.slice(path, start, length);
    } catch (thrown) {
      throw unreadable(path, thrown);
    }
  }

  /** Undefined if the path is not a zip archive. */
  jar(path: string): Jar | undefined {
    if (!this.#jars.has(path)) {
      const info = this.#stat("archive", path);
      const slice = (start: number, length: number): Uint8Array => this.slice(path, start, length) as Uint8Array;
      this.#jars.set(path, info?.kind === "file" ? Jar.open(path, info.size, slice) : undefined);
    }
    return this.#jars.get(path);
  }

  url(url: string): UrlAnswer {
    const urls = this.#urls;
    if (!urls) throw new Error("these sources were opened without a way to URLs");
    const answer = urls.known(url);
    if (!answer) throw new PendingAnswer(() => urls.load(url));
    this.#record("url", url, answer.body);
    return answer;
  }

  program(call: ProgramCall): ProgramResult {
    const key = JSON.stringify(call);
    const result = this.#programs.get(key);
    this.#record("program", call.program, undefined, true);
    if (result) return result;
    throw new PendingAnswer(async () => {
      const { runProgram } = await import("../system/program.ts");
      this.#programs.set(key, await runProgram(call));
    });
  }
}
