import type { Outcome } from "../pipeline/outcome.ts";
import { VERIFY_TIMES, verified } from "../pipeline/verify.ts";
import { ShellCommand } from "../system/shell-command.ts";
import type { Flags } from "./flags.ts";

export function verifyCommandFrom(flags: Flags): ShellCommand | undefined {
  const command = flags.one("verify");
  const timeoutMs = flags.duration("verify-timeout", "s") ?? VERIFY_TIMES.timeoutMs;
  if (command === undefined) return undefined;
  return new ShellCommand({ ...VERIFY_TIMES, command, timeoutMs, cwd: process.cwd() });
}

/** A signal ends the command and not antenv, so that no candidate is left behind. */
export function verifyAll(outcomes: Outcome[], flags: Flags): Promise<Outcome[]> {
  const command = verifyCommandFrom(flags);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => command?.close());
  return verified(outcomes, command);
}
