import { Child, type Exit, type UserCommand } from "../system/child.ts";
import { comesFromKeyboard, hasControllingTerminal } from "../system/terminal.ts";

interface Running {
  child: Child;
  /** Set once it has been asked to end. */
  stopping?: Promise<void> | undefined;
}

/** Runs a program, and starts it anew whenever its environment changes. */
export class Supervisor {
  /** Settles when the program ends of its own accord, or after `stop`. Nothing that it started is left. */
  readonly ended: Promise<Exit>;
  readonly #command: UserCommand;
  readonly #graceMs: number;
  /** Then the program stays in antenv's own job, so that it can prompt, and Ctrl-Z stops them both. */
  readonly #sharesTerminal = hasControllingTerminal();
  #finish: (exit: Exit) => void = () => {};
  #wanted: Record<string, string> | undefined;
  #running: Running | undefined;
  #isStopping = false;

  constructor(command: UserCommand, graceMs: number) {
    this.#command = command;
    this.#graceMs = graceMs;
    this.ended = new Promise((done) => {
      this.#finish = done;
    });
  }

  /** Returns whether that restarts a running program. */
  use(env: Record<string, string>): boolean {
    const text = (variables = {}): string => JSON.stringify(Object.entries(variables).sort());
    if (this.#isStopping || (this.#wanted && text(env) === text(this.#wanted))) return false;
    this.#wanted = env;
    const running = this.#running;
    if (running) running.stopping ??= running.child.tree?.end("SIGTERM", this.#graceMs);
    else this.#supervise();
    return running !== undefined;
  }

  signal(signal: NodeJS.Signals): void {
    if (!comesFromKeyboard(signal)) this.#running?.child.tree?.signal(signal);
  }

  stop(signal: NodeJS.Signals): void {
    this.#isStopping = true;
    const running = this.#running;
    const heard = this.#command.inheritance.ignoredSignals.includes(signal) ? "SIGTERM" : signal;
    // A second Ctrl-C makes many programs skip their clean-up.
    if (running)
      running.stopping ??= running.child.tree?.end(comesFromKeyboard(heard) ? undefined : heard, this.#graceMs);
    else this.#finish({ status: 0, signal });
  }

  async #supervise(): Promise<void> {
    const running: Running = {
      child: new Child(this.#command, this.#wanted ?? {}, { hasOwnGroup: !this.#sharesTerminal, isMarked: true }),
    };
    this.#running = running;
    const exit = await running.child.ended;
    this.#isStopping ||= running.stopping === undefined;
    // What the program leaves behind may have ignored Ctrl-C, as a shell's background jobs do.
    if (this.#isStopping && running.stopping) running.child.tree?.signal("SIGTERM");
    await (running.stopping ?? running.child.tree?.end("SIGTERM", this.#graceMs));
    if (this.#isStopping) this.#finish(exit);
    else this.#supervise();
  }
}
