// Reads tracked files as a checkout would write them: with their line ends, `ident` and `working-tree-encoding`.
// Git does the converting. Filter programs are switched off for it, as reading a build may start none.

import { Buffer } from "node:buffer";
import { posix } from "node:path";
import { addToGroup, remembered } from "../common/collections.ts";
import type { GitEntry, GitTree, Repository } from "./git.ts";
import type { GitAnswer } from "./git-command.ts";

/** Modules keep like files at like depths, and starting git costs more than reading a few hundred small files. */
const BATCHED_EXTENSIONS = [".xml", ".properties", ".json"];
const LARGEST_BATCH = 400;
/** Once this many small files of another kind were read from one folder, a fileset is likely to want the rest. */
const READS_BEFORE_BATCH = 3;
const SMALL_BYTES = 64 * 1024;

type Wanted = [name: string, entry: GitEntry];

const batchKey = (name: string): string => `${name.split("/").length} ${posix.extname(name)}`;

/** One repository's blobs. The views of several revisions share it, so a file that they share is read and parsed once. */
export class GitBlobs {
  readonly #repository: Repository;
  readonly #bytes = new Map<string, Buffer>();
  readonly #batches = new Map<GitTree, Map<string, Wanted[]>>();
  readonly #smallReads = new Map<string, number>();

  constructor(repository: Repository) {
    this.#repository = repository;
  }

  linkTarget({ id }: GitEntry): string {
    return remembered(this.#bytes, id, () => this.#single(["blob", id], "a link")).toString();
  }

  read(name: string, tree: GitTree): Buffer {
    const { id } = tree.get(name) as GitEntry;
    const key = `${id} ${name}`;
    if (!this.#bytes.has(key)) this.readBatch(this.#takeLikeFiles(name, tree));
    return remembered(this.#bytes, key, () => {
      const bytes = this.#single(["--filters", `--path=${name}`, id], name);
      if (bytes.length <= SMALL_BYTES) this.#readNeighbours(name, tree);
      return bytes;
    });
  }

  #readNeighbours(name: string, tree: GitTree): void {
    const kindOf = (path: string): string => `${posix.dirname(path)}\0${posix.extname(path)}`;
    const count = (this.#smallReads.get(kindOf(name)) ?? 0) + 1;
    this.#smallReads.set(kindOf(name), count);
    if (count !== READS_BEFORE_BATCH) return;
    const neighbours = [...tree].filter(([each, { kind }]) => kind === "file" && kindOf(each) === kindOf(name));
    this.readBatch(this.#smallAmong(neighbours.slice(0, LARGEST_BATCH)));
  }

  #smallAmong(files: Wanted[]): Wanted[] {
    // To ask for a size there would fetch the file.
    if (this.#repository.isPartialClone) return [];
    const ids = files.map(([, { id }]) => `${id}\n`).join("");
    const sizes = this.#catFile(["--batch-check=%(objectsize)"], ids).output.toString().split("\n");
    return files.filter((_, index) => Number.parseInt(sizes[index] ?? "", 10) <= SMALL_BYTES);
  }

  #takeLikeFiles(name: string, tree: GitTree): Wanted[] {
    const batches = remembered(this.#batches, tree, () => {
      const groups = new Map<string, Wanted[]>();
      for (const [each, entry] of tree) {
        const isBatched = entry.kind === "file" && BATCHED_EXTENSIONS.some((extension) => each.endsWith(extension));
        if (isBatched) addToGroup(groups, batchKey(each), [each, entry]);
      }
      return groups;
    });
    const like = (batches.get(batchKey(name)) ?? []).filter(([each, { id }]) => !this.#bytes.has(`${id} ${each}`));
    if (like.length <= LARGEST_BATCH) return batches.delete(batchKey(name)) ? like : [];
    return like.filter(([each]) => posix.basename(each) === posix.basename(name));
  }

  #catFile(args: string[], input?: string): GitAnswer {
    const drivers = [...this.#repository.settings.keys()].flatMap(
      (name) => /^(filter\..+)\.\w+$/.exec(name)?.[1] ?? [],
    );
    const off = [...new Set(drivers)].flatMap((driver) => [
      `${driver}.smudge=`,
      `${driver}.process=`,
      `${driver}.required=false`,
    ]);
    return this.#repository.run([...off.flatMap((setting) => ["-c", setting]), "cat-file", ...args], input);
  }

  #single(args: string[], what: string): Buffer {
    const answer = this.#catFile(args);
    if (answer.status === 0) return answer.output;
    throw this.#repository.failure(`git cannot read ${what}`, answer);
  }

  /** Reads many files with one start of git. Any that it cannot read are left for `read` to report. */
  readBatch(asked: Wanted[]): void {
    const wanted = asked.filter(([name]) => !/^\s|[\r\n]/.test(name));
    if (wanted.length < 2 || this.#repository.isPartialClone) return;
    // The size that git prints is that before converting, so a mark that no file holds parts the files instead.
    const mark = `antenv-${Math.random()}-${Math.random()}`;
    const keys = wanted.map(([name, { id }]) => `${id} ${name}`);
    const { status, output } = this.#catFile([`--batch=${mark}`, "--filters", "--buffer"], `${keys.join("\n")}\n`);
    const [, ...files] = output.toString("latin1").split(`${mark}\n`);
    if (status !== 0 || files.length !== keys.length) return;
    for (const [index, text] of files.entries())
      this.#bytes.set(keys[index] as string, Buffer.from(text.slice(0, -1), "latin1"));
  }
}
