import { type ChildProcess, spawn } from "node:child_process";
import { endGroup } from "../system/process-group.ts";
import { describeSystemError } from "../system/system-errors.ts";

export interface HookOptions {
  command: string;
  timeoutMs: number;
  graceMs: number;
  onResult(failure: string | undefined, retryMs: number): void;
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
  #child: ChildProcess | undefined;
  #retryMs = FIRST_RETRY_MS;
  #retryTimer: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(options: HookOptions) {
    this.#options = options;
  }

  notify(names: Iterable<string>, outputs: Iterable<string>): void {
    for (const name of names) this.#names.add(name);
    for (const output of outputs) this.#outputs.add(output);
    this.#start();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#retryTimer);
    if (this.#child) await endGroup(this.#child, "SIGTERM", this.#options.graceMs);
  }

  async #start(): Promise<void> {
    if (this.#child || this.#isClosed || this.#outputs.size === 0) return;
    clearTimeout(this.#retryTimer);
    const [names, outputs] = [this.#names, this.#outputs];
    [this.#names, this.#outputs] = [new Set(), new Set()];
    const failure = await this.#run({ ANTENV_CHANGED: listOf(names), ANTENV_OUTPUTS: listOf(outputs) }).catch(
      (thrown) => `could not be started: ${describeSystemError(thrown)}`,
    );
    this.#child = undefined;
    if (this.#isClosed) return;
    this.#options.onResult(failure, this.#retryMs);
    if (failure === undefined) {
      this.#retryMs = FIRST_RETRY_MS;
      return this.#start();
    }
    this.#retryTimer = setTimeout(() => this.#start(), this.#outputs.size > 0 ? 0 : this.#retryMs);
    this.#retryMs = Math.min(2 * this.#retryMs, LONGEST_RETRY_MS);
    this.#names = new Set([...names, ...this.#names]);
    this.#outputs = new Set([...outputs, ...this.#outputs]);
  }

  /** Resolves with what went wrong, if anything did. */
  #run(variables: Record<string, string>): Promise<string | undefined> {
    const { command, timeoutMs, graceMs } = this.#options;
    return new Promise((done, fail) => {
      const child = spawn(command, {
        shell: true,
        stdio: ["ignore", "inherit", "inherit"],
        env: { ...process.env, ...variables },
        detached: process.platform !== "win32",
      });
      this.#child = child;
      const finish = (status: number | null, signal: string | null): void => {
        clearTimeout(timer);
        done(
          status === 0 ? undefined : status === null ? `was ended by ${signal}` : `failed with exit status ${status}`,
        );
      };
      const timer = setTimeout(async () => {
        child.off("exit", finish);
        await endGroup(child, "SIGTERM", graceMs);
        done(`timed out after ${timeoutMs / 1000} s`);
      }, timeoutMs);
      child.on("exit", finish).on("error", (thrown) => {
        clearTimeout(timer);
        fail(thrown);
      });
    });
  }
}
