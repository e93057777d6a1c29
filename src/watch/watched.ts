import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import type { IsOutputAtHead } from "../snapshot/ownership.ts";
import type { FileSystem } from "../sources/file-system.ts";
import type { Lookup } from "../sources/sources.ts";
import { hasChanged, type IsOwn, SaveGuard } from "./changes.ts";
import type { GitWork } from "./git-work.ts";
import type { PortableLookups } from "./portable-lookups.ts";
import type { DaemonEvent } from "./reporter.ts";

/** What the daemon lends to all that it watches. */
export interface DaemonContext {
  files: FileSystem;
  git: GitWork;
  portable: PortableLookups;
  debounceMs: number;
  isOwn: IsOwn;
  isOutputAtHead: IsOutputAtHead;
  /** Whether events have kept coming for so long that the next state must go out, settled or not. */
  isOverdue(): boolean;
  /** Asks for this to be looked at in the next round. */
  wake(watched: Watched): void;
  tell(event: DaemonEvent): void;
}

/** What is worked out from files, and again when one of them changes: a build, or the list of builds. */
export class Watched {
  lookups: Lookup[] = [];
  errors: Diagnostic[] = [];
  /** Work it out in the next round, even if no file changed. */
  isForced = true;
  protected readonly context: DaemonContext;
  protected readonly saves: SaveGuard;
  #saveTimer: NodeJS.Timeout | undefined;

  constructor(context: DaemonContext) {
    this.context = context;
    this.saves = new SaveGuard(context.debounceMs);
  }

  get hasChanged(): boolean {
    return hasChanged(this.lookups, this.context.isOwn, this.context.files);
  }

  /** Whether it waits for the rest of a save. */
  get isWaiting(): boolean {
    return this.saves.sawLoss;
  }

  force(): void {
    this.isForced = true;
    this.context.wake(this);
  }

  close(): void {
    clearTimeout(this.#saveTimer);
  }

  /** Whether the lookups show a save in progress. If so, it is worked out again when the wait is over. */
  protected waitForSave(): boolean {
    clearTimeout(this.#saveTimer);
    const waitMs = this.saves.waitFor(this.lookups, this.context.isOwn);
    if (waitMs > 0) this.#saveTimer = setTimeout(() => this.force(), waitMs);
    return waitMs > 0;
  }
}
