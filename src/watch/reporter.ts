import type { Resolution } from "../ant/project/resolution.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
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
  | { type: "recovered" | "notice"; message: string };

/** Lines move as a file is edited, and that makes no finding new. */
const lastingKey = ({ rule, message, place }: Diagnostic): string => `${rule} ${message} ${place?.source.path}`;

const staleKey = ({ reason, path }: StaleOutput): string => `${reason} ${path}`;

/** Tells of each finding once, when it appears, and says when the trouble is over. */
export class Reporter {
  readonly #tell: (event: DaemonEvent) => void;
  #errors = new Set<string>();
  #warnings = new Set<string>();
  #stale = new Set<string>();
  #hadOutage = false;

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
    const hasOutage = warnings.some(({ rule }) => rule === "cached-url");
    if (newErrors.length > 0) this.#tell({ type: "errors", diagnostics: newErrors, resolutions });
    if (this.#errors.size > 0 && errors.length === 0) {
      this.#tell({
        type: "recovered",
        message: `recovered: the error is gone${staleOutputs.length > 0 ? "" : ", and the outputs are current"}`,
      });
    }
    if (newWarnings.length > 0) this.#tell({ type: "warnings", diagnostics: newWarnings, resolutions });
    if (this.#hadOutage && !hasOutage) this.#tell({ type: "recovered", message: "recovered: every URL answers again" });
    if (newlyStale.length > 0) this.#tell({ type: "stale", outputs: newlyStale });
    this.#tell({ type: "state", diagnostics: mergeFindings(errors), resolutions, staleOutputs });
    this.#stale = new Set(staleOutputs.map(staleKey));
    this.#errors = new Set(errors.map(lastingKey));
    this.#warnings = new Set(warnings.map(lastingKey));
    this.#hadOutage = hasOutage;
  }
}
