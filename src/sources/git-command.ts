// Runs git so that it only reads, starts no other program, and is not swayed by what a hook inherits.

import type { Buffer } from "node:buffer";
import { basename, dirname, join, resolve } from "node:path";
import { within } from "../common/paths.ts";
import { Refusal, UsageError } from "../diagnostics/diagnostic.ts";
import { asBuffer } from "../syntax/decode.ts";
import { builtin } from "../system/builtin.ts";
import { installedPrograms } from "../system/launch.ts";
import { realPath } from "../system/links.ts";
import { describeSystemError, errorCode } from "../system/system-errors.ts";
import { definedOnly } from "../system/variables.ts";
import { disk } from "./file-system.ts";

/** With one of these, git refuses pathspec magic, and `check-ignore` refuses everything. Magit always sets the first. */
export const PATHSPEC_VARIABLES = [
  "GIT_LITERAL_PATHSPECS",
  "GIT_GLOB_PATHSPECS",
  "GIT_NOGLOB_PATHSPECS",
  "GIT_ICASE_PATHSPECS",
];
/** These name the repository that a hook runs for, and are wrong for any other, such as a submodule. */
const REPOSITORY_VARIABLES = ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_OBJECT_DIRECTORY"];

export interface GitAnswer {
  status: number | null;
  output: Buffer;
  /** The first line of its complaint. */
  complaint: string;
}

/** Where the work tree at `root` keeps its `HEAD`. In a linked work tree or a submodule, `.git` is a file that says so. */
export function ownGitFolder(root: string): string | undefined {
  const path = join(root, ".git");
  const kind = disk.stat(path)?.kind;
  const named = kind === "file" ? /^gitdir: (.*)/.exec(asBuffer(disk.read(path)).toString())?.[1] : kind && path;
  return named && realPath(resolve(root, named), disk);
}

function inheritsAnotherRepository(root: string): boolean {
  const { GIT_DIR, GIT_INDEX_FILE, GIT_WORK_TREE } = process.env;
  if (GIT_WORK_TREE && GIT_WORK_TREE !== ".") return realPath(resolve(GIT_WORK_TREE), disk) !== root;
  const inherited = GIT_DIR ?? (GIT_INDEX_FILE && dirname(GIT_INDEX_FILE));
  const own = ownGitFolder(root);
  if (!inherited || !own) return false;
  // Git runs a hook at the top of the work tree, so that is what a relative path starts from.
  const folder = realPath(resolve(root, inherited), disk);
  return folder !== own && (basename(folder) === ".git" || disk.stat(join(folder, "HEAD")) !== undefined);
}

export function gitEnvironment(root: string): Record<string, string> {
  const dropped = [...PATHSPEC_VARIABLES, ...(inheritsAnotherRepository(root) ? REPOSITORY_VARIABLES : [])];
  const kept = Object.entries(definedOnly(process.env)).filter(
    ([name]) => !dropped.includes(name) && !name.startsWith("GIT_TRACE"),
  );
  return { ...Object.fromEntries(kept), GIT_OPTIONAL_LOCKS: "0", GIT_NO_LAZY_FETCH: "1", LC_ALL: "C" };
}

function cannotRunGit(cause: string): Refusal {
  const forDeno = process.versions.deno ? " Give Deno --allow-run=git." : "";
  return new Refusal("unreadable-source", `cannot run git: ${cause}`, `Install git, and put it on the PATH.${forDeno}`);
}

/** A git inside the work tree may have come with the repository. A work tree that is the whole disk has no outside. */
function findGit(root: string, env: Record<string, string>): string {
  const isOutside = (path: string): boolean => dirname(root) === root || within(root, path) === undefined;
  const found = installedPrograms("git", env).filter((path) => isOutside(realPath(path, disk)));
  // A link from inside is the last choice. Nix keeps one in the home folder, which may be a work tree.
  const git = found.find((path) => isOutside(realPath(dirname(path), disk))) ?? found[0];
  if (git === undefined) throw cannotRunGit("the PATH has none outside the work tree");
  return git;
}

const DEFAULT_TIMEOUT_S = 30;

export function gitTimeoutSeconds(env: NodeJS.ProcessEnv): number {
  const asked = env.ANTENV_GIT_TIMEOUT;
  if (!asked) return DEFAULT_TIMEOUT_S;
  if (/^[1-9]\d{0,5}$/.test(asked)) return Number(asked);
  throw new UsageError(`ANTENV_GIT_TIMEOUT is "${asked}"`, "Set it to whole seconds, from 1 to 999999, or unset it.");
}

/** Until when each work tree's git is taken to hang. Many callers go on after a failure, and each would wait anew. */
const hangsUntil = new Map<string, number>();

/** Unlike git's other failures, it says nothing about the repository, so no answer may be built on it. */
export class GitTimeout extends Refusal {
  constructor(seconds: number) {
    const remedy = "See what git status waits for. If it is only slow, set ANTENV_GIT_TIMEOUT to more seconds.";
    super("unreadable-source", `git did not answer in ${seconds} s`, remedy);
  }
}

export function runGit(root: string, env: Record<string, string>, args: string[], input = ""): GitAnswer {
  const seconds = gitTimeoutSeconds(env);
  if (performance.now() < (hangsUntil.get(root) ?? 0)) throw new GitTimeout(seconds);
  const timeout = seconds * 1000;
  const options = { cwd: root, env, input, maxBuffer: 2 ** 30, timeout, killSignal: "SIGKILL" } as const;
  const run = builtin.childProcess().spawnSync(findGit(root, env), ["-c", "core.fsmonitor=", ...args], options);
  if (errorCode(run.error) === "ETIMEDOUT") {
    hangsUntil.set(root, performance.now() + timeout);
    throw new GitTimeout(seconds);
  }
  if (run.error && typeof run.status !== "number") throw cannotRunGit(describeSystemError(run.error));
  const lines = run.stderr.toString().trim().split("\n");
  return {
    status: run.status,
    output: run.stdout,
    complaint: lines.find((line) => line.startsWith("fatal:")) ?? lines[0] ?? "",
  };
}
