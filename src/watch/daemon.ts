import type { Resolution } from "../ant/project/resolution.ts";
import type { Build, Choices } from "../config/settings.ts";
import { type Diagnostic, error, isError, Refusal } from "../diagnostics/diagnostic.ts";
import type { JudgeOptions, Outcome } from "../pipeline/outcome.ts";
import { Pipeline } from "../pipeline/pipeline.ts";
import { disk } from "../sources/file-system.ts";
import { type Lookup, Sources, urlsAmong } from "../sources/sources.ts";
import { describeSystemError } from "../system/system-errors.ts";
import { hasChanged, unfinishedSaves } from "./changes.ts";
import { Debouncer } from "./debouncer.ts";
import { type Publication, Publisher } from "./publisher.ts";
import { Trigger } from "./trigger.ts";

export type DaemonEvent =
  | ({ type: "snapshot" } & Publication)
  /** Each holds only what was not reported before. `resolutions` are for masking secrets. */
  | { type: "errors" | "warnings"; diagnostics: Diagnostic[]; resolutions: Resolution[] }
  | { type: "recovered" | "notice"; message: string };

export interface DaemonOptions {
  choices: Choices;
  debounceMs?: number | undefined;
  /** Zero never asks again. */
  refreshMs?: number | undefined;
  pollMs?: number | undefined;
  render?: JudgeOptions["render"];
  /** Look up every built-in. */
  allBuiltIns?: boolean;
  onEvent(event: DaemonEvent): void;
}

interface Attempt {
  lookups: Lookup[];
  diagnostics: Diagnostic[];
  outcome?: Outcome;
}

const DEBOUNCE_MS = 10;
const REFRESH_MS = 60_000;
/** How long a source must stay missing or cut short before that is believed. */
const SETTLE_MS = 1000;

const keyOf = ({ rule, message, place }: Diagnostic): string => `${rule} ${message} ${place?.source.path}`;

/** Keeps the outputs current. The watch set is whatever the last resolution lookups, whether it failed or not. */
export class Daemon {
  /** Settles once the first resolution is dealt with and changes are being watched. */
  readonly started: Promise<void>;
  readonly #options: DaemonOptions;
  readonly #pipeline: Pipeline;
  readonly #publisher = new Publisher();
  readonly #debouncer: Debouncer;
  readonly #trigger: Trigger;

  #lookups: Lookup[] = [];
  /** Resolve on the next run, even if no file changed. */
  #isForced = true;
  #isRetryOwed = false;
  #isClosed = false;
  #held: { state: string; since: number } | undefined;
  #reported = { errors: new Set<string>(), warnings: new Map<string, Diagnostic>() };
  #holdTimer: NodeJS.Timeout | undefined;
  #refreshTimer: NodeJS.Timeout | undefined;

