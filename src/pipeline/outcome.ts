import type { Resolution } from "../ant/project/resolution.ts";
import { groupBy } from "../common/collections.ts";
import type { Build } from "../config/settings.ts";
import { type Diagnostic, describeBuild, findingKey, isError, labelOf } from "../diagnostics/diagnostic.ts";
import { Causes } from "../rules/causes/causes.ts";
import type { ResolvedBuild, Rule, RuleInput } from "../rules/rule.ts";
import { VALUE_RULES } from "../rules/table.ts";
import { renderSnapshot, type Snapshot } from "../snapshot/render.ts";
import type { Lookup } from "../sources/sources.ts";

/** All that came of one build. */
export interface Outcome extends ResolvedBuild {
  /** `resolution`, and the portable one if there is one. */
  resolutions: Resolution[];
  lookups: Lookup[];
  snapshots: Snapshot[];
  causes: Causes;
  /** Errors first, at the severities that the settings ask for. */
  diagnostics: Diagnostic[];
  failed: boolean;
}

export interface JudgeOptions {
  /** By default, those about the values that reach a reader. */
  rules?: readonly Rule[];
  git?: RuleInput["git"];
}

/** Each finding once, with all the builds that have it. Errors come first. */
export function mergeFindings(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const groups = groupBy(diagnostics, (each) => `${each.severity} ${findingKey(each)}`);
  const merged = [...groups.values()].map((group) => ({
    ...group[0],
    builds: [...new Set(group.flatMap((each) => each.builds ?? []))],
  }));
  return [...merged.filter(isError), ...merged.filter((each) => !isError(each))];
}

/** Applies `rules` and `--strict`, and names the build in each finding. */
export function applySeverities(diagnostics: Diagnostic[], build: Build): Diagnostic[] {
  const { rules, request } = build;
  const builds = describeBuild(build) === "" ? [] : [labelOf(build)];
  const kept = diagnostics.flatMap((diagnostic): Diagnostic[] => {
    const level = isError(diagnostic) ? "error" : rules[diagnostic.rule];
    if (level === "off") return [];
    return [{ ...diagnostic, builds, severity: request.strict || level === "error" ? "error" : "warning" }];
  });
  return mergeFindings(kept);
}

/** The portable build lacks this machine's files and variables, so it can fail where the plain one does not. */
function portableErrors({ diagnostics }: Resolution): Diagnostic[] {
  const note = { text: "A portable output sees no environment, and no file that git ignores or that lies outside." };
  return diagnostics.filter(isError).map((each) => ({ ...each, notes: [...(each.notes ?? []), note] }));
}

/** Renders every output and gathers all that is wrong. */
export function judge(
  resolved: ResolvedBuild,
  around: Pick<RuleInput, "peers" | "files">,
  options: JudgeOptions,
): Outcome {
  const { build, resolution, portable } = resolved;
  const { rules = VALUE_RULES, git } = options;
  const resolutions = portable ? [resolution, portable] : [resolution];
  const causes = new Causes(resolution, around.files);
  const own = [...build.warnings, ...resolution.diagnostics, ...(portable ? portableErrors(portable) : [])];
  const isWorthGoingOn = resolutions.every(({ isComplete }) => isComplete) || resolution.request.continuesAfterErrors;
  const outputs = isWorthGoingOn ? build.outputs : [];
  const snapshots = outputs.map((output) =>
    renderSnapshot((output.portable && portable) || resolution, output, build.require),
  );
  const exported = snapshots.flatMap(({ selected }) => selected);
  const input: RuleInput = { ...around, build, resolution, causes, snapshots, exported, git };
  const found = isWorthGoingOn ? rules.flatMap((rule) => [...rule(input)]) : [];
  const explained = (isWorthGoingOn ? own : own.filter(isError)).map((each) => causes.explain(each));
  const diagnostics = applySeverities(
    [...explained, ...found, ...snapshots.flatMap((each) => each.diagnostics)],
    build,
  );
  const lookups = resolutions.flatMap((each) => each.lookups);
  return { build, resolution, resolutions, lookups, snapshots, causes, diagnostics, failed: diagnostics.some(isError) };
}
