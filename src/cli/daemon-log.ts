import { secretWrites } from "../ant/project/provenance.ts";
import { groupBy, type NonEmpty } from "../common/collections.ts";
import { type BuildLabel, describeBuild, labelOf, listed, plural } from "../diagnostics/diagnostic.ts";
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

/** People get one line for all these builds, and programs one event for each. */
export function sayFor(log: Log, builds: BuildLabel[], ...[level, message, fields]: Parameters<Log["say"]>): void {
  if (log.isJson) {
    for (const build of builds) log.say(level, message, { event: "message", ...fields, ...labelOf(build) });
    return;
  }
  const [first, ...others] = new Set(builds.map(describeBuild).filter(Boolean));
  const more = others.length > 0 ? `, and ${plural(others.length, "more build")}` : "";
  log.say(level, first ? `${message} [${first}${more}]` : message, fields);
}

function describeChanges(log: Log, { outcome: { resolution }, changes }: Publication): string {
  const secrets = secretWrites(resolution);
  const { masker } = log.view(resolution);
  const withValue = (name: string, index: number): string => {
    const write = resolution.properties.get(name);
    return index < MOST_NAMES && typeof write?.value === "string"
      ? `${name}=${shortened(masker.value(write.value, secrets.has(write)), 60)}`
      : name;
  };
  const { added, changed, removed } = changes;
  return Object.entries({ added: added.map(withValue), changed: changed.map(withValue), removed })
    .filter(([, names]) => names.length > 0)
    .map(([kind, names]) => `${kind} ${listed(names, MOST_NAMES)}`)
    .join("; ");
}

function logPublication(log: Log, publication: Publication): void {
  const { outcome, written, changes, isFirst, hasHeldOutput } = publication;
  const { resolution, snapshots, build } = outcome;
  const outputs = written.map((path) => log.path(path));
  const what = outputs.length > 0 ? `wrote ${outputs.join(", ")}` : "resolved";
  const say = (message: string): void =>
    sayFor(log, [build], "info", message, { event: "snapshot", outputs, ...changes });
  if (isFirst) {
    log.chain(resolution);
    const count = plural(Math.max(0, ...snapshots.map(({ values }) => values.size)), "value");
    const isCurrent = !hasHeldOutput && snapshots.some(({ output }) => isFile(output));
    say(outputs.length > 0 ? `${what} (${count})` : `${what} ${count}${isCurrent ? "; the outputs are current" : ""}`);
  } else if (differingKeys(changes).length > 0) say(`${what}: ${describeChanges(log, publication)}`);
  else if (outputs.length > 0) say(what);
  else sayFor(log, [build], "debug", "resolved again; nothing changed", { event: "unchanged" });
}

function logStale(log: Log, outputs: NonEmpty<StaleOutput>): void {
  const [output, ...others] = outputs;
  const path = log.path(output.path);
  const named = others.length > 0 ? `${path} (and ${plural(others.length, "more output")})` : path;
  const sayHeld = (message: string): void =>
    sayFor(log, outputs, "info", message, { event: "held", path, reason: output.reason });
  if (output.reason === "replaced") {
    const message = `something else has replaced ${named}, and antenv leaves it so. Delete it to get the snapshot back`;
    sayFor(log, outputs, "warn", message, { event: "replaced", path });
  } else if (output.reason === "git-at-work")
    sayHeld(`git is at work (${output.work}), so ${named} is left alone until it is done`);
  else if (output.reason === "not-on-branch")
    sayHeld(`git has ${named} on another branch only, so it stays away; antenv compile writes it`);
}

export function logEvent(log: Log, event: DaemonEvent): void {
  if (event.type === "state") return;
  if (event.type === "snapshot") logPublication(log, event);
  else if (event.type === "stale") {
    // People get one line for each reason, and programs one event for each output.
    const groups = groupBy(event.outputs, (output) => (log.isJson ? output : output.reason));
    for (const outputs of groups.values()) logStale(log, outputs);
  } else if ("message" in event)
    sayFor(log, event.builds, event.type === "notice" ? "warn" : "info", event.message, { event: event.type });
  else log.diagnostics(event.diagnostics, ...event.resolutions);
}
