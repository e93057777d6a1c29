// What goes with a snapshot when a command hands it to a shell or to GitHub's runner.

import { fstatSync } from "node:fs";
import { isUnderGithubActions, secretsForRunner } from "../rules/secrets.ts";
import { forEval } from "../snapshot/formats/export.ts";
import { bytesOf, type Snapshot } from "../snapshot/render.ts";
import { tryCall } from "../system/system-errors.ts";
import type { Log } from "./log.ts";
import { writeData, writeMessage } from "./streams.ts";

/** As after `2>&1`. Windows gives every pipe the inode 0. */
function areStreamsJoined(): boolean {
  const [output, errors] = [1, 2].map((descriptor) => tryCall(() => fstatSync(descriptor, { bigint: true })));
  return Boolean(output?.ino) && output?.ino === errors?.ino && output?.dev === errors?.dev;
}

/** The runner takes commands from both streams, and standard output may be `$GITHUB_ENV`. */
export function maskInRunner(snapshots: readonly Snapshot[], log: Log): void {
  if (!isUnderGithubActions()) return;
  const secrets = snapshots.flatMap(secretsForRunner);
  if (secrets.length === 0) return;
  if (snapshots.some(({ output }) => output.kind === "stdout") && areStreamsJoined()) {
    log.say("warn", "the secrets are not masked, as standard error goes where the values go. Take out the 2>&1.");
    return;
  }
  // The runner masks its log line by line.
  const lines = new Set(secrets.flatMap(({ value }) => String(value).split(/[\r\n]/)));
  for (const line of lines) if (line.trim() !== "") writeMessage(`::add-mask::${line.replaceAll("%", "%25")}\n`);
}

/** Returns false if the reader has gone. */
export const printSnapshot = (snapshot: Snapshot): boolean =>
  writeData(
    snapshot.kind === "values" && snapshot.output.format === "export" ? forEval(snapshot.text) : bytesOf(snapshot),
  );
