import type { Resolution } from "../ant/resolution.ts";
import type { Settings } from "../config/settings.ts";
import { type Diagnostic, isError } from "../diagnostics/diagnostic.ts";
import type { WarningRule } from "../diagnostics/rules.ts";
import type { Output } from "../snapshot/output.ts";
import { type Snapshot, snapshotOf } from "../snapshot/render.ts";
import { encoding } from "./rules/encoding.ts";
import { needsTarget } from "./rules/needs-target.ts";
import { references } from "./rules/references.ts";
import { requireRule } from "./rules/require.ts";
import type { Rule, Subject } from "./rules/rule.ts";

/** The rules about the values that reach a reader. Every command that hands values on runs them. */
const VALUE_RULES: readonly Rule[] = [requireRule, references, encoding, needsTarget];

export interface Assessment {
  resolution: Resolution;
  snapshots: Snapshot[];
  /** Errors first, at the severities that the settings ask for. */
  diagnostics: Diagnostic[];
  failed: boolean;
}

export interface AssessOptions {
  rules?: readonly Rule[];
  git?: Subject["git"];
  render?: (resolution: Resolution, output: Output) => Snapshot;
}

/** Applies `rules` and `--strict`, and drops what several outputs or loads report alike. */
export function graded(diagnostics: Diagnostic[], { rules, strict }: Pick<Settings, "rules" | "strict">): Diagnostic[] {
  const seen = new Set<string>();
  const kept = diagnostics.flatMap((diagnostic): Diagnostic[] => {
    const key = `${diagnostic.message} ${diagnostic.place?.source.path} ${diagnostic.place?.offset}`;
    const level = isError(diagnostic) ? "error" : rules[diagnostic.rule as WarningRule];
    if (level === "off" || seen.has(key)) return [];
    seen.add(key);
    return [strict || level === "error" ? { ...diagnostic, severity: "error" } : diagnostic];
  });
  return [...kept.filter(isError), ...kept.filter((each) => !isError(each))];
}

/** Renders every output and gathers all that is wrong. Nothing is written. */
export function assess(
  resolution: Resolution,
  settings: Settings,
  { rules = [], git, render = snapshotOf }: AssessOptions = {},
): Assessment {
  const isWorthGoingOn = resolution.isComplete || settings.request.keepGoing;
  const snapshots = isWorthGoingOn ? settings.outputs.map((output) => render(resolution, output)) : [];
  const exported =
    snapshots.length === 1
      ? (snapshots[0]?.selected ?? [])
      : [...new Set(snapshots.flatMap(({ selected }) => selected))];
  const subject: Subject = { resolution, settings, snapshots, exported, git };
  const found = isWorthGoingOn ? [...VALUE_RULES, ...rules].flatMap((rule) => [...rule(subject)]) : [];
  const own = isWorthGoingOn ? resolution.diagnostics : resolution.diagnostics.filter(isError);
  const diagnostics = graded([...own, ...found, ...snapshots.flatMap((snapshot) => snapshot.diagnostics)], settings);
  return { resolution, snapshots, diagnostics, failed: diagnostics.some(isError) };
}
