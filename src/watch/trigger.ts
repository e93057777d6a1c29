import type { Lookup } from "../sources/sources.ts";
import { isOnDisk } from "./changes.ts";
import type { FolderWatcher, Interest } from "./folders.ts";

const SWEEP_MS = 5000;
const FALLBACK_POLL_MS = 500;
/** The sweep is a net, not the watch, so it may take at most this share of the time. */
const SWEEP_SHARE = 1 / 500;

export interface TriggerOptions {
  /** Poll at this interval, and use no file events. */
  pollMs: number | undefined;
  /** Something happened to a watched path. */
  onEvent(): void;
  /** Time to compare the sources with the disk. */
  onSweep(): void;
  onNotice(message: string): void;
}

/** Tells the daemon when to look: on file events with a slow sweep behind them, or by polling alone. */
export class Trigger {
  readonly #options: TriggerOptions;
  #pollMs: number | undefined;
  #watcher: FolderWatcher | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(options: TriggerOptions) {
    this.#options = options;
    this.#pollMs = options.pollMs;
    this.#sweepLater(0);
  }

  async follow(lookups: readonly Lookup[], outputs: readonly string[]): Promise<void> {
    if (this.#pollMs === undefined) {
      this.#watcher ??= new (await import("./folders.ts")).FolderWatcher(this.#options.onEvent, () => this.#fallBack());
      const interests: Interest[] = lookups
        .filter(isOnDisk)
        .map(({ how, path }) => ({ path, isListed: how === "list" }));
      await this.#watcher.update([...interests, ...outputs.map((path) => ({ path, isListed: false }))]);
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