  constructor(options: DaemonOptions) {
    this.#options = options;
    this.#pipeline = new Pipeline(options.choices, true);
    this.#debouncer = new Debouncer(
      () => this.#run().catch((thrown) => this.#survive(thrown)),
      options.debounceMs ?? DEBOUNCE_MS,
    );
    this.#trigger = new Trigger({
      pollMs: options.pollMs,
      onEvent: () => this.#debouncer.wake(),
      onSweep: () => (this.#isRetryOwed ? this.#debouncer.wake() : this.#wakeIfChanged()),
      onNotice: (message) => options.onEvent({ type: "notice", message }),
    });
    this.started = this.#debouncer.run();
    this.#refreshLater();
  }

  /** Asks the URLs and programs again, and resolves whether or not anything changed. */
  async reload(): Promise<void> {
    await this.#refresh();
    this.#force();
  }

  /** Finishes the write in progress, and stops. */
  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#refreshTimer);
    this.#pipeline.urls.close();
    await this.#debouncer.close();
    clearTimeout(this.#holdTimer);
    await this.#trigger.close();
  }

  #force(): void {
    this.#isForced = true;
    this.#debouncer.wake();
  }

  #hasChanged(): boolean {
    return hasChanged(this.#lookups, this.#publisher.isOwn);
  }

  #wakeIfChanged(): void {
    if (this.#hasChanged() || (this.#publisher.hasLostOutput && !this.#isRetryOwed && !this.#held))
      this.#debouncer.wake();
  }

  async #refresh(): Promise<boolean> {
    return (
      (await this.#pipeline.urls.refresh(urlsAmong(this.#lookups))) ||
      this.#lookups.some(({ how }) => how === "program")
    );
  }

  #refreshLater(): void {
    const { refreshMs = REFRESH_MS } = this.#options;
    if (refreshMs === 0 || this.#isClosed) return;
    this.#refreshTimer = setTimeout(async () => {
      if (await this.#refresh()) this.#force();
      this.#refreshLater();
    }, refreshMs);
  }

  async #run(): Promise<void> {
    if (this.#isForced || this.#isRetryOwed || this.#hasChanged()) {
      this.#isForced = false;
      this.#isRetryOwed = false;
      const attempt = await this.#attempt();
      if (this.#isClosed) return;
      this.#lookups = attempt.lookups;
      if (this.#isSettled()) await this.#conclude(attempt);
    } else {
      this.#debouncer.caughtUp();
      const { last, hasLostOutput } = this.#publisher;
      if (last && hasLostOutput && !this.#held) this.#report(this.#publish(last), [], this.#reported.errors.size > 0);
    }
    await this.#trigger.follow(this.#lookups, this.#publisher.paths);
    // This finds what landed during the resolution, or before a new watcher was ready.
    this.#wakeIfChanged();
  }

  /** Whatever goes wrong, the daemon says so once and tries again at the next sweep. */
  #survive(thrown: unknown): void {
    this.#isRetryOwed = true;
    const remedy = "It is tried again shortly. If the input is sound, this is a fault in antenv.";
    const fault =
      thrown instanceof Refusal
        ? thrown.diagnostic
        : error("output", `the update failed: ${describeSystemError(thrown)}`, remedy);
    this.#report([fault], [], false);
  }

  async #attempt(): Promise<Attempt> {
    const { render, allBuiltIns } = this.#options;
    const sources = new Sources(disk);
    try {
      const [build] = this.#pipeline.plan(sources);
      const outcome = await this.#pipeline.run(build as Build, { render, request: allBuiltIns ? { allBuiltIns } : {} });
      return { lookups: outcome.resolution.lookups, diagnostics: outcome.diagnostics, outcome };
    } catch (thrown) {
      if (!(thrown instanceof Refusal)) throw thrown;
      return { lookups: sources.lookups, diagnostics: [thrown.diagnostic] };
    }
  }

  /** Whether the sources are at rest, and not midway through a save. If they are not, another run is arranged. */
  #isSettled(): boolean {
    const { last, isOwn } = this.#publisher;
    const state = unfinishedSaves(last?.resolution.lookups ?? [], this.#lookups, isOwn);
    clearTimeout(this.#holdTimer);
    if (state !== this.#held?.state) this.#held = state === "" ? undefined : { state, since: performance.now() };
    const wait = this.#held
      ? this.#held.since + Math.max(SETTLE_MS, 2 * (this.#options.debounceMs ?? 0)) - performance.now()
      : 0;
    if (wait > 0) {
      this.#holdTimer = setTimeout(() => this.#force(), wait);
      return false;
    }
    const isMoving = (this.#held !== undefined || !this.#debouncer.isOverdue) && this.#hasChanged();
    if (isMoving) this.#force();
    else this.#held = undefined;
    return !isMoving;
  }

  async #conclude({ outcome, diagnostics }: Attempt): Promise<void> {
    this.#debouncer.caughtUp();
    const isGood = outcome !== undefined && !outcome.failed;
    const errors = isGood ? this.#publish(outcome) : diagnostics.filter(isError);
    this.#report(errors, outcome ? [outcome.resolution] : [], false);
    if (errors.length > 0) return;
    this.#reportWarnings(diagnostics, outcome as Outcome);
    await this.#pipeline.saveUrls((outcome as Outcome).resolution);
  }

  /** Returns the errors. A write that failed is tried again at each sweep. */
  #publish(outcome: Outcome): Diagnostic[] {
    let publication: Publication;
    try {
      publication = this.#publisher.publish(outcome);
    } catch (thrown) {
      if (!(thrown instanceof Refusal)) throw thrown;
      this.#isRetryOwed = true;
      return [thrown.diagnostic];
    }
    this.#options.onEvent({ type: "snapshot", ...publication });
    return [];
  }

  #report(errors: Diagnostic[], resolutions: Resolution[], keepsOthers: boolean): void {
    const { onEvent } = this.#options;
    const before = this.#reported.errors;
    const fresh = errors.filter((each) => !before.has(keyOf(each)));
    this.#reported.errors = new Set([...(keepsOthers ? before : []), ...errors.map(keyOf)]);
    const last = this.#publisher.last?.resolution;
    if (fresh.length > 0)
      onEvent({ type: "errors", diagnostics: fresh, resolutions: last ? [...resolutions, last] : resolutions });
    if (before.size > 0 && this.#reported.errors.size === 0)
      onEvent({ type: "recovered", message: "recovered: the error is gone, and the outputs are current" });
  }

  #reportWarnings(warnings: Diagnostic[], { resolution }: Outcome): void {
    const { onEvent } = this.#options;
    const before = this.#reported.warnings;
    const fresh = warnings.filter((each) => !before.has(keyOf(each)));
    const hasOutage = (diagnostics: Diagnostic[]): boolean => diagnostics.some(({ rule }) => rule === "cached-url");
    this.#reported.warnings = new Map(warnings.map((each) => [keyOf(each), each]));
    if (fresh.length > 0) onEvent({ type: "warnings", diagnostics: fresh, resolutions: [resolution] });
    if (hasOutage([...before.values()]) && !hasOutage(warnings))
      onEvent({ type: "recovered", message: "recovered: every URL answers again" });
  }
}
