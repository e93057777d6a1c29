import { secretWrites } from "../ant/project/provenance.ts";
import { groupBy } from "../common/collections.ts";
import { describeBuild, labelOf, listed, plural } from "../diagnostics/diagnostic.ts";
import { shortened } from "../diagnostics/printable.ts";
import { differingKeys } from "../snapshot/difference.ts";
import { isFile } from "../snapshot/output.ts";
import type { DaemonOptions } from "../watch/daemon.ts";
import type { Publication, StaleOutput } from "../watch/publisher.ts";
import type { DaemonEvent } from "../watch/reporter.ts";
import type { Flags } from "./flags.ts";
import type { Log } from "./log.ts";

const POLL_MS = 250;
const GRACE_MS = 5000;
const MOST_NAMES = 20;

/** Containers set it where file events do not arrive. */
const asksForPolling = (): boolean => !/^(false|0|)$/i.test(process.env.CHOKIDAR_USEPOLLING ?? "");

export function timingFromFlags(
  flags: Flags,
): Pick<DaemonOptions, "debounceMs" | "refreshMs" | "pollMs"> & { graceMs: number } {
  return {
    debounceMs: flags.duration("debounce", "ms"),
    refreshMs: flags.duration("refresh", "s"),
    pollMs: flags.duration("poll-interval", "ms") ?? (flags.has("poll") || asksForPolling() ? POLL_MS : undefined),
    graceMs: flags.duration("grace", "s") ?? GRACE_MS,
  };
}

function logPublication(log: Log, { outcome, written, changes, isFirst, hasHeldOutput }: Publication): void {
  const { resolution, snapshots, build } = outcome;
  const label = labelOf(build);
  // In JSON they are fields.
  const inBuild = log.isJson || describeBuild(build) === "" ? "" : ` [${describeBuild(build)}]`;
  const say: Log["say"] = (level, message, fields) => log.say(level, message + inBuild, fields);
  const outputs = written.map((path) => log.path(path));
  if (isFirst) {
    log.chain(resolution);
    const count = plural(Math.max(0, ...snapshots.map(({ values }) => values.size)), "value");
    say(
      "info",
      outputs.length > 0
        ? `wrote ${outputs.join(", ")} (${count})`
        : `resolved ${count}${!hasHeldOutput && snapshots.some(({ output }) => isFile(output)) ? "; the outputs are current" : ""}`,
      { event: "snapshot", outputs, ...changes, ...label },
    );
    return;
  }
  if (written.length === 0 && differingKeys(changes).length === 0) {
    say("debug", "resolved again; nothing changed", { event: "unchanged" });
    return;
  }
  const secrets = secretWrites(resolution);
  const { masker } = log.view(resolution);
  const described = (name: string): string => {
    const write = resolution.properties.get(name);
    return typeof write?.value === "string"
      ? `${name}=${shortened(masker.value(write.value, secrets.has(write)), 60)}`
      : name;
  };
  const parts = Object.entries(changes).flatMap(([kind, names]: [string, string[]]) =>
    names.length === 0
      ? []
      : `${kind} ${listed(
          names.map((name, index) => (index < MOST_NAMES && kind !== "removed" ? described(name) : name)),
          MOST_NAMES,
        )}`,
  );
  const what = outputs.length > 0 ? `wrote ${outputs.join(", ")}` : "resolved";
  say("info", parts.length > 0 ? `${what}: ${parts.join("; ")}` : what, {
    event: "snapshot",
    outputs,
    ...changes,
    ...label,
  });
}

function logStale(log: Log, output: StaleOutput, others: number): void {
  const path = log.path(output.path);
  const likewise = others > 0 ? ` (and ${plural(others, "more output")})` : "";
  const held = { event: "held", path, reason: output.reason };
  if (output.reason === "replaced") {
    const message = `something else has replaced ${path}${likewise}, and antenv leaves it so. Delete it to get the snapshot back`;
    log.say("warn", message, { event: "replaced", path });
  } else if (output.reason === "git-at-work")
    log.say("info", `git is at work (${output.work}), so ${path}${likewise} is left alone until it is done`, held);
  else if (output.reason === "not-on-branch")
    log.say(
      "info",
      `git has ${path}${likewise} on another branch only, so it stays away; antenv compile writes it`,
      held,
    );
}

/** People get one line for each reason, and programs one event for each output. */
function logAllStale(log: Log, outputs: StaleOutput[]): void {
  const groups = groupBy(outputs, (output) => (log.isJson ? output : output.reason));
  for (const [first, ...others] of groups.values()) logStale(log, first, others.length);
}

export function logEvent(log: Log, event: DaemonEvent): void {
  if (event.type === "state") return;
  if (event.type === "snapshot") logPublication(log, event);
  else if (event.type === "stale") logAllStale(log, event.outputs);
  else if ("message" in event) log.say(event.type === "notice" ? "warn" : "info", event.message, { event: event.type });
  else {
    log.diagnostics(event.diagnostics, ...event.resolutions);
    if (event.type === "errors")
      log.say("info", "the last good snapshot stays; waiting for a repair", { event: "waiting" });
  }
}
