import { builtin } from "./builtin.ts";
import { hasOwnProc } from "./proc.ts";
import { tryCall } from "./system-errors.ts";

/** Waits for a line, which dismisses it. The end of its input without one means that antenv is gone. */
const SCRIPT = `read -r _ && exit
kill -KILL "$1"
[ -z "$2" ] || for file in $(grep -ls "$2" /proc/[0-9]*/environ); do file=\${file%/*}; kill -KILL "\${file##*/}"; done`;

/**
 * A SIGKILL cannot be passed on, so a small shell stands by to kill `target`, a process or a group, if antenv dies.
 * It also kills whatever has `mark` in its environment. Returns the function that dismisses it.
 */
export function startWatchdog(target: number, mark = ""): () => void {
  // Windows ends a process's children with it, through the job that the runtime puts them in.
  if (process.platform === "win32") return () => {};
  const words = ["-c", SCRIPT, "antenv-watchdog", String(target), hasOwnProc() ? mark : ""];
  const env = { PATH: "/usr/bin:/bin" };
  const shell = tryCall(() =>
    builtin
      .childProcess()
      .spawn("/bin/sh", words, { cwd: "/", env, detached: true, stdio: ["pipe", "ignore", "ignore"] }),
  );
  // An image without a shell has to do without.
  shell?.on("error", () => {}).unref();
  shell?.stdin?.on("error", () => {});
  return () => {
    shell?.kill("SIGKILL");
    shell?.stdin?.destroy();
  };
}
