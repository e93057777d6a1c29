// antenv diff: resolves the builds in two states, or under two profiles, and compares their values.

import { maskerFor, secretWrites, volatileWrites } from "../ant/project/provenance.ts";
import type { Resolution } from "../ant/project/resolution.ts";
import type { Invocation } from "../config/invocation.ts";
import { folderForGit } from "../config/locate.ts";
import { type Build, moduleKey, predecessorOf } from "../config/settings.ts";
import { type BuildLabel, type Diagnostic, isError, labelOf } from "../diagnostics/diagnostic.ts";
import type { Masker } from "../diagnostics/masker.ts";
import { mergeFindings, type Outcome } from "../pipeline/outcome.ts";
import { Pipeline } from "../pipeline/pipeline.ts";
import { planAtRevision } from "../pipeline/revisions.ts";
import { compareValues } from "../snapshot/difference.ts";
import type { Selection } from "../snapshot/output.ts";
import { select } from "../snapshot/select.ts";
import { disk } from "../sources/file-system.ts";
import { Repository } from "../sources/git.ts";
import { GitView } from "../sources/git-view.ts";

export interface ValueChanges {
  added: Record<string, string>;
  removed: Record<string, string>;
  /** `through` lists the changed properties that the value refers to. */
  changed: Record<string, { from: string; to: string; through: string[] }>;
}

export interface Comparison {
  resolutions: Resolution[];
  /** A build with an error is not among `builds`. */
  errors: Diagnostic[];
  builds: (BuildLabel & ValueChanges)[];
}

/** The names whose values are unknown, or differ from run to run. */
export function unsureNames(resolution: Resolution): string[] {
  const volatile = volatileWrites(resolution);
  const unsure = [...resolution.properties.values()].filter(
    (write) => typeof write.value !== "string" || volatile.has(write),
  );
  return unsure.map(({ name }) => name);
}

/** A side is undefined where the build does not exist. */
function changesBetween(
  before: Resolution | undefined,
  after: Resolution | undefined,
  selection: Selection,
  masker: Masker,
): ValueChanges {
  const sides = [before ?? [], after ?? []].flat();
  const skipped = new Set(sides.flatMap(unsureNames));
  const valuesIn = (side: Resolution | undefined): Map<string, string> => {
    const writes = side ? select(side, selection).filter(({ name }) => !skipped.has(name)) : [];
    return new Map(writes.map(({ name, value }) => [name, value as string]));
  };
  const [from, to] = [valuesIn(before), valuesIn(after)];
  const winningSecrets = sides.flatMap((side) => [...secretWrites(side)].filter(({ lostTo }) => !lostTo));
  const secrets = new Set(winningSecrets.map(({ name }) => name));
  const shown = (side: Map<string, string>, name: string): string =>
    masker.value(side.get(name) as string, secrets.has(name));
  const through = (name: string): string[] => {
    const used = new Set(after?.properties.get(name)?.uses.map((use) => use.name));
    return [...used].filter((each) => before?.properties.get(each)?.value !== after?.properties.get(each)?.value);
  };
  const { added, changed, removed } = compareValues(from, to);
  return {
    added: Object.fromEntries(added.map((name) => [name, shown(to, name)])),
    removed: Object.fromEntries(removed.map((name) => [name, shown(from, name)])),
    changed: Object.fromEntries(
      changed.map((name) => [name, { from: shown(from, name), to: shown(to, name), through: through(name) }]),
    ),
  };
}

/** One build on both sides. A side is undefined where the build does not exist. */
interface Pair {
  build: Build;
  before: Outcome | undefined;
  after: Outcome | undefined;
}

function pairUp(before: Outcome[], after: Outcome[], counterpart: (build: Build) => Outcome | undefined): Pair[] {
  const pairs = after.map((each): Pair => ({ build: each.build, before: counterpart(each.build), after: each }));
  const paired = new Set(pairs.map((pair) => pair.before));
  const gone = before.filter((each) => !paired.has(each));
  return [...pairs, ...gone.map((each): Pair => ({ build: each.build, before: each, after: undefined }))];
}

function comparePairs(pairs: Pair[], faults: Diagnostic[], showSecrets: boolean): Comparison {
  const resolutions = pairs.flatMap(({ before, after }) => [before?.resolution ?? [], after?.resolution ?? []].flat());
  const masker = maskerFor(showSecrets, ...resolutions);
  const errors = [...faults];
  const builds = pairs.flatMap(({ build, before, after }) => {
    const broken = [after, before].find((side) => side?.resolution.isComplete === false);
    errors.push(...(broken?.diagnostics.filter(isError) ?? []));
    if (broken) return [];
    return { ...labelOf(build), ...changesBetween(before?.resolution, after?.resolution, build.selection, masker) };
  });
  return { resolutions, errors: mergeFindings(errors), builds };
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
  const pairs = pairUp(before, after, (build) => predecessorOf(build, before));
  const isPicked = ({ build }: Pair): boolean =>
    !invocation.modules || builds.some(({ folder }) => folder === build.folder);
  return comparePairs(pairs.filter(isPicked), faults, showSecrets);
}

export async function compareProfiles(
  [from, to]: string[],
  invocation: Invocation,
  showSecrets: boolean,
): Promise<Comparison> {
  const pipeline = new Pipeline({ ...invocation, outputs: [] });
  const { builds, faults } = pipeline.plan("all");
  const outcomes = await pipeline.run(builds, { rules: [] });
  const under = (name: string | undefined): Outcome[] => outcomes.filter(({ build }) => build.profile === name);
  const before = under(from);
  const pairs = pairUp(before, under(to), (build) => before.find((each) => moduleKey(each.build) === moduleKey(build)));
  const comparison = comparePairs(pairs, faults, showSecrets);
  return { ...comparison, builds: comparison.builds.map((each) => ({ ...each, profile: undefined })) };
}

/** Compares the work tree with itself under further definitions. */
export async function compareWithDefines(
  defines: Record<string, string>,
  invocation: Invocation,
  showSecrets: boolean,
): Promise<Comparison> {
  const pipeline = new Pipeline({ ...invocation, outputs: [] });
  const { builds, faults } = pipeline.plan("all");
  const changed = new Pipeline({ ...invocation, outputs: [], defines: { ...invocation.defines, ...defines } });
  const before = await pipeline.run(builds, { rules: [] });
  const after = await changed.run(changed.plan("all").builds, { rules: [] });
  return comparePairs(
    pairUp(before, after, (build) => predecessorOf(build, before)),
    faults,
    showSecrets,
  );
}
