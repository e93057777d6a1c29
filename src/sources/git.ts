import type { Buffer } from "node:buffer";
import { basename, delimiter, dirname, isAbsolute, join, resolve, sep } from "node:path";
import { remembered } from "../common/collections.ts";
import { pathAndAncestors, within } from "../common/paths.ts";
import { quoted } from "../common/shell-words.ts";
import { orRefusal, Refusal } from "../diagnostics/diagnostic.ts";
import { latin1 } from "../syntax/decode.ts";
import { realPath } from "../system/links.ts";
import { disk } from "./file-system.ts";
import { type GitAnswer, GitTimeout, gitEnvironment, ownGitFolder, runGit } from "./git-command.ts";
import { spellAsStored } from "./git-names.ts";
import { likePaths } from "./like-paths.ts";

export interface GitEntry {
  kind: "file" | "link" | "submodule" | "unmerged";
  id: string;
}

/** The index or a commit, by path from the work tree's root. */
export type GitTree = Map<string, GitEntry>;

const KINDS: Record<string, GitEntry["kind"]> = { "120000": "link", "160000": "submodule" };

const OTHER_OWNER = /dubious ownership|unsafe repository/;

const records = (output: Buffer): string[] => output.toString().split("\0").slice(0, -1);

const toEntry = (mode: string, id: string): GitEntry => ({ kind: KINDS[mode] ?? "file", id });

/** The folder and those above it, short of the first that GIT_CEILING_DIRECTORIES names. */
function foldersBelowCeiling(real: string): string[] {
  const named = (process.env.GIT_CEILING_DIRECTORIES ?? "").split(delimiter).filter(isAbsolute);
  const ceilings = named.map((each) => realPath(each, disk));
  const folders = pathAndAncestors(real);
  const end = folders.findIndex((each) => each !== real && ceilings.some((ceiling) => within(ceiling, each) === ""));
  return end < 0 ? folders : folders.slice(0, end);
}

