import type { Resolution } from "../ant/project/resolution.ts";
import { type BuildLabel, type Diagnostic, describeBuild } from "../diagnostics/diagnostic.ts";
import { mergeFindings } from "../pipeline/outcome.ts";
import type { Publication, StaleOutput } from "./publisher.ts";

export type DaemonEvent =
  | ({ type: "snapshot" } & Publication)
  /** Each holds only what was not reported before. `resolutions` are for masking secrets. */
  | { type: "errors" | "warnings"; diagnostics: Diagnostic[]; resolutions: Resolution[] }
  /** After each round that resolved or wrote anything, or found an output stale: all that is open. */
  | { type: "state"; diagnostics: Diagnostic[]; resolutions: Resolution[]; staleOutputs: StaleOutput[] }
  /** Only those that were not stale for the same reason before. */
  | { type: "stale"; outputs: StaleOutput[] }
  | { type: "waiting" | "recovered" | "notice"; message: string; builds: BuildLabel[] };

/** Lines move as a file is edited, and that makes no finding new. */
const lastingKey = ({ rule, message, place }: Diagnostic): string => `${rule} ${message} ${place?.source.path}`;

const staleKey = ({ reason, path }: StaleOutput): string => `${reason} ${path}`;

/** By their descriptions. A finding that names no build is about all, and has the empty label. */
function buildsOf(diagnostics: Diagnostic[]): Map<string, BuildLabel> {
  const labels = diagnostics.flatMap(({ builds }) => (builds?.length ? builds : [{}]));
  return new Map(labels.map((label) => [describeBuild(label), label]));
}

/** Whether two labels can mean the same build, as a module's does with that of each of its profiles. */
const overlap = (one: BuildLabel, other: BuildLabel): boolean =>
  (["config", "module", "profile"] as const).every((part) => !one[part] || !other[part] || one[part] === other[part]);

/** Takes the builds whose trouble is over out of `troubled`, adds those that have some now, and returns the former. */
function takeRecovered(troubled: Map<string, BuildLabel>, open: Diagnostic[]): BuildLabel[] {
  const now = [...buildsOf(open)];
  const recovered = [...troubled.values()].filter((build) => !now.some(([, other]) => overlap(build, other)));
  for (const build of recovered) troubled.delete(describeBuild(build));
  for (const [name, build] of now) troubled.set(name, build);
  return recovered;
}

/** Tells of each finding once, when it appears, and says when the trouble is over. */
export class Reporter {
  readonly #tell: (event: DaemonEvent) => void;
  #errors = new Set<string>();
  #warnings = new Set<string>();
  #stale = new Set<string>();
  readonly #failing = new Map<string, BuildLabel>();
  readonly #inOutage = new Map<string, BuildLabel>();

  constructor(tell: (event: DaemonEvent) => void) {
    this.#tell = tell;
  }

  /** Whether these are just the stale outputs that were last reported. */
  knows(staleOutputs: StaleOutput[]): boolean {
    return staleOutputs.length === this.#stale.size && staleOutputs.every((each) => this.#stale.has(staleKey(each)));
  }

  update(errors: Diagnostic[], warnings: Diagnostic[], resolutions: Resolution[], staleOutputs: StaleOutput[]): void {
    const newlyStale = staleOutputs.filter((each) => !this.#stale.has(staleKey(each)));
    const newErrors = mergeFindings(errors.filter((each) => !this.#errors.has(lastingKey(each))));
    const newWarnings = mergeFindings(warnings.filter((each) => !this.#warnings.has(lastingKey(each))));
    const newlyFailing = errors.filter(({ builds }) => !this.#failing.has(describeBuild(builds?.[0] ?? {})));
    if (newErrors.length > 0) this.#tell({ type: "errors", diagnostics: newErrors, resolutions });
    const waiting = buildsOf([...newErrors, ...newlyFailing]);
    this.#say("waiting", "the last good snapshot stays; waiting for a repair", [...waiting.values()]);

    const repaired = takeRecovered(this.#failing, errors);
    const isCurrent = !staleOutputs.some((output) => repaired.some((build) => overlap(build, output)));
    this.#say("recovered", `recovered: the error is gone${isCurrent ? ", and the outputs are current" : ""}`, repaired);

    if (newWarnings.length > 0) this.#tell({ type: "warnings", diagnostics: newWarnings, resolutions });
    const outages = warnings.filter(({ rule }) => rule === "cached-url");
    this.#say("recovered", "recovered: every URL answers again", takeRecovered(this.#inOutage, outages));

    if (newlyStale.length > 0) this.#tell({ type: "stale", outputs: newlyStale });
    this.#tell({ type: "state", diagnostics: mergeFindings(errors), resolutions, staleOutputs });
    this.#stale = new Set(staleOutputs.map(staleKey));
    this.#errors = new Set(errors.map(lastingKey));
    this.#warnings = new Set(warnings.map(lastingKey));
  }

  #say(type: "waiting" | "recovered", message: string, builds: BuildLabel[]): void {
    if (builds.length > 0) this.#tell({ type, message, builds });
  }
}
