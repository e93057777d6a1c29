// --verify: the user's command sees each changed output before it is put in place.

import { rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { pathAndAncestors } from "../common/paths.ts";
import { type Diagnostic, error, orRefusal, Refusal } from "../diagnostics/diagnostic.ts";
import { isFile, type Output } from "../snapshot/output.ts";
import { realOutputPath, storedBytes } from "../snapshot/publish.ts";
import { bytesOf, type Snapshot } from "../snapshot/render.ts";
import { disk } from "../sources/file-system.ts";
import { temporaryName } from "../system/atomic-write.ts";
import { builtin } from "../system/builtin.ts";
import type { ShellCommand } from "../system/shell-command.ts";
import { describeSystemError, tryCall } from "../system/system-errors.ts";
import { applySeverities, type Outcome } from "./outcome.ts";

export const VERIFY_TIMES = { timeoutMs: 30_000, graceMs: 1000 };
const MOST_LINES = 20;

/** Beside the output, so that relative includes are found, and with its name's ending, which some programs go by. */
function candidateBeside(target: string): string {
  const folder = pathAndAncestors(dirname(target)).find((each) => disk.stat(each)) ?? dirname(target);
  return join(folder, `${temporaryName()}.${basename(target)}`);
}

interface Candidate {
  path: string;
  mode: number;
  /** As `-o` would name it. */
  destination: string;
}

const DEVICES: Partial<Record<Output["kind"], string>> = { stdout: "-", nowhere: "/dev/null" };

/** Undefined if there is nothing to verify. */
function candidateFor(snapshot: Snapshot): Candidate | undefined {
  const { output } = snapshot;
  const device = DEVICES[output.kind];
  if (device) return { path: resolve(builtin.os().tmpdir(), temporaryName()), mode: 0o600, destination: device };
  if (!isFile(output)) return undefined;
  const stored = orRefusal(() => storedBytes(output));
  // An output that cannot be written is refused when that is tried.
  if (stored instanceof Refusal || stored?.equals(bytesOf(snapshot))) return undefined;
  return { path: candidateBeside(realOutputPath(output)), mode: output.mode, destination: output.path };
}

async function verify(snapshot: Snapshot, command: ShellCommand): Promise<Diagnostic | undefined> {
  const candidate = candidateFor(snapshot);
  if (!candidate) return undefined;
  const { path, mode, destination } = candidate;
  const lines: string[] = [];
  const listen = (line: string): void => {
    // Between the zeros of UTF-16, no secret would be found.
    lines.push(line.replaceAll(path, destination).replaceAll("\0", ""));
    if (lines.length > MOST_LINES) lines.shift();
  };
  let failure: string | undefined;
  try {
    writeFileSync(path, bytesOf(snapshot), { mode, flag: "wx" });
    failure = await command.run({ ANTENV_FILE: path, ANTENV_OUTPUT: destination }, listen);
  } catch (thrown) {
    failure = `has no file to look at in ${dirname(path)}: ${describeSystemError(thrown)}`;
  } finally {
    tryCall(() => rmSync(path));
  }
  if (failure === undefined) return undefined;
  const subject = destination === "-" ? "standard output" : `the output ${destination}`;
  const message = `${subject} is not written, as the --verify command ${failure}`;
  const remedy =
    "Correct what the command objects to, or the command itself. Under watch, a change or SIGHUP tries again.";
  return error("output", message, remedy, { notes: lines.map((text) => ({ text })) });
}

/** The outcome, failed if the command rejects one of its outputs. */
async function verifiedBuild(outcome: Outcome, command: ShellCommand): Promise<Outcome> {
  for (const snapshot of outcome.snapshots) {
    const fault = await verify(snapshot, command);
    if (!fault) continue;
    const diagnostics = [...applySeverities([fault], outcome.build), ...outcome.diagnostics];
    return { ...outcome, failed: true, diagnostics };
  }
  return outcome;
}

export async function verified(outcomes: Outcome[], command: ShellCommand | undefined): Promise<Outcome[]> {
  const results: Outcome[] = [];
  for (const each of outcomes) results.push(command && !each.failed ? await verifiedBuild(each, command) : each);
  return results;
}
