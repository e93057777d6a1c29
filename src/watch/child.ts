import { type ChildProcess, spawn } from "node:child_process";
import { constants } from "node:os";
import { endGroup, signalGroup } from "../system/process-group.ts";
import { describeSystemError, errorCode } from "../system/system-errors.ts";

export interface Exit {
  /** As a shell reports it: 128 plus the number of a fatal signal, 127 for no such program, 126 for one that cannot run. */
  status: number;
  failure?: string;
}

const statusOfSignal = (signal: NodeJS.Signals): number => 128 + constants.signals[signal];

/** The user's program, with antenv's own standard streams. */
export class Child {
  readonly ended: Promise<Exit>;
  #process: ChildProcess | undefined;
  readonly #isGroup: boolean;

  /** `isGroup` gives it a process group of its own, so that all it starts can be ended with it. */
  constructor([program = "", ...args]: string[], env: Record<string, string>, isGroup: boolean) {
    this.#isGroup = isGroup;
    this.ended = new Promise<Exit>((done, fail) => {
      this.#process = spawn(program, args, {
        env,
        stdio: "inherit",
        detached: isGroup && process.platform !== "win32",
      });
      this.#process
        .on("error", fail)
        .on("exit", (status, signal) => done({ status: status ?? statusOfSignal(signal as NodeJS.Signals) }));
    }).catch((thrown) => ({
      status: errorCode(thrown) === "ENOENT" ? 127 : 126,
      failure: `cannot run ${program}: ${errorCode(thrown) === "ENOENT" ? "there is no such program on the PATH" : describeSystemError(thrown)}`,
    }));
  }

  signal(signal: NodeJS.Signals): void {
    if (this.#process && this.#isGroup) signalGroup(this.#process, signal);
    else this.#process?.kill(signal);
  }

  async stop(signal: NodeJS.Signals, graceMs: number): Promise<void> {
    if (this.#process) await endGroup(this.#process, signal, graceMs);
  }
}

interface Running {
  child: Child;
  /** Set once it has been asked to end. */
  stopping?: Promise<void>;
}

/** Runs a program, and starts it anew whenever its environment changes. */
export class Supervisor {
  /** Settles when the program ends of its own accord, or after `stop`. Nothing that it started is left. */
  readonly ended: Promise<Exit>;
  readonly #command: string[];
  readonly #graceMs: number;
  #finish: (ending: Exit) => void = () => {};
  #wanted: Record<string, string> | undefined;
  #running: Running | undefined;
  #isStopping = false;

  constructor(command: string[], graceMs: number) {
    this.#command = command;
    this.#graceMs = graceMs;
    this.ended = new Promise((done) => {
      this.#finish = done;
    });
  }

  /** Returns whether that restarts a running program. */
  use(env: Record<string, string>): boolean {
    if (this.#isStopping || JSON.stringify(env) === JSON.stringify(this.#wanted)) return false;
    this.#wanted = env;
    const running = this.#running;
    if (running) running.stopping ??= running.child.stop("SIGTERM", this.#graceMs);
    else this.#supervise(env);
    return running !== undefined;
  }

  signal(signal: NodeJS.Signals): void {
    this.#running?.child.signal(signal);
  }

  stop(signal: NodeJS.Signals): void {
    this.#isStopping = true;
    if (this.#running) this.#running.stopping ??= this.#running.child.stop(signal, this.#graceMs);
    else this.#finish({ status: 0 });
  }

  async #supervise(env: Record<string, string>): Promise<void> {
    const running: Running = { child: new Child(this.#command, env, true) };
    this.#running = running;
    const ending = await running.child.ended;
    this.#isStopping ||= running.stopping === undefined;
    await (running.stopping ?? running.child.stop("SIGTERM", this.#graceMs));
    if (this.#isStopping) this.#finish(ending);
    else this.#supervise(this.#wanted as Record<string, string>);
  }
}
