import type { ChildProcess, SpawnOptions } from "node:child_process";
import { addToGroup } from "../common/collections.ts";
import { builtin } from "./builtin.ts";
import { type Launch, windowsProgram } from "./launch.ts";
import { hasVariable, listProcesses, type ProcessEntry } from "./proc.ts";
import { sleep } from "./sleep.ts";
import { tryCall } from "./system-errors.ts";
import { startWatchdog, type Watchdog } from "./watchdog.ts";

export interface TreeOptions extends Pick<SpawnOptions, "stdio" | "cwd" | "shell"> {
  /** A group of its own is the surest way to end it all, but it takes the program off the terminal. */
  hasOwnGroup: boolean;
  /** Whether to put a variable in its environment, by which its orphans can be found. */
  isMarked?: boolean;
}

type Relative = Pick<ProcessEntry, "pid" | "parent"> & Partial<ProcessEntry>;

const POLL_MS = 10;
let treeCount = 0;

/** Where there is no /proc, as on macOS. */
function processesFromPs(): Relative[] {
  const { stdout } = builtin
    .childProcess()
    .spawnSync("/bin/ps", ["-A", "-o", "pid=,ppid=,pgid=,stat="], { encoding: "utf8" });
  const rows = [...(stdout ?? "").matchAll(/^\s*(\d+)\s+(\d+)\s+(\d+)\s+[^Z\s]/gm)];
  return rows.map(([, pid, parent, group]) => ({ pid: Number(pid), parent: Number(parent), group: Number(group) }));
}

/** A program that antenv started, with all that it starts in turn. None of them outlives antenv. */
export class ProcessTree {
  readonly child: ChildProcess;
  readonly #hasOwnGroup: boolean;
  readonly #mark: string | undefined;
  /** Those that were seen once, as their parents may end before them. */
  #known = new Set<number>();
  readonly #watchdog: Watchdog | undefined;

  constructor({ path, name, args, env, isVerbatim }: Launch, { hasOwnGroup, isMarked, ...options }: TreeOptions) {
    const variable = `ANTENV_CHILD_${process.pid}`;
    const number = String(++treeCount);
    this.#hasOwnGroup = hasOwnGroup && process.platform !== "win32";
    this.#mark = isMarked ? `${variable}=${number}` : undefined;
    this.#watchdog = startWatchdog(this.#mark);
    try {
      this.child = builtin.childProcess().spawn(path, args, {
        ...options,
        argv0: options.shell ? undefined : name,
        env: isMarked ? { ...env, [variable]: number } : env,
        detached: this.#hasOwnGroup,
        windowsVerbatimArguments: isVerbatim,
      });
    } catch (thrown) {
      this.release();
      throw thrown;
    }
    const { pid } = this.child;
    if (pid === undefined) this.release();
    else this.#watchdog?.guard(this.#hasOwnGroup ? -pid : pid);
  }

  get #isRunning(): boolean {
    return this.child.pid !== undefined && this.child.exitCode === null && this.child.signalCode === null;
  }

  /** The living members. */
  #members(): number[] {
    const root = this.#isRunning ? [this.child.pid as number] : [];
    if (process.platform === "win32") return root;
    const all: Relative[] = listProcesses() ?? processesFromPs();
    const children = new Map<number, number[]>();
    for (const { pid, parent } of all) addToGroup(children, parent, pid);
    const belongs = (each: Relative): boolean =>
      this.#known.has(each.pid) ||
      (this.#hasOwnGroup && each.group === this.child.pid) ||
      (this.#mark !== undefined && each.folder !== undefined && hasVariable(each as ProcessEntry, this.#mark));
    const members = new Set([...root, ...all.filter(belongs).map(({ pid }) => pid)]);
    for (const pid of members) for (const child of children.get(pid) ?? []) members.add(child);
    this.#known = members;
    return [...members];
  }

  signal(signal: NodeJS.Signals): void {
    if (process.platform !== "win32") {
      for (const pid of this.#members()) tryCall(() => process.kill(pid, signal));
    } else if (this.#isRunning) {
      // Windows has no signals. If taskkill cannot end the whole tree, at least the program itself ends.
      builtin
        .childProcess()
        .spawnSync(windowsProgram("taskkill.exe"), ["/pid", String(this.child.pid), "/t", "/f"], { stdio: "ignore" });
      this.child.kill();
    }
  }

  /** Sends `signal`, if there is one, and KILL to whatever is left after the grace period. */
  async end(signal: NodeJS.Signals | undefined, graceMs: number): Promise<void> {
    const deadline = performance.now() + graceMs;
    if (signal) this.signal(signal);
    // A stopped process would not get to see the signal.
    if (signal && process.platform !== "win32") this.signal("SIGCONT");
    while (performance.now() < deadline && (this.#isRunning || this.#members().length > 0)) await sleep(POLL_MS);
    this.signal("SIGKILL");
    while (this.#isRunning) await sleep(POLL_MS);
    this.release();
  }

  /** Leaves whatever still runs to itself. */
  release(): void {
    this.#watchdog?.dismiss();
  }
}
