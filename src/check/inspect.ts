import { remembered } from "../common/collections.ts";
import type { Invocation } from "../config/invocation.ts";
import { type Build, buildKey } from "../config/settings.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import type { RuleId } from "../diagnostics/rules.ts";
import type { Outcome } from "../pipeline/outcome.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import type { Plan } from "../pipeline/plan.ts";
import { checkRules } from "../rules/check-table.ts";
import type { RuleInput } from "../rules/rule.ts";
import { CachedFiles } from "../sources/cached-files.ts";
import type { FileSystem } from "../sources/file-system.ts";
import type { Repository } from "../sources/git.ts";
import type { GitView } from "../sources/git-view.ts";
import type { Revision, Witness } from "./witness.ts";

/** One state of the files under judgement: the work tree, the index, or a commit. */
export interface State {
  files: FileSystem;
  git: RuleInput["git"];
}

export const stateAt = (view: Revision, repository: Repository): State => ({
  // Modules ask about the same files and folders.
  files: new CachedFiles(view),
  git: { repository, tracks: (path) => view.tracks(path), hides: (path) => view.hides(path) },
});

export function stateOfWorkTree(files: FileSystem, repository: Repository | undefined): State {
  const tracked = new Map<string, boolean>();
  const tracks = (path: string): boolean => remembered(tracked, path, () => repository?.tracks(path) === true);
  return { files, git: repository && { repository, tracks, hides: () => false } };
}

/** A top build is checked with the modules that inherit from it, also where it is none of them and has no outputs. */
export function withTopBuilds<Whole extends Pick<Plan, "builds" | "isWhole">>(plan: Whole): Whole {
  const byKey = new Map(plan.builds.map((build) => [buildKey(build), build]));
  for (const { top } of plan.isWhole ? plan.builds : [])
    if (top && !byKey.has(buildKey(top))) byKey.set(buildKey(top), { ...top, require: [] });
  return { ...plan, builds: [...byKey.values()] };
}

/** Runs the rules on these builds, going on past errors. A hook must not wait for a server, so it stays `offline`. */
export function inspect(
  pipeline: Pipeline,
  { builds, isWhole }: Pick<Plan, "builds" | "isWhole">,
  state: State,
  offline: boolean,
  wanted?: ReadonlySet<RuleId>,
): Promise<Outcome[]> {
  const adjusted = builds.map((build): Build => {
    // That rule is advice on choosing a format, and no fault of the chain.
    const rules = { ...build.rules, "expanding-reader": "off" } as const;
    return { ...build, rules, request: { ...build.request, offline: build.request.offline || offline } };
  });
  return pipeline.run(adjusted, {
    ...state,
    rules: checkRules(wanted),
    seesAllBuilds: isWhole,
    request: { continuesAfterErrors: true, refusesNearMisses: true, verifiesTargets: true, tolerateUncached: offline },
  });
}

/** One project in one state. */
export interface Checked {
  invocation: Invocation;
  outcomes: Outcome[];
  faults: Diagnostic[];
  /** About the project as a whole. No change is stopped for these. */
  hints: Diagnostic[];
}

/** A commit or a branch under judgement. */
export interface Change {
  repository: Repository;
  state: State;
  /** What the change commits. */
  index: GitView;
  parents: GitView[];
  /** Set where `state` is the index. */
  witness: Witness | undefined;
  /** Whether errors count even if a parent has them. */
  judgesOldErrors: boolean;
}
