import { builtin } from "./builtin.ts";
import { hasOwnProc } from "./proc.ts";
import { tryCall } from "./system-errors.ts";

/** Reads what to kill, and then waits for its input to end, which means that antenv is gone. */
const SCRIPT = `read -r target
read -r _
[ -z "$target" ] || kill -KILL "$target"
[ -z "$1" ] || for file in $(grep -ls "$1" /proc/[0-9]*/environ); do file=\${file%/*}; kill -KILL "\${file##*/}"; done`;

export interface Watchdog {
  /** Names the process to kill, or a group by its negative id. */
  guard(target: number): void;
  dismiss(): void;
}

/**
 * A SIGKILL cannot be passed on, so a small shell stands by to kill a program if antenv dies. It also kills whatever
 * has `mark` in its environment. Start it before the program, so that there is no moment without it.
 */
export function startWatchdog(mark = ""): Watchdog | undefined {
  // Windows ends a process's children with it, through the job that the runtime puts them in.
  if (process.platform === "win32") return undefined;
  const words = ["-c", SCRIPT, "antenv-watchdog", hasOwnProc() ? mark : ""];
  const env = { PATH: "/usr/bin:/bin" };
  const shell = tryCall(() =>
    builtin
      .childProcess()
      .spawn("/bin/sh", words, { cwd: "/", env, detached: true, stdio: ["pipe", "ignore", "ignore"] }),
  );
  // An image without a shell has to do without.
  shell?.on("error", () => {}).unref();
  shell?.stdin?.on("error", () => {});
  return {
    guard: (target) => shell?.stdin?.write(`${target}\n`),
    dismiss() {
      shell?.kill("SIGKILL");
      shell?.stdin?.destroy();
    },
  };
}
