import { closeSync, constants, fstatSync, openSync } from "node:fs";
import { builtin } from "./builtin.ts";
import type { Inheritance } from "./inheritance.ts";
import { isInBackground } from "./proc.ts";
import { sleep } from "./sleep.ts";
import { tryCall } from "./system-errors.ts";

/** A shell sends SIGHUP to its jobs before it lets go of the terminal, so that is looked at again after these pauses. */
const HANG_UP_PAUSES_MS = [100, 400, 1500];

/** Whether it is a terminal. `node:tty` is loaded only for a device, as it is slow to start. */
export function isTerminal(descriptor: number): boolean {
  return tryCall(() => fstatSync(descriptor).isCharacterDevice() && builtin.tty().isatty(descriptor)) ?? false;
}

/** Undefined for a file or a pipe, and for a terminal that does not tell. */
export function terminalSize(descriptor: 1 | 2): { columns: number; rows: number } | undefined {
  const stream = isTerminal(descriptor) ? (descriptor === 1 ? process.stdout : process.stderr) : undefined;
  return stream?.columns ? { columns: stream.columns, rows: stream.rows } : undefined;
}

export function hasControllingTerminal(): boolean {
  if (process.platform === "win32") return false;
  const descriptor = tryCall(() => openSync("/dev/tty", constants.O_RDONLY | constants.O_NONBLOCK));
  if (descriptor !== undefined) closeSync(descriptor);
  return descriptor !== undefined;
}

/** Whether a signal from the keyboard has reached the program too, so that it must not be passed on. */
export function comesFromKeyboard(signal: NodeJS.Signals): boolean {
  if (process.platform === "win32") return signal === "SIGINT";
  return ["SIGINT", "SIGQUIT", "SIGWINCH"].includes(signal) && hasControllingTerminal() && !isInBackground();
}

/** SIGHUP asks a daemon to reload, but it also says that the terminal has closed. This tells the two apart. */
export function onHangUp({ ignoredSignals }: Inheritance, reload: () => void, end: () => void): void {
  // Where an ignored signal cannot be seen, nohup still shows by having taken all three streams off the terminal.
  const canSeeIgnored = process.platform === "linux" && Boolean(process.versions.bun ?? process.versions.deno);
  const isUnderNohup = canSeeIgnored ? ignoredSignals.includes("SIGHUP") : ![0, 1, 2].some(isTerminal);
  const endsWithTerminal = !isUnderNohup && hasControllingTerminal();
  process.on("SIGHUP", async () => {
    if (process.platform === "win32" || (endsWithTerminal && !hasControllingTerminal())) return end();
    reload();
    for (const pause of endsWithTerminal ? HANG_UP_PAUSES_MS : []) {
      await sleep(pause);
      if (!hasControllingTerminal()) return end();
    }
  });
}
