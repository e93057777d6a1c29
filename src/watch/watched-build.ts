import type { Build } from "../config/settings.ts";
import { type Diagnostic, isError, orRefusal, Refusal } from "../diagnostics/diagnostic.ts";
import { applySeverities, type Outcome } from "../pipeline/outcome.ts";
import { isFile, outputKey } from "../snapshot/output.ts";
import type { IsOutputAtHead } from "../snapshot/ownership.ts";
import type { ProtectedPaths } from "../snapshot/publish.ts";
import { bytesOf, type Snapshot } from "../snapshot/render.ts";
import { disk, type FileSystem } from "../sources/file-system.ts";
import type { Lookup } from "../sources/sources.ts";
import { hasChanged, type IsOwn, SaveGuard } from "./changes.ts";
import type { GitWork } from "./git-work.ts";
import { lookAtRules, type PortableLookups } from "./portable-lookups.ts";
import { fileState, Publisher } from "./publisher.ts";
import type { DaemonEvent } from "./reporter.ts";

/** How often an output is looked at while it waits for a quiet folder, or for git. */
const OUTPUT_POLL_MS = 250;

/** What the daemon lends to each of its builds. */
export interface DaemonContext {
  files: FileSystem;
  git: GitWork;
  portable: PortableLookups;
  debounceMs: number;
  isOwn: IsOwn;
  isOutputAtHead: IsOutputAtHead;
  /** Whether events have kept coming for so long that the next state must go out, settled or not. */
  isOverdue(): boolean;
  /** Asks for this build to be looked at in the next round. */
  wake(build: WatchedBuild): void;
  tell(event: DaemonEvent): void;
}

/** One build in the daemon: what it last looked at, what it last wrote, and what is wrong with it. */
export class WatchedBuild {
  build: Build;
  lookups: Lookup[] = [];
  errors: Diagnostic[] = [];
  warnings: Diagnostic[] = [];
  /** The latest, good or not. */
  outcome: Outcome | undefined;
  /** Resolve in the next round, even if no file changed. */
  isForced = true;
  /** A write failed, and is tried again at each sweep. */
  isRetryOwed = false;
  /** The user asked for a reload, so even a file that something else replaced is written. */
  reclaimsOutputs = false;
  readonly publisher: Publisher;
  readonly #context: DaemonContext;
  readonly #saves: SaveGuard;
  /** The ignore rules behind a portable output, as they were before the last resolution. */
  #rules = new Map<string, Lookup>();
  #saveTimer: NodeJS.Timeout | undefined;
  #outputTimer: NodeJS.Timeout | undefined;

  constructor(build: Build, context: DaemonContext) {
    this.build = build;
    this.#context = context;
    this.publisher = new Publisher(context.git, context.isOutputAtHead);
    this.#saves = new SaveGuard(context.debounceMs);
  }

  get hasChanged(): boolean {
    return hasChanged(this.lookups, this.#context.isOwn, this.#context.files);
  }

  /** Whether it waits for the rest of a save. */
  get isWaiting(): boolean {
    return this.#saves.sawLoss;
  }

  beforeResolving(): void {
    this.isForced = false;
    this.#rules = lookAtRules([...this.#rules.keys()], this.#context.files);
  }

  /** Takes up what an outcome rests on. A rule that is new to it may have changed since git read it. */
  follow(outcome: Outcome): void {
    const { portable } = this.#context;
    const paths = portable.rulesOf(outcome);
    if (paths.some((path) => !this.#rules.has(path))) this.force();
    const rules = [...lookAtRules(paths, this.#context.files)];
    this.#rules = new Map(rules.map(([path, now]) => [path, this.#rules.get(path) ?? now]));
    this.lookups = [...portable.sourcesOf(outcome), ...this.#rules.values()];
  }

  force(): void {
    this.isForced = true;
    this.#context.wake(this);
  }

  close(): void {
    clearTimeout(this.#saveTimer);
    clearTimeout(this.#outputTimer);
  }

  /** Publishes a new outcome, unless a save is still in progress. Returns whether the outcome was dealt with. */
  accept(outcome: Outcome, taken: ProtectedPaths): boolean {
    this.outcome = outcome;
    clearTimeout(this.#saveTimer);
    const waitMs = this.#saves.waitFor(this.lookups, this.#context.isOwn);
    if (waitMs > 0) {
      this.#saveTimer = setTimeout(() => this.force(), waitMs);
      return false;
    }
    const { sawLoss } = this.#saves;
    if (!sawLoss && !this.#context.isOverdue() && this.hasChanged) {
      this.force();
      return false;
    }
    this.#saves.acceptAsSaved(this.lookups, !outcome.failed);
    const { reclaimsOutputs } = this;
    this.reclaimsOutputs = false;
    // Sources and outputs that vanish together are being deleted, and nothing may be put back into that.
    const isBeingDeleted = (snapshot: Snapshot): boolean =>
      sawLoss &&
      isFile(snapshot.output) &&
      this.publisher.paths.has(snapshot.output.path) &&
      fileState(snapshot.output.path, bytesOf(snapshot)) === "lost";
    const isDue = (snapshot: Snapshot, isNew: boolean): boolean =>
      reclaimsOutputs || (isNew && !isBeingDeleted(snapshot));
    this.errors = outcome.failed ? outcome.diagnostics.filter(isError) : this.#publish(outcome, taken, isDue);
    if (this.errors.length === 0) this.warnings = outcome.diagnostics;
    return true;
  }

  /** Brings back an output that is lost, and catches up on one that waited for git. */
  guardOutputs(protectedPaths: () => ProtectedPaths): void {
    clearTimeout(this.#outputTimer);
    const { last } = this.publisher;
    const isProjectGone = !this.build.request.files.some((path) => disk.stat(path));
    if (!last || isProjectGone) return;
    const restorable = this.publisher.inspect();
    if (restorable.length > 0 && !this.isRetryOwed) {
      const errors = this.#publish(last, protectedPaths(), ({ output }) => restorable.includes(outputKey(output)));
      this.errors = [...this.errors, ...errors];
    }
    const isPassing = this.publisher.staleOutputs.some(
      ({ reason }) => reason === "missing" || reason === "git-at-work",
    );
    if (isPassing && !this.isRetryOwed) this.#outputTimer = setTimeout(() => this.#context.wake(this), OUTPUT_POLL_MS);
  }

  /** Returns the errors. */
  #publish(
    outcome: Outcome,
    taken: ProtectedPaths,
    isDue: (snapshot: Snapshot, isNew: boolean) => boolean,
  ): Diagnostic[] {
    const publication = orRefusal(() => this.publisher.publish(outcome, taken, isDue));
    this.isRetryOwed = publication instanceof Refusal;
    if (publication instanceof Refusal) return applySeverities([publication.diagnostic], this.build);
    this.#context.tell({ type: "snapshot", ...publication });
    return [];
  }
}
