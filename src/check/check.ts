// antenv check: on the work tree, on what is staged, or on what a branch adds.

import { join, resolve } from "node:path";
import type { Resolution } from "../ant/project/resolution.ts";
import { CONFIG_NAME } from "../config/file.ts";
import type { Invocation } from "../config/invocation.ts";
import { folderForGit, readConfig } from "../config/locate.ts";
import { type Build, buildKey } from "../config/settings.ts";
import { type Diagnostic, isError, orRefusal, Refusal } from "../diagnostics/diagnostic.ts";
import { mergeFindings, type Outcome } from "../pipeline/outcome.ts";
import { Pipeline } from "../pipeline/pipeline.ts";
import { planBuilds } from "../pipeline/plan.ts";
import { readStagedConfig } from "../pipeline/revisions.ts";
import { Repository } from "../sources/git.ts";
import { GitView } from "../sources/git-view.ts";
import { Sources } from "../sources/sources.ts";
import { Baseline, isLocal, isShownOnly, lostAmong } from "./baseline.ts";
import { committedSecrets } from "./committed-secrets.ts";
import { gitHints } from "./git-hints.ts";
import { type Change, type Checked, inspect, type State, stateAt, stateOfWorkTree, withTopBuilds } from "./inspect.ts";
import { findProjects } from "./projects.ts";
import { unusedIgnores } from "./unused-ignores.ts";
import { Witness } from "./witness.ts";

export interface CheckOptions {
  staged: boolean;
  since: string | undefined;
  /** Every project in the work tree, and not only the one around the working folder. */
  allProjects: boolean;
}

export interface CheckResult {
  /** What to show. */
  findings: Diagnostic[];
  failed: boolean;
  /** How many findings are not shown, as the change does not bring them. */
  oldCount: number;
  /** Zero if there was nothing to look at. */
  buildCount: number;
  resolutions: Resolution[];
}

/** A branch may lack the project, and a commit may remove it. Then there is nothing to judge. */
function isInCommit({ folder, request }: Build, invocation: Invocation, { files, git }: State): boolean {
  const configs = [...(invocation.configs || []), join(folder, CONFIG_NAME)];
  const hasSettings = configs.some((path) => git?.tracks(resolve(invocation.cwd, path)));
  return hasSettings || invocation.sources !== undefined || request.files.some((path) => files.stat(path));
}

async function checkProjects(
  pipeline: Pipeline,
  projects: Invocation[],
  state: State,
  options: CheckOptions,
): Promise<Checked[]> {
  const seen = new Set<string>();
  const checked: Checked[] = [];
  for (const invocation of projects) {
    const read = options.staged ? readStagedConfig : readConfig;
    const plan = orRefusal(() => planBuilds(invocation, "all", new Sources(state.files), read));
    const { builds, faults, isWhole } =
      plan instanceof Refusal ? { builds: [], faults: [plan.diagnostic], isWhole: false } : withTopBuilds(plan);
    const mayBeAbsent = options.staged || options.allProjects;
    const present = builds.filter((build) => !mayBeAbsent || isInCommit(build, invocation, state));
    const fresh = options.allProjects ? present.filter((build) => !seen.has(buildKey(build))) : present;
    for (const build of fresh) seen.add(buildKey(build));
    const outcomes = await inspect(pipeline, { builds: fresh, isWhole }, state, options.staged);
    checked.push({
      invocation,
      faults,
      outcomes,
      hints: isWhole && faults.length === 0 ? unusedIgnores(outcomes) : [],
    });
  }
  return checked;
}

function summarize(checked: Checked[], findings: Diagnostic[], failed: boolean): CheckResult {
  const outcomes = checked.flatMap((project) => project.outcomes);
  const resolutions = outcomes.flatMap((outcome) => outcome.resolutions);
  return { findings, failed, oldCount: 0, buildCount: outcomes.length, resolutions };
}

function allFindings(checked: Checked[]): Diagnostic[] {
  return mergeFindings(
    checked.flatMap(({ faults, outcomes, hints }) => [
      ...faults,
      ...outcomes.flatMap(({ diagnostics }) => diagnostics),
      ...hints,
    ]),
  );
}

const asWarning = (finding: Diagnostic): Diagnostic => ({ ...finding, severity: "warning" });

/** What a change does about a finding: stop the commit, show it, or leave it to a plain `check`. */
type Verdict = "block" | "show" | "hide";

function verdictOn(finding: Diagnostic, isBrought: boolean, build: Build, change: Change): Verdict {
  const isOwn = isLocal(finding, change.state);
  const counts = isBrought || (change.judgesOldErrors && isError(finding) && !isOwn);
  // A first commit brings every warning that the project ever had.
  const isSerious = change.parents.length > 0 || isError(finding);
  if (counts) return isSerious && !isShownOnly(finding, build) ? "block" : "show";
  const limitsTheCheck = finding.rule === "unstaged-file" || finding.rule === "cached-url";
  return limitsTheCheck || (isOwn && isError(finding)) ? "show" : "hide";
}

