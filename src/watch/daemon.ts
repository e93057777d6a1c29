// Keeps every build's outputs current. Each build watches whatever its last resolution looked at, whether that failed
// or not. Events mark builds as touched; a round then resolves those that really changed, with one read of each file.

import { remembered } from "../common/collections.ts";
import type { Invocation } from "../config/invocation.ts";
import { buildKey } from "../config/settings.ts";
import { type Diagnostic, describeBuild, error, labelOf, Refusal } from "../diagnostics/diagnostic.ts";
import type { Outcome } from "../pipeline/outcome.ts";
import { Pipeline, type RunOptions, sourcesAtRisk } from "../pipeline/pipeline.ts";
import type { BuildScope, Plan } from "../pipeline/plan.ts";
import { outputsAtHead } from "../pipeline/revisions.ts";
import { verified } from "../pipeline/verify.ts";
import { isFile } from "../snapshot/output.ts";
import { ProtectedPaths } from "../snapshot/publish.ts";
import { type Lookup, urlsAmong } from "../sources/sources.ts";
import { pathKey, realPath } from "../system/links.ts";
import type { ShellCommand } from "../system/shell-command.ts";
import { describeSystemError } from "../system/system-errors.ts";
import { Debouncer } from "./debouncer.ts";
import type { Interest } from "./folders.ts";
import { GitWork } from "./git-work.ts";
import { PortableLookups } from "./portable-lookups.ts";
import type { StaleOutput } from "./publisher.ts";
import { type DaemonEvent, Reporter } from "./reporter.ts";
import { interestsIn, Trigger } from "./trigger.ts";
import type { DaemonContext, Watched } from "./watched.ts";
import { WatchedBuild } from "./watched-build.ts";
import { buildSignature, WatchedPlan } from "./watched-plan.ts";

export interface DaemonOptions {
  invocation: Invocation;
  scope: BuildScope;
  debounceMs?: number | undefined;
  /** Zero never asks again. */
  refreshMs?: number | undefined;
  pollMs?: number | undefined;
  run?: RunOptions;
  verify?: ShellCommand | undefined;
  /** A further file that antenv writes, and that must set nothing off. */
  statusPath?: string | undefined;
  onEvent(event: DaemonEvent): void;
}

const DEBOUNCE_MS = 10;
const REFRESH_MS = 60_000;

export class Daemon {
  /** Settles once the first resolutions are dealt with and changes are being watched. */
  readonly started: Promise<void>;
  readonly #options: DaemonOptions;
  readonly #pipeline: Pipeline;
  readonly #debouncer: Debouncer;
  readonly #trigger: Trigger<Watched>;
  readonly #reporter: Reporter;
  readonly #context: DaemonContext;
  readonly #plan: WatchedPlan;
  readonly #builds = new Map<string, WatchedBuild>();
  #touched = new Set<Watched>();
  #ownPaths = new Set<string>();
  #sourcesAtRisk: Lookup[] = [];
  /** An error that belongs to no build. Everything is then tried again at each sweep. */
  #fault: Diagnostic | undefined;
  #isClosed = false;
  #refreshTimer: NodeJS.Timeout | undefined;

