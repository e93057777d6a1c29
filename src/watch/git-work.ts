// Git refuses to go on when a tracked file changes under it, or when an untracked one is where it wants to put its own.
// So before the daemon writes an output, it asks here. While git is idle and the file is there, no git is started.

import { dirname, join } from "node:path";
import { remembered } from "../common/collections.ts";
import { disk } from "../sources/file-system.ts";
import { Repository } from "../sources/git.ts";
import { ownGitFolder } from "../sources/git-command.ts";
import { realPath } from "../system/links.ts";
import { tryCall } from "../system/system-errors.ts";

/** What git keeps in its folder for as long as each kind of work lasts. */
const SIGNS_OF_WORK = {
  "rebase-merge": "a rebase",
  "rebase-apply": "a rebase or git am",
  MERGE_HEAD: "a merge",
  CHERRY_PICK_HEAD: "a cherry-pick",
  REVERT_HEAD: "a revert",
  sequencer: "a cherry-pick or revert",
  BISECT_LOG: "a bisect",
  "index.lock": "it holds index.lock",
  "HEAD.lock": "it holds HEAD.lock",
};

/** A change of branches or of ignore files leaves no trace in the index, so no answer is kept for longer. */
const ANSWER_LIFE_MS = 5000;

/** Why an output is left alone for git's sake. */
export type Hold = { reason: "git-at-work"; work: string } | { reason: "not-on-branch" };

/** One state of a work tree, and what git has said about it. */
interface WorkTree {
  repository: Repository;
  work: string | undefined;
  stamp: string;
  expiresAt: number;
  answers: Map<string, boolean>;
}

/** Whether a local branch has the file, or what was checked out before this one. */
function isOnSomeBranch(repository: Repository, path: string): boolean {
  const name = repository.nameOf(path) ?? "";
  const tips = repository.run(["rev-parse", "--branches"]).output.toString().split("\n").filter(Boolean);
  // Without a reflog the last question is fatal, but by then the others have their answers.
  const questions = [...tips, "@{-1}"].map((revision) => `${revision}:${name}\n`);
  const { output } = repository.run(["cat-file", "--batch-check=%(objecttype)"], questions.join(""));
  return /^blob$/m.test(output.toString());
}

export class GitWork {
  readonly #trees = new Map<string, WorkTree>();
  /** The outputs that have been on disk in this daemon's life. */
  readonly #seen = new Set<string>();

  noteOutput(path: string): void {
    if (!this.#seen.has(path) && disk.stat(path)) this.#seen.add(path);
  }

  /** Undefined if the output may be written now. */
  holdOn(output: string): Hold | undefined {
    const path = realPath(output, disk);
    const tree = this.#treeAround(path);
    if (!tree) return undefined;
    const { repository, work, answers } = tree;
    const isMissing = !disk.stat(path);
    if (work) {
      // A missing file may come with the next commit. Where git cannot be asked, any file may be its own.
      const mayCome = (): boolean =>
        !repository.ignores(path) &&
        (this.#seen.has(output) || repository.tracks(path) || isOnSomeBranch(repository, path));
      const isGits = tryCall(() => (isMissing ? mayCome() : repository.index().has(repository.nameOf(path) ?? "")));
      return isGits === false ? undefined : { reason: "git-at-work", work };
    }
    if (!isMissing || !this.#seen.has(output) || !repository.isReadable()) return undefined;
    const isOnOtherBranch = (): boolean =>
      !repository.tracks(path) && !repository.ignores(path) && isOnSomeBranch(repository, path);
    return remembered(answers, path, isOnOtherBranch) ? { reason: "not-on-branch" } : undefined;
  }

  /** Whether the file holds what the index does, as after a checkout. Then git has replaced it, and no rival writer. */
  isCheckedOut(output: string): boolean {
    const path = realPath(output, disk);
    const tree = this.#treeAround(path);
    if (!tree?.repository.tracks(path)) return false;
    return remembered(tree.answers, `${path}\0${disk.stat(path)?.stamp}`, () => {
      const id = tree.repository.run(["hash-object", "--no-filters", "--", path]).output.toString().trim();
      return id === tree.repository.index().get(tree.repository.nameOf(path) ?? "")?.id;
    });
  }

  #treeAround(path: string): WorkTree | undefined {
    const repository = Repository.around(dirname(path));
    const folder = repository && (ownGitFolder(repository.root) ?? process.env.GIT_DIR);
    if (!repository || !folder) return undefined;
    const work = Object.entries(SIGNS_OF_WORK).find(([name]) => disk.stat(join(folder, name)))?.[1];
    const stamp = [work, ...["index", "HEAD"].map((name) => disk.stat(join(folder, name))?.stamp)].join();
    const known = this.#trees.get(folder);
    if (known?.stamp === stamp && performance.now() < known.expiresAt) return known;
    const tree = { repository, work, stamp, expiresAt: performance.now() + ANSWER_LIFE_MS, answers: new Map() };
    this.#trees.set(folder, tree);
    return tree;
  }
}
