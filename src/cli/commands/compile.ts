import {
  type Diagnostic,
  error,
  isError,
  listed,
  orRefusal,
  plural,
  Refusal,
  UsageError,
} from "../../diagnostics/diagnostic.ts";
import { mergeFindings, type Outcome } from "../../pipeline/outcome.ts";
import { runOnce, sourcesAtRisk } from "../../pipeline/pipeline.ts";
import { outputsAtHead } from "../../pipeline/revisions.ts";
import type { Difference } from "../../snapshot/difference.ts";
import { describeDestination } from "../../snapshot/output.ts";
import { ProtectedPaths, type PublishOptions, publish, storedBytes } from "../../snapshot/publish.ts";
import { fileSnapshots } from "../../snapshot/render.ts";
import { findStaleness } from "../../snapshot/stale.ts";
import { Repository } from "../../sources/git.ts";
import type { Handler } from "../commands.ts";
import { maskInRunner, printSnapshot } from "../hand-over.ts";
import type { Log } from "../log.ts";
import { invocationFromFlags } from "../options.ts";

function describeStaleness(staleness: string | Difference): string {
  if (typeof staleness === "string") return staleness;
  const { added, changed, removed } = staleness;
  const parts = Object.entries({ changed, missing: added, "left over": removed }).filter(([, keys]) => keys.length > 0);
  return `is stale: ${parts.map(([kind, keys]) => `${kind} ${listed(keys, 50)}`).join("; ")}`;
}

/** Returns the errors. */
function checkOutputs({ snapshots }: Outcome, repository: Repository | undefined, log: Log): Diagnostic[] {
  const files = fileSnapshots(snapshots);
  if (files.length < snapshots.length)
    throw new UsageError("--check cannot compare with standard output", "Name the file with -o.");
  return files.flatMap((snapshot) => {
    const { output } = snapshot;
    const bytes = storedBytes(output);
    const trackingRoot = (): string | undefined => (repository?.tracks(output.path) ? repository.root : undefined);
    const staleness = findStaleness(snapshot, bytes, trackingRoot);
    const name = log.path(output.path);
    if (staleness) return error("stale-snapshot", `${name} ${describeStaleness(staleness)}`, "Run antenv compile.");
    log.say("info", `${name} is current`);
    return [];
  });
}

function writeOutputs({ snapshots }: Outcome, options: PublishOptions, log: Log): Diagnostic[] {
  maskInRunner(snapshots, log);
  for (const { snapshot, written } of publish(snapshots, options)) {
    const [name, count] = [log.path(snapshot.output.path), plural(snapshot.values.size, "value")];
    log.say("info", written ? `wrote ${name} (${count})` : `${name} is unchanged (${count})`);
  }
  for (const snapshot of snapshots) if (snapshot.output.kind === "stdout") printSnapshot(snapshot);
  return [];
}

const compile: Handler = async (flags, log) => {
  const invocation = invocationFromFlags(flags);
  const verifies = flags.has("verify") && !flags.has("check");
  const { outcomes: unverified, findings: found, resolutions, lookups } = await runOnce(invocation, "outputs");
  // Few runs have the flag, so the code that starts programs is loaded only for those.
  const outcomes = verifies ? await (await import("../verify-flags.ts")).verifyAll(unverified, flags) : unverified;
  const findings = verifies ? mergeFindings([...outcomes.flatMap(({ diagnostics }) => diagnostics), ...found]) : found;
  for (const { resolution } of outcomes) log.chain(resolution);
  log.diagnostics(findings, ...resolutions);
  const builds = outcomes.map(({ build }) => build);
  const taken = new ProtectedPaths([...lookups, ...(await sourcesAtRisk(invocation, builds))]);
  const options = { taken, isOutputAtHead: outputsAtHead(invocation) };
  const repository = outcomes[0] && Repository.around(outcomes[0].build.folder);
  const faults = outcomes.flatMap((outcome) => {
    if (outcome.failed) return [];
    for (const { output, notPortable } of outcome.snapshots) {
      for (const { name } of notPortable)
        log.say(
          "debug",
          `left out of ${log.path(describeDestination(output))}, as it differs between machines: ${name}`,
        );
    }
    const result = orRefusal(() =>
      flags.has("check") ? checkOutputs(outcome, repository, log) : writeOutputs(outcome, options, log),
    );
    return result instanceof Refusal ? result.diagnostic : result;
  });
  log.diagnostics(faults, ...resolutions);
  return faults.length > 0 || findings.some(isError) ? 1 : 0;
};

export default compile;