  constructor(options: DaemonOptions) {
    const { invocation, scope, debounceMs = DEBOUNCE_MS, pollMs, onEvent } = options;
    this.#options = options;
    this.#pipeline = new Pipeline(invocation, true);
    this.#reporter = new Reporter(onEvent);
    this.#debouncer = new Debouncer(() => this.#round().catch((thrown) => this.#survive(thrown)), debounceMs);
    this.#context = {
      files: this.#pipeline.disk,
      git: new GitWork(),
      portable: new PortableLookups(this.#pipeline.disk),
      debounceMs,
      isOwn: (path) => this.#ownPaths.has(path) || path === options.statusPath,
      isOutputAtHead: outputsAtHead(invocation),
      isOverdue: () => this.#debouncer.isOverdue,
      wake: (watched) => this.#touch(watched),
      tell: onEvent,
    };
    this.#plan = new WatchedPlan(invocation, scope, this.#context);
    this.#trigger = new Trigger({
      pollMs,
      onEvent: (watched) => this.#touch(watched),
      onSweep: () => this.#sweep(),
      onNotice: (message) => onEvent({ type: "notice", message, builds: [{}] }),
    });
    this.#touched.add(this.#plan);
    this.started = this.#debouncer.run();
    this.#refreshLater();
  }

  /** Whether all that it has heard of is dealt with. */
  get isSettled(): boolean {
    return (
      this.#debouncer.isIdle &&
      !this.#plan.isWaiting &&
      (this.#plan.isBroken || ![...this.#builds.values()].some(({ isWaiting }) => isWaiting))
    );
  }

  /** Whether a real path is a source or an output of any build. */
  uses(path: string): boolean {
    const builds = [...this.#builds.values()];
    const sources = [this.#plan, ...builds].flatMap(({ lookups }) => lookups.filter(({ how }) => how === "read"));
    const outputs = builds.flatMap(({ build }) => build.outputs.filter(isFile));
    const paths = new Set([...sources, ...outputs].map((each) => each.path));
    return [...paths].some((each) => pathKey(realPath(each, this.#pipeline.disk)) === pathKey(path));
  }

  /** Asks the URLs and programs again, and resolves and writes whether or not anything changed. */
  async reload(): Promise<void> {
    await this.#pipeline.urls.refresh(this.#urls(), false);
    this.#touch(this.#plan);
    for (const build of this.#builds.values()) {
      build.reclaimsOutputs = true;
      build.force();
    }
  }

  /** Finishes the write in progress, and stops. */
  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#refreshTimer);
    this.#pipeline.urls.close();
    await Promise.all([this.#options.verify?.close(), this.#debouncer.close()]);
    for (const watched of [this.#plan, ...this.#builds.values()]) watched.close();
    await this.#trigger.close();
  }

  #touch(watched: Watched): void {
    this.#touched.add(watched);
    this.#debouncer.wake();
  }

  #touchChanged(candidates: Iterable<Watched>): void {
    this.#pipeline.disk.forget();
    for (const watched of candidates) if (watched.hasChanged) this.#touch(watched);
  }

  /** The net under the file events, and all that there is when polling. */
  #sweep(): void {
    if (this.#debouncer.isRunning) return;
    this.#touchChanged(this.#plan.isBroken ? [this.#plan] : [this.#plan, ...this.#builds.values()]);
    if (this.#fault) this.#touch(this.#plan);
    const idle: WatchedBuild[] = [];
    for (const build of this.#builds.values()) {
      if (build.isRetryOwed || this.#fault) build.force();
      else idle.push(build);
    }
    try {
      if (this.#guardOutputs(idle)) this.#report();
    } catch (thrown) {
      this.#survive(thrown);
    }
  }

  /** Returns whether there is news to report. */
  #guardOutputs(builds: WatchedBuild[]): boolean {
    for (const build of builds) build.guardOutputs(() => this.#protectedPaths([build]));
    return builds.some(({ isRetryOwed }) => isRetryOwed) || !this.#reporter.knows(this.#staleOutputs());
  }

  #staleOutputs(): StaleOutput[] {
    return [...this.#builds.values()].flatMap(({ build, publisher }) =>
      publisher.staleOutputs.map((output) => ({ ...output, ...labelOf(build) })),
    );
  }

  #urls(): string[] {
    return [...this.#builds.values()].flatMap(({ lookups }) => urlsAmong(lookups));
  }

  #refreshLater(): void {
    const { refreshMs = REFRESH_MS } = this.#options;
    if (refreshMs === 0 || this.#isClosed) return;
    this.#refreshTimer = setTimeout(async () => {
      const changed = await this.#pipeline.urls.refresh(this.#urls(), true);
      const isAffected = ({ how, path }: Lookup): boolean =>
        how === "program" || (how === "url" && changed.includes(path));
      for (const build of this.#builds.values()) if (build.lookups.some(isAffected)) build.force();
      this.#refreshLater();
    }, refreshMs);
  }

  /** Takes up new and changed builds, and drops those that are gone. Returns all of them. */
  #adopt({ builds }: Plan): WatchedBuild[] {
    const planned = new Map(builds.map((build) => [buildKey(build), build]));
    const dropped = [...this.#builds].filter(([key]) => !planned.has(key));
    for (const [key, watched] of dropped) {
      watched.close();
      this.#builds.delete(key);
      const name = describeBuild(watched.build);
      const isGone = name !== "" && watched.publisher.paths.size > 0;
      const message = `${name} is gone, so its outputs are no longer kept current`;
      if (isGone) this.#context.tell({ type: "notice", message, builds: [watched.build] });
    }
    for (const [key, build] of planned) {
      const watched = remembered(this.#builds, key, () => new WatchedBuild(build, this.#context));
      watched.isForced ||= buildSignature(watched.build) !== buildSignature(build);
      watched.build = build;
    }
    return [...dropped.map(([, watched]) => watched), ...this.#builds.values()];
  }

  #protectedPaths(writers: WatchedBuild[]): ProtectedPaths {
    const others = [...this.#builds.values()].filter((build) => !writers.includes(build));
    // Outputs that were written before have already been held against the other builds' sources.
    const hasNewOutput = writers.some(({ build, publisher }) =>
      build.outputs.some((each) => isFile(each) && !publisher.paths.has(each.path)),
    );
    const lookups = [this.#plan, ...writers, ...(hasNewOutput ? others : [])].flatMap((each) => each.lookups);
    return new ProtectedPaths(
      [...lookups, ...this.#sourcesAtRisk],
      others.flatMap(({ publisher }) => [...publisher.paths]),
    );
  }

  /** Resolves these builds and publishes what is settled. */
  async #update(stale: WatchedBuild[]): Promise<void> {
    const resting = [...this.#builds.values()].filter((build) => !stale.includes(build));
    const otherBuilds = resting.flatMap(({ outcome }) => outcome ?? []);
    for (const watched of stale) watched.beforeResolving();
    const unverified = await this.#pipeline.run(
      stale.map(({ build }) => build),
      { ...this.#options.run, otherBuilds },
    );
    const outcomes = await verified(unverified, this.#options.verify);
    if (this.#isClosed) return;
    for (const [index, watched] of stale.entries()) watched.follow(outcomes[index] as Outcome);
    this.#pipeline.disk.forget();
    const taken = this.#protectedPaths(stale);
    const settled = stale.filter((watched, index) => watched.accept(outcomes[index] as Outcome, taken));
    if (settled.length === stale.length) this.#debouncer.caughtUp();
    this.#ownPaths = new Set([...this.#builds.values()].flatMap(({ publisher }) => [...publisher.paths]));
    for (const { outcome, errors } of settled)
      if (outcome && errors.length === 0) this.#pipeline.saveUrls(outcome.resolution);
  }

  async #round(): Promise<void> {
    const touched = this.#touched;
    this.#touched = new Set();
    this.#pipeline.disk.forget();
    const errorsBefore = this.#plan.errors;
    const plan = touched.has(this.#plan) ? this.#plan.update() : undefined;
    for (const build of plan ? this.#adopt(plan) : []) touched.add(build);
    if (plan) this.#sourcesAtRisk = await sourcesAtRisk(this.#options.invocation, plan.builds);

    const live = [...this.#builds.values()].filter((build) => touched.has(build));
    const stale = this.#plan.isBroken
      ? []
      : live.filter((build) => build.isForced || build.isRetryOwed || build.hasChanged);
    if (stale.length > 0) await this.#update(stale);
    else this.#debouncer.caughtUp();
    if (this.#isClosed) return;
    const hasNews = this.#guardOutputs(live) || this.#fault !== undefined;
    this.#fault = undefined;
    if (stale.length > 0 || this.#plan.errors !== errorsBefore || hasNews) this.#report();

    const interestsFor = (watched: Watched): Interest[] => {
      if (!(watched instanceof WatchedBuild)) return interestsIn(watched.lookups, []);
      return live.includes(watched) ? interestsIn(watched.lookups, watched.publisher.paths) : [];
    };
    await this.#trigger.follow(new Map([...touched].map((watched) => [watched, interestsFor(watched)])));
    // This finds what landed during the resolution, or before a new watcher was ready.
    this.#touchChanged([...(touched.has(this.#plan) ? [this.#plan] : []), ...(this.#plan.isBroken ? [] : live)]);
  }

  /** Whatever goes wrong, the daemon says so once and tries again at the next sweep. */
  #survive(thrown: unknown): void {
    const remedy = "It is tried again shortly. If the input is sound, this is a fault in antenv.";
    const message = `the update failed: ${describeSystemError(thrown)}`;
    this.#fault = thrown instanceof Refusal ? thrown.diagnostic : error("output", message, remedy);
    this.#report();
  }

  #report(): void {
    const builds = [...this.#builds.values()];
    const errors = [
      ...(this.#fault ? [this.#fault] : []),
      ...this.#plan.errors,
      ...builds.flatMap((build) => build.errors),
    ];
    const outcomes = new Set(builds.flatMap(({ outcome, publisher }) => [outcome ?? [], publisher.last ?? []].flat()));
    const resolutions = [...outcomes].flatMap((outcome) => outcome.resolutions);
    this.#reporter.update(
      errors,
      builds.flatMap(({ warnings }) => warnings),
      resolutions,
      this.#staleOutputs(),
    );
  }
}
