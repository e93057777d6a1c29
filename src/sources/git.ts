import type { Buffer } from "node:buffer";
import { dirname, join, resolve } from "node:path";
import { Refusal } from "../diagnostics/diagnostic.ts";
import { builtin } from "../system/builtin.ts";
import { realPath, within } from "../system/links.ts";
import { describeSystemError } from "../system/system-errors.ts";
import { disk } from "./file-system.ts";

export interface GitEntry {
  kind: "file" | "link" | "submodule" | "unmerged";
  id: string;
}

/** The index or a commit, by path from the work tree's root. */
export type GitTree = Map<string, GitEntry>;

const KINDS: Record<string, GitEntry["kind"]> = { "120000": "link", "160000": "submodule" };

const records = (output: Buffer): string[] => output.toString().split("\0").slice(0, -1);

const entryOf = (mode: string, id: string): GitEntry => ({ kind: KINDS[mode] ?? "file", id });

/** Read-only questions to git. */
export class Repository {
  readonly root: string;
  readonly #blobs = new Map<string, Buffer>();
  readonly #ignored = new Map<string, boolean>();
  #index: GitTree | undefined;

  private constructor(root: string) {
    this.root = root;
  }

  /**
   * The work tree around `folder`. It is found by its `.git`, not by asking git: inside a hook of a linked work tree
   * GIT_DIR is set, and git then takes any folder it is started in for the root.
   */
  static around(folder: string): Repository | undefined {
    const real = realPath(folder, disk);
    const named = process.env.GIT_WORK_TREE && realPath(resolve(process.env.GIT_WORK_TREE), disk);
    if (named && named !== real && within(named, real) !== undefined) return new Repository(named);
    for (let root = real; ; root = dirname(root)) {
      if (disk.stat(join(root, ".git"))) return new Repository(root);
      if (root === dirname(root)) return named === real ? new Repository(real) : undefined;
    }
  }

  static required(folder: string, purpose: string): Repository {
    const repository = Repository.around(folder);
    if (!repository)
      throw new Refusal(
        "missing-source",
        `${purpose} needs a git repository`,
        "Run it inside a work tree, or run git init.",
      );
    return repository;
  }

  /** The output, or undefined where git answers "no" by exiting 1. */
  #ask(args: string[], input = ""): Buffer | undefined {
    const env = { ...process.env, GIT_OPTIONAL_LOCKS: "0", GIT_NO_LAZY_FETCH: "1" };
    const run = builtin.childProcess().spawnSync("git", args, {
      cwd: this.root,
      env,
      input,
      maxBuffer: 2 ** 30,
    });
    if (run.status === 0 || run.status === 1) return run.status === 0 ? run.stdout : undefined;
    if (run.error)
      throw new Refusal(
        "unreadable-source",
        `cannot run git: ${describeSystemError(run.error)}`,
        "Install git, and put it on the PATH.",
      );
    throw new Refusal(
      "unreadable-source",
      `git ${args[0]} failed: ${run.stderr.toString().trim().split("\n")[0]}`,
      "Check the repository with git status.",
    );
  }

  #output(args: string[]): Buffer {
    const output = this.#ask(args);
    if (!output)
      throw new Refusal("unreadable-source", `git ${args[0]} failed`, "Check the repository with git status.");
    return output;
  }

  isReadable(): boolean {
    try {
      return this.index() !== undefined;
    } catch (thrown) {
      if (thrown instanceof Refusal) return false;
      throw thrown;
    }
  }

  /** The path from the root, or undefined outside the work tree and inside `.git`. */
  nameOf(path: string): string | undefined {
    const name = within(this.root, path);
    return name === undefined || /(^|\/)\.git(\/|$)/i.test(name) ? undefined : name;
  }

  index(): GitTree {
    if (this.#index) return this.#index;
    const index: GitTree = new Map();
    // Each record is "mode id stage", a tab, and the name.
    for (const record of records(this.#output(["ls-files", "--stage", "-z"]))) {
      const tab = record.indexOf("\t");
      const id = record.slice(7, tab - 2);
      index.set(
        record.slice(tab + 1),
        record[tab - 1] === "0" ? entryOf(record.slice(0, 6), id) : { kind: "unmerged", id },
      );
    }
    this.#index = index;
    return index;
  }

  /** Undefined if there is no such revision, as before the first commit. */
  tree(revision: string): GitTree | undefined {
    const id = this.#ask(["rev-parse", "--verify", "--quiet", "--end-of-options", `${revision}^{tree}`])
      ?.toString()
      .trim();
    if (id === undefined) return undefined;
    // Git lists a few differences from the index far faster than a whole tree.
    const tree = new Map(this.index());
    const changes = records(
      this.#output(["diff-index", "--cached", "--no-renames", "--ignore-submodules=none", "-z", id, "--"]),
    );
    for (let at = 0; at < changes.length; at += 2) {
      const [mode = "", , blob = ""] = (changes[at] as string).slice(1).split(" ");
      if (mode === "000000") tree.delete(changes[at + 1] as string);
      else tree.set(changes[at + 1] as string, entryOf(mode, blob));
    }
    return tree;
  }

  blob(id: string): Buffer {
    const bytes = this.#blobs.get(id) ?? this.#output(["cat-file", "blob", id]);
    this.#blobs.set(id, bytes);
    return bytes;
  }

  /** Whether `git add -N` put the name in the index, which a commit leaves out. */
  isIntentOnly(name: string): boolean {
    return this.#output(["diff-files", "--name-only", "--diff-filter=A", "-z", "--", `:(literal)${name}`]).length > 0;
  }

  /** Those of these names that git ignores. A tracked file is never ignored. */
  ignored(names: string[]): string[] {
    const unasked = names.filter((name) => !this.#ignored.has(name));
    if (unasked.length > 0) {
      const output = this.#ask(["check-ignore", "--stdin", "-z"], unasked.map((name) => `./${name}\0`).join(""));
      for (const name of unasked) this.#ignored.set(name, false);
      for (const name of output ? records(output) : []) this.#ignored.set(name.slice(2), true);
    }
    return names.filter((name) => this.#ignored.get(name));
  }

  /** Where git looks for a hook, `core.hooksPath` and linked work trees included. */
  hookPath(name: string): string {
    return resolve(
      this.root,
      this.#output(["rev-parse", "--git-path", `hooks/${name}`])
        .toString()
        .replace(/\n$/, ""),
    );
  }
}
