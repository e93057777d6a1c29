import type { Resolution } from "../ant/project/resolution.ts";
import type { Build } from "../config/settings.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { isError } from "../diagnostics/diagnostic.ts";
import type { WarningRule } from "../diagnostics/rules.ts";
import type { Rule, RuleInput } from "../rules/rule.ts";
import { VALUE_RULES } from "../rules/table.ts";
import type { Output } from "../snapshot/output.ts";
import type { Snapshot } from "../snapshot/render.ts";
import { renderSnapshot } from "../snapshot/render.ts";

/** All that came of one build. */
export interface Outcome {
  build: Build;
  resolution: Resolution;
  snapshots: Snapshot[];
  /** Errors first, at the severities that the settings ask for. */
  diagnostics: Diagnostic[];
  failed: boolean;
}

export interface JudgeOptions {
  /** By default, those about the values that reach a reader. */
  rules?: readonly Rule[];
  git?: RuleInput["git"];
  render?: ((resolution: Resolution, output: Output) => Snapshot) | undefined;
  /** For a command that renders no output: the properties that it hands on. */
  exportedNames?: string[];
}

/** Applies `rules` and `--strict`, and drops what several outputs or loads report alike. */
export function applySeverities(diagnostics: Diagnostic[], { rules, strict }: Build): Diagnostic[] {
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

/** Renders every output and gathers all that is wrong. */
export function judge(resolution: Resolution, build: Build, options: JudgeOptions): Outcome {
  const { rules = VALUE_RULES, git, render = renderSnapshot, exportedNames } = options;
  if (!resolution.isComplete && !build.request.keepGoing) {
    return { build, resolution, snapshots: [], diagnostics: resolution.diagnostics.filter(isError), failed: true };
  }
  const snapshots = exportedNames ? [] : build.outputs.map((output) => render(resolution, output));
  const named = exportedNames?.flatMap((name) => resolution.properties.get(name) ?? []);
  const exported = named ?? snapshots.flatMap(({ selected }) => selected);
  const found = rules.flatMap((rule) => [...rule({ resolution, build, snapshots, exported, git })]);
  const leftOut = snapshots.flatMap((snapshot) => snapshot.diagnostics);
  const diagnostics = applySeverities([...resolution.diagnostics, ...found, ...leftOut], build);
  return { build, resolution, snapshots, diagnostics, failed: diagnostics.some(isError) };
}
