// --verify: the user's command sees each changed output before it is put in place.

import { rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { pathAndAncestors } from "../common/paths.ts";
import { type Diagnostic, error, orRefusal, Refusal } from "../diagnostics/diagnostic.ts";
import type { FileOutput } from "../snapshot/output.ts";
import { realOutputPath, storedBytes } from "../snapshot/publish.ts";
import { bytesOf, fileSnapshots, type Snapshot } from "../snapshot/render.ts";
import { disk } from "../sources/file-system.ts";
import { temporaryName } from "../system/atomic-write.ts";
import type { ShellCommand } from "../system/shell-command.ts";
import { describeSystemError, tryCall } from "../system/system-errors.ts";
import { applySeverities, type Outcome } from "./outcome.ts";

export const VERIFY_TIMES = { timeoutMs: 30_000, graceMs: 1000 };
const MOST_LINES = 20;

/** Beside the output, so that relative includes are found, and with its name's ending, which some programs go by. */
function candidateFor(target: string): string {
  const folder = pathAndAncestors(dirname(target)).find((each) => disk.stat(each)) ?? dirname(target);
  return join(folder, `${temporaryName()}.${basename(target)}`);
}

async function verifyFile(snapshot: Snapshot<FileOutput>, command: ShellCommand): Promise<Diagnostic | undefined> {
  const { output } = snapshot;
  const stored = orRefusal(() => storedBytes(output));
  // An output that cannot be written is refused when that is tried.
  if (stored instanceof Refusal || stored?.equals(bytesOf(snapshot))) return undefined;
  const candidate = candidateFor(realOutputPath(output));
  const lines: string[] = [];
  const listen = (line: string): void => {
    // Between the zeros of UTF-16, no secret would be found.
    lines.push(line.replaceAll(candidate, output.path).replaceAll("\0", ""));
    if (lines.length > MOST_LINES) lines.shift();
  };
  let failure: string | undefined;
  try {
    writeFileSync(candidate, bytesOf(snapshot), { mode: output.mode, flag: "wx" });
    failure = await command.run({ ANTENV_FILE: candidate, ANTENV_OUTPUT: output.path }, listen);
  } catch (thrown) {
    failure = `has no file to look at: ${describeSystemError(thrown)}`;
  } finally {
    tryCall(() => rmSync(candidate));
  }
  if (failure === undefined) return undefined;
  const message = `the output ${output.path} is not written, as the --verify command ${failure}`;
  return error(
    "output",
    message,
    "Correct the values or the template. A daemon tries again at the next change, or on SIGHUP.",
    { notes: lines.map((text) => ({ text })) },
  );
}

/** The outcome, failed if the command rejects one of its files. */
export async function verified(outcome: Outcome, command: ShellCommand | undefined): Promise<Outcome> {
  if (!command || outcome.failed) return outcome;
  for (const snapshot of fileSnapshots(outcome.snapshots)) {
    const fault = await verifyFile(snapshot, command);
    if (fault)
      return {
        ...outcome,
        failed: true,
        diagnostics: [...applySeverities([fault], outcome.build), ...outcome.diagnostics],
      };
  }
  return outcome;
}
