import type { Invocation } from "../../config/invocation.ts";
import { listed, UsageError } from "../../diagnostics/diagnostic.ts";
import type { Outcome } from "../../pipeline/outcome.ts";
import { runOne } from "../../pipeline/pipeline.ts";
import { rejectUsageErrors } from "../../pipeline/plan.ts";
import { Child, type Exit, failureToStart, type UserCommand } from "../../system/child.ts";
import { dieBy, replaceProcess } from "../../system/exec.ts";
import { takeInheritance } from "../../system/inheritance.ts";
import { planLaunch } from "../../system/launch.ts";
import { comesFromKeyboard, onHangUp } from "../../system/terminal.ts";
import { definedOnly, mergeVariables, variableKey } from "../../system/variables.ts";
import type { DaemonEvent } from "../../watch/reporter.ts";
import { Supervisor } from "../../watch/supervisor.ts";
import type { Handler } from "../commands.ts";
import { logEvent, sayFor, timingFromFlags } from "../daemon-log.ts";
import type { Flags } from "../flags.ts";
import type { Log } from "../log.ts";
import { invocationFromFlags } from "../options.ts";

const USER_SIGNALS: NodeJS.Signals[] = process.platform === "win32" ? [] : ["SIGUSR1", "SIGUSR2", "SIGWINCH"];
const ENDING_SIGNALS: NodeJS.Signals[] = process.platform === "win32" ? ["SIGINT"] : ["SIGINT", "SIGTERM", "SIGQUIT"];

/** Gives the program's environment for each outcome, and says once which values lose to a variable that is already set. */
function environmentMaker(
  invocation: Invocation,
  flags: Flags,
  log: Log,
): (outcome: Outcome) => Record<string, string> {
  const inherited = definedOnly(process.env);
  const told = new Set<string>();
  return ({ snapshots, build }) => {
    // The program may call antenv itself.
    const profile = definedOnly({ ANTENV_PROFILE: invocation.profiles && build.profile });
    const values = Object.fromEntries(snapshots[0]?.values ?? []);
    if (flags.has("override")) return { ...mergeVariables(inherited, values), ...profile };
    const byKey = new Map(Object.entries(inherited).map(([name, value]) => [variableKey(name), value]));
    const losers = Object.keys(values).filter(
      (name) => (byKey.get(variableKey(name)) ?? values[name]) !== values[name] && !told.has(name),
    );
    for (const name of losers) told.add(name);
    if (losers.length > 0) {
      const message = `already set, and so not taken from the build: ${listed(losers, 20)}. Pass --override to let the build win.`;
      log.say("warn", message, { event: "notice" });
    }
    return { ...mergeVariables(values, inherited), ...profile };
  };
}

async function runOnceWith(command: UserCommand, invocation: Invocation, flags: Flags, log: Log): Promise<Exit> {
  const outcome = await runOne(invocation);
  log.chain(outcome.resolution);
  log.diagnostics(outcome.diagnostics, outcome.resolution);
  if (outcome.failed) return { status: 1 };
  const env = environmentMaker(invocation, flags, log)(outcome);
  try {
    replaceProcess(planLaunch(command.words, env, command.cwd), command.inheritance);
  } catch (thrown) {
    return failureToStart(command, thrown);
  }
  let child: Child | undefined;
  for (const signal of [...ENDING_SIGNALS, ...USER_SIGNALS, "SIGHUP"] as const) {
    process.on(signal, () => comesFromKeyboard(signal) || child?.tree?.child.kill(signal));
  }
  child = new Child(command, env, { hasOwnGroup: false });
  const exit = await child.ended;
  child.tree?.release();
  if (exit.signal) dieBy(exit.signal);
  return exit;
}

async function runWatching(command: UserCommand, invocation: Invocation, flags: Flags, log: Log): Promise<Exit> {
  const { Daemon } = await import("../../watch/daemon.ts");
  const { graceMs, ...timing } = timingFromFlags(flags);
  rejectUsageErrors(invocation, "one");
  const supervisor = new Supervisor(command, graceMs);
  const environmentFor = environmentMaker(invocation, flags, log);
  const onEvent = (event: DaemonEvent): void => {
    logEvent(log, event);
    const isRestart = event.type === "snapshot" && supervisor.use(environmentFor(event.outcome));
    if (isRestart) sayFor(log, [event.outcome.build], "info", `restarting ${command.words[0]}`, { event: "restart" });
  };
  const daemon = new Daemon({ invocation, scope: "one", ...timing, onEvent });
  for (const signal of ENDING_SIGNALS) process.on(signal, () => supervisor.stop(signal));
  for (const signal of USER_SIGNALS) process.on(signal, () => supervisor.signal(signal));
  onHangUp(
    command.inheritance,
    () => daemon.reload(),
    () => supervisor.stop("SIGTERM"),
  );
  const exit = await supervisor.ended;
  await daemon.close();
  if (exit.signal === "SIGINT") dieBy(exit.signal);
  return exit;
}

const run: Handler = async (flags, log) => {
  if (!flags.rest[0]) throw new UsageError("antenv run needs a program", "For example: antenv run -- node server.js");
  const command = { words: flags.rest, cwd: process.cwd(), inheritance: takeInheritance(flags.rest) };
  const invocation: Invocation = { ...invocationFromFlags(flags), destination: { kind: "environment" } };
  const { status, failure } = await (flags.has("watch") ? runWatching : runOnceWith)(command, invocation, flags, log);
  if (failure) log.say("error", `error: ${failure}`);
  return status;
};

export default run;