/** Read-only questions to git. */
export class Repository {
  readonly root: string;
  readonly #ignored = new Map<string, boolean>();
  readonly #lastAskedByName = new Map<string, string>();
  readonly #submodules = new Map<string, Repository>();
  #env: Record<string, string> | undefined;
  #index: GitTree | undefined;
  #namesWithContent: Set<string> | undefined;
  #isCaseless: boolean | undefined;
  #settings: Map<string, string> | undefined;
  #timeout: GitTimeout | undefined;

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
    const root = foldersBelowCeiling(real).find((each) => disk.stat(join(each, ".git")));
    return root || named === real ? new Repository(root ?? real) : undefined;
  }

  static required(folder: string, purpose: string): Repository {
    const repository = Repository.around(folder);
    if (repository) return repository;
    throw new Refusal(
      "missing-source",
      `${purpose} needs a git repository`,
      "Run it inside a work tree, or run git init.",
    );
  }

  run(args: string[], input?: string): GitAnswer {
    this.#env ??= gitEnvironment(this.root);
    try {
      return runGit(this.root, this.#env, args, input);
    } catch (thrown) {
      if (thrown instanceof GitTimeout) this.#timeout = thrown;
      throw thrown;
    }
  }

  /** Throws if git has left a question unanswered. It follows work that goes on past what it cannot read. */
  rejectTimeout(): void {
    if (this.#timeout) throw this.#timeout;
  }

  /** The output, or undefined where git answers "no" by exiting 1. */
  #ask(args: string[], input?: string): Buffer | undefined {
    const answer = this.run(args, input);
    if (answer.status === 0) return answer.output;
    if (answer.status === 1) return undefined;
    throw this.failure(`git ${args[0]} failed`, answer);
  }

  #line(args: string[]): string | undefined {
    return this.#ask(args)?.toString().replace(/\n$/, "");
  }

  /** For a command that has no "no", so that any status but 0 is a failure. */
  #output(args: string[]): Buffer {
    const answer = this.run(args);
    if (answer.status !== 0) throw this.failure(`git ${args[0]} failed`, answer);
    return answer.output;
  }

  #records(args: string[]): string[] {
    return records(this.#output(args));
  }

  failure(what: string, { complaint }: GitAnswer): Refusal {
    if (
      /promisor|lazy fetch|bad file|bad object|not a valid object|unable to read/i.test(complaint) &&
      this.isPartialClone
    ) {
      const message = `${what}: this is a partial (blobless) clone that has not downloaded it, and antenv never makes git fetch`;
      return new Refusal(
        "unreadable-source",
        message,
        "Let git download it, as git diff with that revision does, or clone without --filter.",
      );
    }
    const remedy = OTHER_OWNER.test(complaint) ? this.howToTrust : "Check the repository with git status.";
    return new Refusal("unreadable-source", `${what}: ${complaint}`, remedy);
  }

  get howToTrust(): string {
    return `If you trust its owner, run: git config --global --add safe.directory ${quoted(this.root.replaceAll(sep, "/"))}`;
  }

  /** Whether git refuses the repository as another user's. */
  hasOtherOwner(): boolean {
    return OTHER_OWNER.test(this.whyUnreadable()?.message ?? "");
  }

  /** Whether `safe.directory` names the work tree. An empty entry takes back those before it. */
  isDeclaredSafe(): boolean {
    const answer = orRefusal(() => this.#ask(["config", "--type=path", "-z", "--get-all", "safe.directory"]));
    const entries = answer instanceof Refusal || !answer ? [] : records(answer);
    const covers = (entry: string): boolean =>
      entry.endsWith("/*") ? Boolean(within(entry.slice(0, -1), this.root)) : within(entry, this.root) === "";
    return entries
      .slice(entries.lastIndexOf("") + 1)
      .some((entry) => entry === "*" || (isAbsolute(entry) && covers(entry)));
  }

  /** Git's configuration, by names in which only the middle part keeps its case. */
  get settings(): ReadonlyMap<string, string> {
    if (!this.#settings) {
      const answer = this.run(["config", "--list", "-z"]);
      // Not through `failure`, which asks for the settings.
      if (answer.status !== 0)
        throw new Refusal(
          "unreadable-source",
          `git config failed: ${answer.complaint}`,
          "Make git config --list work here.",
        );
      const lines = records(answer.output).map((record) => record.split("\n"));
      this.#settings = new Map(lines.map(([name = "", value = "true"]) => [name, value]));
    }
    return this.#settings;
  }

  get isPartialClone(): boolean {
    return [...this.settings.keys()].some((name) => name.endsWith(".promisor") || name === "extensions.partialclone");
  }

  whyUnreadable(): Refusal | undefined {
    const index = orRefusal(() => this.index());
    return index instanceof Refusal ? index : undefined;
  }

  /** Throws if git does not say in time. */
  isReadable(): boolean {
    const fault = this.whyUnreadable();
    if (fault instanceof GitTimeout) throw fault;
    return fault === undefined;
  }

  /** Whether git has found that this disk ignores letter case. */
  get #ignoresCase(): boolean {
    this.#isCaseless ??= this.isReadable() && /^(true|yes|on|1)$/i.test(this.settings.get("core.ignorecase") ?? "");
    return this.#isCaseless;
  }

  /** The path from the root, as `tree` or else the index spells it. Undefined outside the work tree and inside `.git`. */
  nameOf(path: string, tree?: GitTree): string | undefined {
    const name = within(this.root, path);
    if (name === undefined || /(^|\/)\.git(\/|$)/i.test(name)) return undefined;
    return this.#ignoresCase ? spellAsStored(tree ?? this.index(), name) : name;
  }

  index(): GitTree {
    if (this.#index) return this.#index;
    const index: GitTree = new Map();
    // Each record is "mode id stage", a tab, and the name.
    for (const record of this.#records(["ls-files", "--stage", "-z"])) {
      const tab = record.indexOf("\t");
      const id = record.slice(7, tab - 2);
      const isMerged = record[tab - 1] === "0";
      index.set(record.slice(tab + 1), isMerged ? toEntry(record.slice(0, 6), id) : { kind: "unmerged", id });
    }
    this.#index = index;
    return index;
  }

  /** Whether the file that a path leads to is in the index. */
  tracks(path: string): boolean {
    return this.isReadable() && this.index().has(this.nameOf(realPath(path, disk)) ?? "");
  }

  /** What `HEAD` has for a file. No filter program is run. */
  committedBytes(path: string): Uint8Array | undefined {
    const name = this.nameOf(realPath(path, disk));
    const answer = name === undefined ? undefined : this.run(["cat-file", "blob", `HEAD:${name}`]);
    return answer?.status === 0 ? answer.output : undefined;
  }

  /** Whether a link on the way to a path is in the index, and so came with the repository. If git cannot say, any may have. */
  tracksLink(path: string): boolean {
    const steps: string[] = [];
    realPath(path, disk, (folder, name) => steps.push(join(folder, name)));
    if (!this.isReadable()) return steps.some((step) => within(this.root, step) && disk.readLink(step) !== undefined);
    return steps.some((step) => this.index().get(this.nameOf(step) ?? "")?.kind === "link");
  }

  /** Undefined if there is no such revision, as before the first commit. */
  treeId(revision: string): string | undefined {
    const id = this.#line(["rev-parse", "--verify", "--quiet", "--end-of-options", `${revision}^{tree}`]);
    // Git answers a range or a negation too, though neither is one tree.
    return id && /^[0-9a-f]+$/.test(id) ? id : undefined;
  }

  tree(revision: string): GitTree | undefined {
    const id = this.treeId(revision);
    if (id === undefined) return undefined;
    // Git lists a few differences from the index far faster than a whole tree.
    const tree = new Map(this.index());
    const changes = this.#records([
      "diff-index",
      "--cached",
      "--no-renames",
      "--ignore-submodules=none",
      "-z",
      id,
      "--",
    ]);
    for (let at = 0; at < changes.length; at += 2) {
      const [mode = "", , blob = ""] = (changes[at] as string).slice(1).split(" ");
      if (mode === "000000") tree.delete(changes[at + 1] as string);
      else tree.set(changes[at + 1] as string, toEntry(mode, blob));
    }
    return tree;
  }

  requiredTree(revision: string): GitTree {
    // Before the first commit, everything is new.
    const tree = this.tree(revision) ?? (revision === "HEAD" ? new Map() : undefined);
    if (tree) return tree;
    const remedy = "Name a commit, branch or tag; git log lists them. A shallow clone may have to fetch it first.";
    throw new Refusal("missing-source", `git has no revision "${revision}"`, remedy);
  }

  mergeBase(one: string, other: string): string {
    for (const revision of [one, other]) if (this.treeId(revision) === undefined) this.requiredTree(revision);
    const base = this.#line(["merge-base", "--end-of-options", one, other]);
    if (base) return base;
    const remedy = "In a shallow clone, fetch the history: git fetch --unshallow, or fetch-depth: 0 on GitHub Actions.";
    throw new Refusal("missing-source", `git finds no commit that "${one}" and "${other}" share`, remedy);
  }

  /** The parents that the next commit will have beside HEAD. */
  mergeHeads(): string[] {
    const folder = process.env.GIT_DIR ? this.gitPath(".") : ownGitFolder(this.root);
    const path = folder && join(folder, "MERGE_HEAD");
    return path && disk.stat(path) ? (latin1(disk.read(path)).match(/[0-9a-f]{40,}/g) ?? []) : [];
  }

  /** Whether `git add -N` put the name in the index, which a commit leaves out. */
  isIntentOnly(name: string): boolean {
    if (!this.#namesWithContent) {
      const emptyTree = this.#line(["hash-object", "-t", "tree", "--stdin"]) as string;
      const args = ["diff-index", "--cached", "--ita-invisible-in-index", "--name-only", "-z", emptyTree];
      this.#namesWithContent = new Set(this.#records(args));
    }
    return !this.#namesWithContent.has(name);
  }

  /** The files of this name that are not in the index, even if they are ignored, outside of ignored folders. */
  untrackedFilesNamed(name: string): string[] {
    const pattern = name.replace(/[\\*?[]/g, "\\$&");
    return this.#records([
      "ls-files",
      "--others",
      "--exclude-standard",
      `--exclude=!${pattern}`,
      "-z",
      "--",
      `:(glob)**/${pattern}`,
    ]);
  }

  /** Whether git ignores what lies at this path. A tracked file is never ignored. */
  ignores(path: string): boolean {
    this.askAboutIgnored([path]);
    return this.#ignored.get(path) === true;
  }

  /** Whether a file is ignored, and nothing in its folder is tracked: the folder merely lies in the work tree. */
  disownsFolderOf(path: string): boolean {
    const folder = this.nameOf(realPath(dirname(path), disk));
    if (folder === "") return false;
    return this.ignores(path) && ![...this.index().keys()].some((name) => name.startsWith(`${folder}/`));
  }

  /** The path, and those that are likely to be asked about next. */
  #withLikePaths(path: string): string[] {
    if (this.#ignored.has(path)) return [];
    const earlier = this.#lastAskedByName.get(basename(path));
    this.#lastAskedByName.set(basename(path), path);
    return [path, ...(earlier ? likePaths(earlier, path) : [])];
  }

  /** Learns about many paths with one question. */
  askAboutIgnored(paths: string[]): void {
    const names = new Map<string, string>();
    const wanted = new Set(paths.flatMap((path) => this.#withLikePaths(path)));
    for (const path of [...wanted].filter((each) => !this.#ignored.has(each))) {
      // Git refuses to speak of a path beyond a link, or inside a submodule.
      const real = join(realPath(dirname(path), disk), basename(path));
      const name = this.nameOf(real);
      const submodule = name && this.#submoduleAround(real);
      this.#ignored.set(path, submodule ? submodule.ignores(real) : false);
      if (name && !submodule && !this.index().has(name)) names.set(path, `./${name}`);
    }
    if (names.size === 0) return;
    const answer = this.#ask(["check-ignore", "--stdin", "-z"], `${[...names.values()].join("\0")}\0`);
    const ignored = new Set(answer ? records(answer) : []);
    for (const [path, name] of names) this.#ignored.set(path, ignored.has(name));
  }

  #submoduleAround(path: string): Pick<Repository, "ignores"> | undefined {
    const isSubmodule = (folder: string): boolean => this.index().get(this.nameOf(folder) ?? "")?.kind === "submodule";
    const root = pathAndAncestors(dirname(path)).findLast(isSubmodule);
    if (root === undefined) return undefined;
    // Nothing inside a submodule that is not checked out can be committed.
    return ownGitFolder(root)
      ? remembered(this.#submodules, root, () => new Repository(root))
      : { ignores: () => true };
  }

  /** Where git keeps one of its own files. For hooks, that honours `core.hooksPath` and linked work trees. */
  gitPath(name: string): string {
    return resolve(this.root, this.#output(["rev-parse", "--git-path", name]).toString().replace(/\n$/, ""));
  }
}
