/** Constant writes hold a run back for this long at most, or for four debounce periods if that is longer. */
const LONGEST_DELAY_MS = 200;

/** Runs one job at a time, once events have paused. */
export class Debouncer {
  readonly #job: () => Promise<void>;
  readonly #debounceMs: number;
  #timer: NodeJS.Timeout | undefined;
  #running: Promise<void> | undefined;
  #isWanted = false;
  #isClosed = false;
  /** When the oldest event that is not dealt with came. */
  #waitingSince: number | undefined;

  constructor(job: () => Promise<void>, debounceMs: number) {
    this.#job = job;
    this.#debounceMs = debounceMs;
  }

  /** Whether events have kept coming for so long that the next state must go out, settled or not. */
  get isOverdue(): boolean {
    return performance.now() - (this.#waitingSince ?? Infinity) > Math.max(LONGEST_DELAY_MS, 4 * this.#debounceMs);
  }

  get isRunning(): boolean {
    return this.#running !== undefined;
  }

  get isIdle(): boolean {
    return !this.#running && !this.#timer;
  }

  wake(): void {
    if (this.#isClosed) return;
    this.#waitingSince ??= performance.now();
    if (this.#running) this.#isWanted = true;
    else if (!this.#timer || !this.isOverdue) {
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.run(), this.#debounceMs);
    }
  }

  /** The events so far are dealt with. */
  caughtUp(): void {
    this.#waitingSince = undefined;
  }

  run(): Promise<void> {
    this.#timer = undefined;
    this.#running = Promise.resolve()
      .then(this.#job)
      .finally(() => {
        this.#running = undefined;
        if (!this.#isWanted) return;
        this.#isWanted = false;
        this.wake();
      });
    return this.#running;
  }

  /** Lets the running job finish, and starts no other. */
  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    await this.#running;
  }
}
