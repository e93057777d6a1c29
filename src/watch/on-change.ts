import { CacheEntry } from "../sources/cache.ts";
import { type CommandOptions, type OutputListener, ShellCommand } from "../system/shell-command.ts";

export interface HookOptions extends CommandOptions {
  /** Tells this daemon from others, so that only its successor takes over what it still owes. */
  identity: string;
  onResult(failure: string | undefined, retryMs: number): void;
  onState(state: ReloadState): void;
  /** What is owed cannot be kept for the next daemon. Told once, until it can again. */
  onCacheFailure(cause: string): void;
  /** If set, gets what the command prints, a line at a time. */
  onOutput?: OutputListener | undefined;
}

export interface ReloadState {
  /** Whether the command is running, or has yet to. */
  owed: boolean;
  /** Of the last run. */
  failure: string | null;
}

/** The changes that the command has not yet been run for with success. */
interface Owed {
  names: string[];
  outputs: string[];
}

const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 60_000;
/** Well below what a system allows for one variable. */
const LONGEST_LIST = 30_000;

/** One item to a line. A list too long for a variable becomes "*". */
function listOf(items: Set<string>): string {
  const text = [...items]
    .sort()
    .map((item) => item.replace(/[\0\n]/g, " "))
    .join("\n");
  return text.length > LONGEST_LIST ? "*" : text;
}

/** Runs the user's command after outputs change. Runs never overlap: changes that come meanwhile are gathered for the next. */
export class ChangeHook {
  readonly #options: HookOptions;
  #names = new Set<string>();
  #outputs = new Set<string>();
  #inProgress: Owed | undefined;
  readonly #command: ShellCommand;
  readonly #stored: CacheEntry<Owed>;
  #isStartQueued = false;
  #isCacheBroken = false;
  #failure: string | null = null;
  #retryMs = FIRST_RETRY_MS;
  #retryTimer: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(options: HookOptions) {
    this.#options = options;
    this.#command = new ShellCommand(options);
    this.#stored = new CacheEntry(`on-change\0${options.identity}\0${options.command}`, process.env);
    const { names, outputs } = this.#stored.read() ?? {};
    // The run waits for the first snapshot, which calls `notify`.
    this.#names = new Set(names);
    this.#outputs = new Set(outputs);
    // If the cache is out of reach, a run that the last daemon owed is lost, and only now can that be said.
    this.#store({ names: names ?? [], outputs: outputs ?? [] });
  }

  notify(names: Iterable<string>, outputs: Iterable<string>): void {
    for (const name of names) this.#names.add(name);
    for (const output of outputs) this.#outputs.add(output);
    if (this.#isStartQueued) return;
    // The builds of one round share one run.
    this.#isStartQueued = true;
    queueMicrotask(() => {
      this.#isStartQueued = false;
      this.#start();
    });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#retryTimer);
    await this.#command.close();
  }

  /** What is owed is kept on disk, so that the next daemon runs the command if this one ends first. */
  #storeOwed(): void {
    const names = [...this.#names, ...(this.#inProgress?.names ?? [])];
    const outputs = [...this.#outputs, ...(this.#inProgress?.outputs ?? [])];
    if (outputs.length > 0) this.#store({ names, outputs });
    else this.#stored.delete();
    this.#options.onState({ owed: outputs.length > 0, failure: this.#failure });
  }

  #store(owed: Owed): void {
    const cause = this.#stored.write(owed);
    if (cause && !this.#isCacheBroken) this.#options.onCacheFailure(cause);
    this.#isCacheBroken = cause !== undefined;
  }

  async #start(): Promise<void> {
    this.#storeOwed();
    if (this.#inProgress || this.#isClosed || this.#outputs.size === 0) return;
    clearTimeout(this.#retryTimer);
    const [names, outputs] = [this.#names, this.#outputs];
    [this.#names, this.#outputs] = [new Set(), new Set()];
    this.#inProgress = { names: [...names], outputs: [...outputs] };
    const failure = await this.#command.run(
      { ANTENV_CHANGED: listOf(names), ANTENV_OUTPUTS: listOf(outputs) },
      this.#options.onOutput,
    );
    this.#inProgress = undefined;
    if (this.#isClosed) return;
    this.#failure = failure ?? null;
    this.#options.onResult(failure, this.#retryMs);
    if (failure === undefined) {
      this.#retryMs = FIRST_RETRY_MS;
      return this.#start();
    }
    this.#retryTimer = setTimeout(() => this.#start(), this.#outputs.size > 0 ? 0 : this.#retryMs);
    this.#retryMs = Math.min(2 * this.#retryMs, LONGEST_RETRY_MS);
    this.#names = new Set([...names, ...this.#names]);
    this.#outputs = new Set([...outputs, ...this.#outputs]);
    this.#storeOwed();
  }
}