/** The findings of a build that none of the parents has. */
async function broughtBy(
  { build, diagnostics, unsure }: Outcome,
  baselines: Baseline[],
  state: State,
): Promise<Diagnostic[]> {
  let fresh = diagnostics.filter((each) => !isLocal(each, state));
  for (const baseline of baselines) fresh = await baseline.newAmong(fresh, build);
  const lost = await lostAmong(
    unsure.filter((each) => !isLocal(each, state)),
    build,
    baselines,
  );
  return [...fresh, ...lost];
}

/** Fails on the findings that none of the parents has. */
async function judgeChange(pipeline: Pipeline, checked: Checked[], change: Change): Promise<CheckResult> {
  const { state, parents } = change;
  const projects = checked.map((project) => ({
    ...project,
    baselines: parents.map((parent) => new Baseline(pipeline, project, parent, change)),
  }));
  const baselines = projects.flatMap((project) => project.baselines);
  const judged: [Verdict, Diagnostic][] = [];
  for (const { faults, outcomes, baselines: own } of projects) {
    for (const fault of faults) {
      const isOld = !change.judgesOldErrors && baselines.some((baseline) => baseline.hasFault(fault));
      judged.push([isOld ? "show" : "block", fault]);
    }
    for (const outcome of outcomes) {
      const brought = new Set(await broughtBy(outcome, own, state));
      for (const finding of new Set([...outcome.diagnostics, ...brought]))
        judged.push([verdictOn(finding, brought.has(finding), outcome.build, change), finding]);
    }
  }
  const withVerdict = (wanted: Verdict): Diagnostic[] =>
    judged.filter(([verdict]) => verdict === wanted).map(([, each]) => each);
  const blocking = withVerdict("block");
  const notes = withVerdict("show").map(asWarning);
  const earlier = baselines.flatMap(({ resolutions }) => resolutions);
  const secrets = committedSecrets(
    checked.flatMap(({ outcomes }) => outcomes),
    change,
  );
  const shown = mergeFindings([...blocking, ...notes]);
  const result = summarize(checked, [...secrets, ...shown], secrets.length + blocking.length > 0);
  const oldCount = Math.max(0, allFindings(checked).length - shown.length);
  return { ...result, resolutions: [...result.resolutions, ...earlier], oldCount };
}

/** Git names its index to every hook. Without that, a hook runner was started by hand or in CI, to judge all files. */
function isRunnerOutsideCommit(
  { env }: Invocation,
  { allProjects }: CheckOptions,
  index: GitView,
  head: GitView | undefined,
): boolean {
  if (env.GIT_INDEX_FILE) return false;
  return Boolean(env.PRE_COMMIT) || (allProjects && index.changedSince(head).length === 0);
}

function changeToJudge(repository: Repository, invocation: Invocation, options: CheckOptions, workTree: State): Change {
  const { staged, since } = options;
  const index = new GitView(repository, repository.index());
  const revisions = since === undefined ? ["HEAD", ...repository.mergeHeads()] : [repository.mergeBase(since, "HEAD")];
  const parents = revisions.flatMap((revision) => repository.tree(revision) ?? []).map((tree) => index.at(tree));
  const judgesOldErrors = since === undefined && isRunnerOutsideCommit(invocation, options, index, parents[0]);
  const witness = staged ? new Witness(index) : undefined;
  const state = witness ? stateAt(witness.revision, repository) : workTree;
  return { repository, state, index, parents, witness, judgesOldErrors };
}

function repositoryFor(
  invocation: Invocation,
  { staged, since, allProjects }: CheckOptions,
): Repository | Refusal | undefined {
  if (staged) return Repository.required(folderForGit(invocation), "--staged");
  if (since !== undefined) return Repository.required(folderForGit(invocation), "--since");
  if (allProjects) return Repository.required(folderForGit(invocation), "--all-projects");
  // A machine without git, or a repository that it refuses, still gets the rules that do not ask it.
  // Those that do are about the outputs, which -f does not move.
  const repository = orRefusal(() => Repository.around(folderForGit({ ...invocation, sources: [] })));
  return repository instanceof Repository ? (repository.whyUnreadable() ?? repository) : repository;
}

export async function check(invocation: Invocation, options: CheckOptions): Promise<CheckResult> {
  const { staged, since, allProjects } = options;
  const pipeline = new Pipeline(invocation);
  const git = repositoryFor(invocation, options);
  const repository = git instanceof Refusal ? undefined : git;
  const workTree = stateOfWorkTree(pipeline.disk, repository);
  const isAboutChange = staged || since !== undefined;
  const change = repository && isAboutChange ? changeToJudge(repository, invocation, options, workTree) : undefined;

  const projects = allProjects && repository ? findProjects(invocation, repository) : [invocation];
  const checked = await checkProjects(pipeline, projects, change?.state ?? workTree, options);
  const isEmpty = checked.every(({ outcomes, faults }) => outcomes.length + faults.length === 0);
  // A hook runner starts at the top, where there may be no project.
  if (isEmpty && staged && !allProjects && invocation.cwd === repository?.root)
    return check(invocation, { ...options, allProjects: true });
  const build = checked.flatMap(({ outcomes }) => outcomes)[0]?.build;
  const hints = git && build ? gitHints(git, build) : [];
  if (change) {
    const result = await judgeChange(pipeline, checked, change);
    return { ...result, findings: [...result.findings, ...hints.map(asWarning)] };
  }
  const findings = [...allFindings(checked), ...hints];
  return summarize(checked, findings, findings.some(isError));
}
