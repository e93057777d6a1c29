import { resolve } from "node:path";
import type { Invocation } from "../../config/invocation.ts";
import { toProblem } from "../../diagnostics/problem.ts";
import { rejectUsageErrors } from "../../pipeline/plan.ts";
import { differingKeys } from "../../snapshot/difference.ts";
import { takeInheritance } from "../../system/inheritance.ts";
import { onHangUp } from "../../system/terminal.ts";
import { Daemon } from "../../watch/daemon.ts";
import { ChangeHook } from "../../watch/on-change.ts";
import type { DaemonEvent } from "../../watch/reporter.ts";
import { StatusFile } from "../../watch/status-file.ts";
import type { Handler } from "../commands.ts";
import { logEvent, timingFromFlags } from "../daemon-log.ts";
import type { Flags } from "../flags.ts";
import { maskInRunner, printSnapshot } from "../hand-over.ts";
import type { Log } from "../log.ts";
import { invocationFromFlags } from "../options.ts";

const HOOK_TIMEOUT_MS = 30_000;

function changeHookFromFlags(flags: Flags, invocation: Invocation, log: Log): ChangeHook | undefined {
  const command = flags.one("on-change");
  const timeoutMs = flags.duration("on-change-timeout", "s") ?? HOOK_TIMEOUT_MS;
  if (command === undefined) return undefined;
  const onResult = (failure: string | undefined, retryMs: number): void => {
    const fields = { event: "on-change", ok: !failure };
    if (failure) log.say("error", `the --on-change command ${failure}; trying again in ${retryMs / 1000} s`, fields);
    else log.say("info", "ran the --on-change command", fields);
  };
  // Text that the command printed by itself would break a log of JSON lines.
  const asEvent = (line: string, stream: string): void =>
    log.say(stream === "stderr" ? "error" : "info", line, { event: "output", stream });
  const { cwd, configs, sources, outputs, modules, profiles } = invocation;
  const identity = JSON.stringify([cwd, configs, sources, outputs, modules, profiles]);
  const { graceMs } = timingFromFlags(flags);
  return new ChangeHook({
    command,
    timeoutMs,
    graceMs,
    cwd,
    identity,
    onResult,
    onOutput: flags.one("log") === "json" ? asEvent : undefined,
  });
}

const watch: Handler = async (flags, log) => {
  const inheritance = takeInheritance();
  const invocation = invocationFromFlags(flags);
  const { graceMs: _, ...timing } = timingFromFlags(flags);
  rejectUsageErrors(invocation, "outputs");
  const hook = changeHookFromFlags(flags, invocation, log);
  const statusPath = flags.one("status-file");
  const status = statusPath === undefined ? undefined : new StatusFile(resolve(statusPath));
  const stopping = new AbortController();
  const stopped = new Promise((done) => stopping.signal.addEventListener("abort", done));

  const onEvent = (event: DaemonEvent): void => {
    logEvent(log, event);
    if (event.type === "state" && status) {
      const view = log.view(...event.resolutions);
      const errors = event.diagnostics.map((diagnostic) => toProblem(diagnostic, view));
      const failure = status.write(errors.length > 0 ? "error" : "ok", errors);
      if (failure) log.say("warn", failure, { event: "notice" });
    }
    if (event.type !== "snapshot") return;
    status?.noteSnapshot();
    const printed = event.fresh.filter(({ output }) => output.kind === "stdout");
    maskInRunner(event.fresh, log);
    if (!printed.every(printSnapshot)) stopping.abort();
    hook?.notify(differingKeys(event.changes), [...event.written, ...printed.map(() => "-")]);
  };
  const daemon = new Daemon({ invocation, scope: "outputs", ...timing, statusPath: status?.path, onEvent });
  const reload = (): void => {
    log.say("info", "SIGHUP: resolving again", { event: "reload" });
    daemon.reload();
  };
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => stopping.abort());
  onHangUp(inheritance, reload, () => stopping.abort());

  await Promise.race([daemon.started.then(() => log.say("info", "watching for changes", { event: "ready" })), stopped]);
  await stopped;
  await Promise.all([daemon.close(), hook?.close()]);
  status?.write("stopped");
  log.say("info", "stopped", { event: "stopped" });
  return 0;
};

export default watch;
