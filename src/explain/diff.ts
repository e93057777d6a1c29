import { maskerFor, secretWrites, volatileWrites } from "../ant/project/provenance.ts";
import type { Resolution } from "../ant/project/resolution.ts";
import type { Write } from "../ant/properties/write.ts";
import { configAt } from "../check/revision.ts";
import { type Choices, mergeSelection, mergeSettings, readConfig } from "../config/settings.ts";
import { type Diagnostic, isError, Refusal } from "../diagnostics/diagnostic.ts";
import { Pipeline } from "../pipeline/pipeline.ts";
import { compareValues } from "../snapshot/difference.ts";
import { asksForBuiltIns, select } from "../snapshot/select.ts";
import { disk } from "../sources/file-system.ts";
import { Repository } from "../sources/git.ts";
import { GitView } from "../sources/git-view.ts";
import { Sources } from "../sources/sources.ts";

export interface ValueChanges {
  added: Record<string, string>;
  removed: Record<string, string>;
  /** `through` lists the changed properties that the value refers to. */
  changed: Record<string, { from: string; to: string; through: string[] }>;
}

export interface Comparison {
  resolutions: Resolution[];
  /** If there are any, `changes` is empty. */
  errors: Diagnostic[];
  changes: ValueChanges;
}

/** The names whose values are unknown, or differ from run to run. */
function unsureNames(resolution: Resolution): string[] {
  const volatile = volatileWrites(resolution);
  return [...resolution.properties.values()]
    .filter((write) => typeof write.value !== "string" || volatile.has(write))
    .map(({ name }) => name);
}

function changesBetween(
  before: Resolution,
  after: Resolution,
  pick: (resolution: Resolution) => Write[],
  showSecrets: boolean,
): ValueChanges {
  const sides = [before, after];
  const skipped = new Set(sides.flatMap(unsureNames));
  const valuesIn = (side: Resolution): Map<string, string> =>
    new Map(pick(side).flatMap(({ name, value }) => (skipped.has(name) ? [] : [[name, value as string]])));
  const [from, to] = [valuesIn(before), valuesIn(after)];
  const secrets = new Set(
    sides.flatMap((side) => [...secretWrites(side)].filter(({ lostTo }) => !lostTo).map(({ name }) => name)),
  );
  const masker = maskerFor(showSecrets, before, after);
  const shown = (side: Map<string, string>, name: string): string =>
    masker.value(side.get(name) as string, secrets.has(name));
  const through = (name: string): string[] =>
    [...new Set(after.properties.get(name)?.uses.map((use) => use.name))].filter(
      (used) => before.properties.get(used)?.value !== after.properties.get(used)?.value,
    );
  const { added, changed, removed } = compareValues(from, to);
  return {
    added: Object.fromEntries(added.map((name) => [name, shown(to, name)])),
    removed: Object.fromEntries(removed.map((name) => [name, shown(from, name)])),
    changed: Object.fromEntries(
      changed.map((name) => [name, { from: shown(from, name), to: shown(to, name), through: through(name) }]),
    ),
  };
}

/** Resolves the build at a revision and in the work tree, and compares the values. */
export async function compareWith(revision: string, choices: Choices, showSecrets: boolean): Promise<Comparison> {
  const repository = Repository.required(choices.cwd, "antenv diff");
  // Before the first commit, everything is new.
  const tree = repository.tree(revision) ?? (revision === "HEAD" ? new Map() : undefined);
  if (!tree)
    throw new Refusal(
      "missing-source",
      `git has no revision "${revision}"`,
      "Name a commit, branch or tag; git log lists them.",
    );
  const files = new GitView(repository, tree);
  const config = readConfig(choices, new Sources(disk));
  const selection = mergeSelection(choices.output ?? {});
  const allBuiltIns = asksForBuiltIns(selection);
  const now = mergeSettings(choices, config);
  const then = mergeSettings(choices, configAt(files, choices, config)).request;
  const pipeline = new Pipeline(choices);
  const valuesOnly = { rules: [], exportedNames: [] };
  const { resolution: after } = await pipeline.run(now, { ...valuesOnly, request: { allBuiltIns } });
  const existed = then.files.filter((path) => files.stat(path));
  const isWhole = existed.length === then.files.length;
  const request = { ...then, files: existed, targets: isWhole ? then.targets : [], ignoreFail: true, allBuiltIns };
  const { resolution: before } = await pipeline.run(now, { ...valuesOnly, request, files });
  const oldErrors = before.diagnostics
    .filter(isError)
    .map((each) => ({ ...each, message: `at ${revision}: ${each.message}` }));
  const errors = after.isComplete ? oldErrors : after.diagnostics.filter(isError);
  const changes =
    errors.length > 0
      ? { added: {}, removed: {}, changed: {} }
      : changesBetween(before, after, (side) => select(side, selection), showSecrets);
  return { resolutions: [before, after], errors, changes };
}
