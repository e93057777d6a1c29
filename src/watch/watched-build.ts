import type { Build } from "../config/settings.ts";
import { type Diagnostic, isError, orRefusal, Refusal } from "../diagnostics/diagnostic.ts";
import { applySeverities, type Outcome } from "../pipeline/outcome.ts";
import { isFile, outputKey } from "../snapshot/output.ts";
import type { ProtectedPaths } from "../snapshot/publish.ts";
import type { Snapshot } from "../snapshot/render.ts";
import { disk } from "../sources/file-system.ts";
import type { Lookup } from "../sources/sources.ts";
import { lookAtRules } from "./portable-lookups.ts";
import { fileState, type IsDue, Publisher } from "./publisher.ts";
import { type DaemonContext, Watched } from "./watched.ts";

/** How often an output is looked at while it waits for a quiet folder, or for git. */
const OUTPUT_POLL_MS = 250;

/** One build in the daemon: what it last looked at, what it last wrote, and what is wrong with it. */
export class WatchedBuild extends Watched {
  build: Build;
  warnings: Diagnostic[] = [];
  /** The latest, good or not. */
  outcome: Outcome | undefined;
  /** A write failed, and is tried again at each sweep. */
  isRetryOwed = false;
  /** The user asked for a reload, so even a file that something else replaced is written. */
  reclaimsOutputs = false;
  readonly publisher: Publisher;
  /** The ignore rules behind a portable output, as they were before the last resolution. */
  #rules = new Map<string, Lookup>();
  #outputTimer: NodeJS.Timeout | undefined;

  constructor(build: Build, context: DaemonContext) {
    super(context);
    this.build = build;
    this.publisher = new Publisher(context.git, context.isOutputAtHead);
  }

  beforeResolving(): void {
    this.isForced = false;
    this.#rules = lookAtRules([...this.#rules.keys()], this.context.files);
  }

  /** Takes up what an outcome rests on. A rule that is new to it may have changed since git read it. */
  follow(outcome: Outcome): void {
    const { portable } = this.context;
    const paths = portable.rulesOf(outcome);
    if (paths.some((path) => !this.#rules.has(path))) this.force();
    const rules = [...lookAtRules(paths, this.context.files)];
    this.#rules = new Map(rules.map(([path, now]) => [path, this.#rules.get(path) ?? now]));
    this.lookups = [...portable.sourcesOf(outcome), ...this.#rules.values()];
  }

  override close(): void {
    super.close();
    clearTimeout(this.#outputTimer);
  }

  /** Publishes a new outcome, unless a save is still in progress. Returns whether the outcome was dealt with. */
  accept(outcome: Outcome, taken: ProtectedPaths): boolean {
    this.outcome = outcome;
    if (this.waitForSave()) return false;
    const { sawLoss } = this.saves;
    if (!sawLoss && !this.context.isOverdue() && this.hasChanged) {
      this.force();
      return false;
    }
    this.saves.acceptAsSaved(this.lookups, !outcome.failed);
    const { reclaimsOutputs } = this;
    this.reclaimsOutputs = false;
    // Sources and outputs that vanish together are being deleted, and nothing may be put back into that.
    const isBeingDeleted = (snapshot: Snapshot): boolean =>
      sawLoss &&
      isFile(snapshot.output) &&
      this.publisher.paths.has(snapshot.output.path) &&
      fileState(snapshot.output.path, snapshot) === "lost";
    const isDue: IsDue = (snapshot, isNew) => reclaimsOutputs || (isNew && !isBeingDeleted(snapshot));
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
    if (isPassing && !this.isRetryOwed) this.#outputTimer = setTimeout(() => this.context.wake(this), OUTPUT_POLL_MS);
  }

  /** Returns the errors. */
  #publish(outcome: Outcome, taken: ProtectedPaths, isDue: IsDue): Diagnostic[] {
    const publication = orRefusal(() => this.publisher.publish(outcome, taken, isDue));
    this.isRetryOwed = publication instanceof Refusal;
    if (publication instanceof Refusal) return applySeverities([publication.diagnostic], this.build);
    this.context.tell({ type: "snapshot", ...publication });
    return [];
  }
}
