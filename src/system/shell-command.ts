import { once } from "node:events";
import { createInterface } from "node:readline";
import { ProcessTree } from "./process-tree.ts";
import { sleep } from "./sleep.ts";
import { describeSystemError } from "./system-errors.ts";
import { definedOnly } from "./variables.ts";

export interface CommandOptions {
  command: string;
  timeoutMs: number;
  graceMs: number;
  cwd: string;
}

export type OutputListener = (line: string, stream: "stdout" | "stderr") => void;

/** How long the last of its output may trail the command's end. What it left in the background may never close its streams. */
const TRAILING_OUTPUT_MS = 200;

/** A command that the user gave, to be run by the shell, one run at a time. */
export class ShellCommand {
  readonly #options: CommandOptions;
  #tree: ProcessTree | undefined;
  #isClosed = false;

  constructor(options: CommandOptions) {
    this.#options = options;
  }

  /** Ends the run in progress. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#tree?.end("SIGTERM", this.#options.graceMs);
  }

  /** Resolves with what went wrong, if anything did. Without a listener, it prints to antenv's own streams. */
  async run(variables: Record<string, string>, onOutput?: OutputListener): Promise<string | undefined> {
    if (this.#isClosed) return "was not run, as antenv is stopping";
    const { command, timeoutMs, graceMs, cwd } = this.#options;
    const launch = { path: command, name: command, args: [], env: { ...definedOnly(process.env), ...variables } };
    const output = onOutput ? "pipe" : "inherit";
    let timer: NodeJS.Timeout | undefined;
    try {
      const tree = new ProcessTree(launch, { shell: true, cwd, stdio: ["ignore", output, output], hasOwnGroup: true });
      const { child } = tree;
      this.#tree = tree;
      for (const stream of ["stdout", "stderr"] as const) {
        const input = child[stream];
        if (input) createInterface({ input }).on("line", (line) => onOutput?.(line, stream));
      }
      const closed = new Promise((isClosed) => child.on("close", isClosed));
      let stopping: Promise<void> | undefined;
      timer = setTimeout(() => {
        stopping = tree.end("SIGTERM", graceMs);
      }, timeoutMs);
      const [status, signal] = await once(child, "exit");
      clearTimeout(timer);
      if (stopping) return await stopping.then(() => `timed out after ${timeoutMs / 1000} s`);
      // A command that has finished may have restarted a server on purpose.
      if (!this.#isClosed) tree.release();
      await Promise.race([closed, sleep(TRAILING_OUTPUT_MS)]);
      if (status === 0) return undefined;
      return status === null ? `was ended by ${signal}` : `failed with exit status ${status}`;
    } catch (thrown) {
      return `could not be started: ${describeSystemError(thrown)}`;
    } finally {
      clearTimeout(timer);
      this.#tree = undefined;
    }
  }
}
