import type { ChildProcess } from "node:child_process";
import { builtin } from "./builtin.ts";

/** Signals a detached child and all that it started. Returns whether any of them was still there. */
export function signalGroup(child: ChildProcess, signal: NodeJS.Signals | 0): boolean {
  if (child.pid === undefined) return false;
  if (process.platform === "win32") {
    const alive = child.exitCode === null && child.signalCode === null;
    // Windows has neither groups nor signals; taskkill ends the tree.
    if (alive && signal !== 0) builtin.childProcess().spawnSync("taskkill", ["/pid", String(child.pid), "/t", "/f"]);
    return alive;
  }
  try {
    process.kill(-child.pid, signal);
    return true;
  } catch {
    return false;
  }
}

/** Sends `signal` to the group, and KILL to whatever is left of it after the grace period. */
export async function endGroup(child: ChildProcess, signal: NodeJS.Signals, graceMs: number): Promise<void> {
  const deadline = performance.now() + graceMs;
  const pause = (): Promise<void> => new Promise((done) => setTimeout(done, 10));
  if (!signalGroup(child, signal)) return;
  while (performance.now() < deadline && signalGroup(child, 0)) await pause();
  signalGroup(child, "SIGKILL");
  while (child.exitCode === null && child.signalCode === null) await pause();
}
