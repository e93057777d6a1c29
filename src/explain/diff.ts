// antenv diff: resolves the builds in two states, or under several profiles, and pairs them up for comparing.

import type { Resolution } from "../ant/project/resolution.ts";
import { groupBy } from "../common/collections.ts";
import type { Invocation } from "../config/invocation.ts";
import { folderForGit } from "../config/locate.ts";
import { type Build, moduleKey, predecessorOf } from "../config/settings.ts";
import { type BuildLabel, type Diagnostic, isError, labelOf, UsageError } from "../diagnostics/diagnostic.ts";
import { mergeFindings, type Outcome } from "../pipeline/outcome.ts";
import { Pipeline } from "../pipeline/pipeline.ts";
import { planAtRevision } from "../pipeline/revisions.ts";
import { maskerFor } from "../snapshot/masking.ts";
import { disk } from "../sources/file-system.ts";
import { Repository } from "../sources/git.ts";
import { GitView } from "../sources/git-view.ts";
import { type DifferingName, differingNames } from "./differences.ts";

export interface ComparedBuild {
  label: BuildLabel;
  /** The profile of each side. */
  profiles: string[];
  names: DifferingName[];
}

export interface Comparison {
  resolutions: Resolution[];
  errors: Diagnostic[];
  /** The modules that lack one of two profiles, and so are not compared. */
  leftOut?: BuildLabel[];
  /** A build with an error is not among them. */
  builds: ComparedBuild[];
}

/** One build on each side. A side is undefined where the build does not exist. */
type Sides = (Outcome | undefined)[];

const isBroken = (side: Outcome | undefined): boolean => side?.resolution.isComplete === false;
const errorsIn = (side: Outcome | undefined): Diagnostic[] => side?.diagnostics.filter(isError) ?? [];

/** The last side that has the build speaks for it. */
const buildOf = (sides: Sides): Build => (sides.findLast(Boolean) as Outcome).build;

function pairUp(before: Outcome[], after: Outcome[], counterpart = predecessorOf<Outcome>): Sides[] {
  const pairs = after.map((each) => [counterpart(each.build, before), each]);
  const paired = new Set(pairs.map(([earlier]) => earlier));
  const gone = before.filter((each) => !paired.has(each));
  return [...pairs, ...gone.map((each) => [each, undefined])];
}

function compare(all: Sides[], faults: Diagnostic[], showSecrets: boolean): Comparison {
  const resolutions = all.flat().flatMap((side) => side?.resolution ?? []);
  const masker = maskerFor(showSecrets, ...resolutions);
  const errors = mergeFindings([...faults, ...all.flatMap((sides) => errorsIn(sides.findLast(isBroken)))]);
  const compared = (sides: Sides): ComparedBuild => {
    const build = buildOf(sides);
    const resolved = sides.map((side) => side?.resolution);
    return {
      label: labelOf(build),
      profiles: sides.map((side) => side?.build.profile ?? ""),
      names: differingNames(resolved, build.selection, masker),
    };
  };
  return { resolutions, errors, builds: all.filter((sides) => !sides.some(isBroken)).map(compared) };
}

/** Where the sides are profiles, none of them names the build. */
function acrossProfiles({ builds, ...rest }: Comparison): Comparison {
  return { ...rest, builds: builds.map((each) => ({ ...each, label: { ...each.label, profile: undefined } })) };
}

async function runInWorkTree(invocation: Invocation): Promise<{ outcomes: Outcome[]; faults: Diagnostic[] }> {
  const pipeline = new Pipeline({ ...invocation, outputs: [] });
  const { builds, faults } = pipeline.plan("all");
  return { outcomes: await pipeline.run(builds, { rules: [] }), faults };
}

/** The two revisions that git would compare for these words. Undefined stands for the work tree. */
function revisionsFor(words: string[], repository: Repository): [string, string | undefined] {
  const [first = "HEAD", second] = words;
  const [, from, dots, to] = (second === undefined && /^(.*?)(\.\.\.?)(.*)$/.exec(first)) || [];
  if (!dots || repository.treeId(first)) return [first, second];
  const [one, other] = [from || "HEAD", to || "HEAD"];
  return [dots === "..." ? repository.mergeBase(one, other) : one, other];
}

