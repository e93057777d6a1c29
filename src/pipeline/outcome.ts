import type { Resolution } from "../ant/project/resolution.ts";
import { groupBy } from "../common/collections.ts";
import { accepts, type IgnoreEntry } from "../config/ignore.ts";
import type { Build } from "../config/settings.ts";
import { type Diagnostic, describeBuild, findingKey, isError, labelOf } from "../diagnostics/diagnostic.ts";
import { combined } from "../diagnostics/reporters.ts";
import { Causes } from "../rules/causes/causes.ts";
import type { ResolvedBuild, Rule, RuleInput } from "../rules/rule.ts";
import { VALUE_RULES } from "../rules/table.ts";
import { withPortableNote } from "../snapshot/portable.ts";
import { renderSnapshot, type Snapshot } from "../snapshot/render.ts";
import type { FileSystem } from "../sources/file-system.ts";
import type { Lookup } from "../sources/sources.ts";
import { templatePlacer } from "./templates.ts";

/** All that came of one build. It must not hold its peers: in the daemon they hold theirs, back to the start. */
export interface Outcome extends ResolvedBuild {
  /** `resolution`, and the portable one if there is one. */
  resolutions: Resolution[];
  lookups: Lookup[];
  snapshots: Snapshot[];
  causes: Causes;
  /** The state of the files that the build was resolved in. */
  files: FileSystem;
  /** Errors first, at the severities that the settings ask for. */
  diagnostics: Diagnostic[];
  /** Those that count only if a change has taken a definition away. */
  unsure: Diagnostic[];
  /** The entries of `ignore` that have accepted a warning. */
  usedIgnores: IgnoreEntry[];
  failed: boolean;
}

export interface JudgeOptions {
  /** By default, those about the values that reach a reader. */
  rules?: readonly Rule[];
  git?: RuleInput["git"];
  seesAllBuilds?: boolean;
}

/** Each finding once, with all the builds that have it. Errors come first. */
export function mergeFindings(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const groups = groupBy(diagnostics, (each) => `${each.severity} ${findingKey(each)}`);
  const merged = [...groups.values()].map(combined);
  return [...merged.filter(isError), ...merged.filter((each) => !isError(each))];
}

/** Applies `rules`, `ignore` and `--strict`, and names the build in each finding. */
export function applySeverities(diagnostics: Diagnostic[], build: Build): Diagnostic[] {
  const { rules, ignore, request } = build;
  const builds = describeBuild(build) === "" ? [] : [labelOf(build)];
  const kept = diagnostics.flatMap((diagnostic): Diagnostic[] => {
    const level = isError(diagnostic) ? "error" : rules[diagnostic.rule];
    if (level === "off" || (!isError(diagnostic) && ignore.some((entry) => accepts(entry, diagnostic)))) return [];
    return [{ ...diagnostic, builds, severity: request.strict || level === "error" ? "error" : "warning" }];
  });
  return mergeFindings(kept);
}

/** The portable build lacks this machine's files and variables, so it can fail where the plain one does not. */
const portableErrors = ({ diagnostics }: Resolution): Diagnostic[] => diagnostics.filter(isError).map(withPortableNote);

/** Renders every output and gathers all that is wrong. */
export function judge(
  resolved: ResolvedBuild,
  around: Pick<RuleInput, "peers" | "files">,
  options: JudgeOptions,
): Outcome {
  const { build, resolution, portable } = resolved;
  const { rules = VALUE_RULES, git, seesAllBuilds = false } = options;
  const resolutions = portable ? [resolution, portable] : [resolution];
  const causes = new Causes(resolution, around.files);
  const own = [...build.warnings, ...resolution.diagnostics, ...(portable ? portableErrors(portable) : [])];
  const isWorthGoingOn = resolutions.every(({ isComplete }) => isComplete) || resolution.request.continuesAfterErrors;
  const outputs = isWorthGoingOn ? build.outputs : [];
  const snapshots = outputs.map((output) =>
    renderSnapshot((output.portable && portable) || resolution, output, build.require),
  );
  const exported = snapshots.flatMap(({ selected }) => selected);
  const input: RuleInput = { ...around, build, resolution, causes, snapshots, exported, git, seesAllBuilds };
  const found = isWorthGoingOn ? rules.flatMap((rule) => [...rule(input)]) : [];
  const explained = (isWorthGoingOn ? own : own.filter(isError)).map((each) => causes.explain(each));
  const all = [...explained, ...found, ...snapshots.flatMap((each) => each.diagnostics)].map(
    templatePlacer(resolution, around.files),
  );
  const diagnostics = applySeverities(
    all.filter((each) => !each.needsLostDefinition),
    build,
  );
  const unsure = applySeverities(
    all.filter((each) => each.needsLostDefinition),
    build,
  );
  const usedIgnores = build.ignore.filter((entry) => all.some((each) => accepts(entry, each)));
  const lookups = resolutions.flatMap((each) => each.lookups);
  return {
    build,
    resolution,
    resolutions,
    lookups,
    snapshots,
    causes,
    files: around.files,
    diagnostics,
    unsure,
    usedIgnores,
    failed: diagnostics.some(isError),
  };
}
