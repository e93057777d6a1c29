import type { Lookup } from "../sources/sources.ts";
import { isOnDisk } from "./changes.ts";
import type { FolderWatcher, Interest } from "./folders.ts";

const SWEEP_MS = 5000;
const FALLBACK_POLL_MS = 500;
/** The sweep is a net, not the watch, so it may take at most this share of the time. */
const SWEEP_SHARE = 1 / 500;

export interface TriggerOptions<Owner> {
  /** Poll at this interval, and use no file events. */
  pollMs: number | undefined;
  /** Something happened to one of this owner's paths. */
  onEvent(owner: Owner): void;
  /** Time to compare the sources with the disk. */
  onSweep(): void;
  onNotice(message: string): void;
}

export function interestsIn(lookups: readonly Lookup[], outputs: Iterable<string>): Interest[] {
  const sources = lookups.filter(isOnDisk).map(({ how, path }) => ({ path, isListed: how === "list" }));
  return [...sources, ...[...outputs].map((path) => ({ path, isListed: false }))];
}

/** Tells the daemon when to look: on file events with a slow sweep behind them, or by polling alone. */
export class Trigger<Owner> {
  readonly #options: TriggerOptions<Owner>;
  #pollMs: number | undefined;
  #watcher: FolderWatcher<Owner> | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(options: TriggerOptions<Owner>) {
    this.#options = options;
    this.#pollMs = options.pollMs;
    this.#sweepLater(0);
  }

  /** Replaces the paths of these owners. */
  async follow(interests: Map<Owner, Interest[]>): Promise<void> {
    if (this.#pollMs === undefined) {
      this.#watcher ??= new (await import("./folders.ts")).FolderWatcher(this.#options.onEvent, () => this.#fallBack());
      await this.#watcher.update(interests);
    }
    if (this.#pollMs !== undefined) await this.#watcher?.close();
  }

  async close(): Promise<void> {
    clearTimeout(this.#timer);
    await this.#watcher?.close();
  }

  #fallBack(): void {
    if (this.#pollMs !== undefined) return;
    this.#pollMs = FALLBACK_POLL_MS;
    this.#options.onNotice(
      `the system's limit on file watches is reached, so antenv is polling every ${FALLBACK_POLL_MS} ms; raise fs.inotify.max_user_watches and max_user_instances to undo that`,
    );
    this.#sweepLater(0);
  }

  #sweepLater(costMs: number): void {
    clearTimeout(this.#timer);
    const sweep = (): void => {
      const started = performance.now();
      this.#options.onSweep();
      this.#sweepLater(performance.now() - started);
    };
    this.#timer = setTimeout(sweep, this.#pollMs ?? Math.min(60_000, Math.max(SWEEP_MS, costMs / SWEEP_SHARE)));
  }
}