async function runAtRevision(pipeline: Pipeline, files: GitView, revision: string): Promise<Outcome[]> {
  const { invocation } = pipeline;
  const picked = planAtRevision(invocation, files, disk).builds.filter(
    ({ profile }) => !profile || (invocation.profiles?.includes(profile) ?? true),
  );
  // A source that did not exist yet sets nothing, and a <fail> on this machine says nothing about that revision.
  const builds = picked.map(({ request, ...build }) => {
    const existed = request.files.filter((path) => files.stat(path));
    const targets = existed.length === request.files.length ? request.targets : [];
    return {
      ...build,
      rules: {},
      request: { ...request, files: existed, targets, ignoreFail: true, strict: false },
    };
  });
  const outcomes = await pipeline.run(builds, { rules: [], files });
  const dated = (each: Diagnostic): Diagnostic => ({ ...each, message: `at ${revision}: ${each.message}` });
  return outcomes.map((outcome) => ({ ...outcome, diagnostics: outcome.diagnostics.map(dated) }));
}

export async function compareRevisions(
  words: string[],
  invocation: Invocation,
  showSecrets: boolean,
): Promise<Comparison> {
  const repository = Repository.required(folderForGit(invocation), "antenv diff");
  const [from, to] = revisionsFor(words, repository);
  const view = new GitView(repository, repository.requiredTree(from));
  const pipeline = new Pipeline({ ...invocation, outputs: [] });
  const { builds, faults } = pipeline.plan("all");
  const after =
    to === undefined
      ? await pipeline.run(builds, { rules: [] })
      : await runAtRevision(pipeline, view.at(repository.requiredTree(to)), to);
  const before = await runAtRevision(pipeline, view, from);
  repository.rejectTimeout();
  const isPicked = (sides: Sides): boolean =>
    !invocation.modules || builds.some(({ folder }) => folder === buildOf(sides).folder);
  return compare(pairUp(before, after).filter(isPicked), faults, showSecrets);
}

export async function compareTwoProfiles(invocation: Invocation, showSecrets: boolean): Promise<Comparison> {
  const [from, to] = invocation.profiles ?? [];
  const { outcomes, faults } = await runInWorkTree(invocation);
  const under = (name: string | undefined): Outcome[] => outcomes.filter(({ build }) => build.profile === name);
  const pairs = pairUp(under(from), under(to), (build, before) =>
    before.find((each) => moduleKey(each.build) === moduleKey(build)),
  );
  const whole = pairs.filter((sides) => sides.every(Boolean));
  if (whole.length === 0 && faults.length === 0)
    throw new UsageError(`no module has both of the profiles ${from} and ${to}`, "Name two profiles of one module.");
  const halves = pairs.filter((sides) => !sides.every(Boolean)).map(buildOf);
  const leftOut = halves.map(({ config, module }) => labelOf({ config, module }));
  return { ...acrossProfiles(compare(whole, faults, showSecrets)), leftOut };
}

export async function compareAllProfiles(invocation: Invocation, showSecrets: boolean): Promise<Comparison> {
  const { outcomes, faults } = await runInWorkTree(invocation);
  if (faults.length === 0 && new Set(outcomes.map(({ build }) => build.profile)).size < 2)
    throw new UsageError(
      "--table needs two profiles or more",
      'List them under "profiles" in antenv.json, and leave out a single --profile.',
    );
  // A profile whose build stops has no column, and holds back none of the others.
  const byModule = groupBy(outcomes, (each) => (isBroken(each) ? each : moduleKey(each.build)));
  return acrossProfiles(compare([...byModule.values()], faults, showSecrets));
}

/** Compares the work tree with itself under further definitions. */
export async function compareWithDefines(
  defines: Record<string, string>,
  invocation: Invocation,
  showSecrets: boolean,
): Promise<Comparison> {
  const before = await runInWorkTree(invocation);
  const after = await runInWorkTree({ ...invocation, defines: { ...invocation.defines, ...defines } });
  return compare(pairUp(before.outcomes, after.outcomes), before.faults, showSecrets);
}
