import { resolve } from "node:path";
import type { Invocation } from "../../config/invocation.ts";
import { Refusal } from "../../diagnostics/diagnostic.ts";
import { toProblem } from "../../diagnostics/problem.ts";
import { rejectUsageErrors } from "../../pipeline/plan.ts";
import { differingKeys } from "../../snapshot/difference.ts";
import { takeInheritance } from "../../system/inheritance.ts";
import { onHangUp } from "../../system/terminal.ts";
import { Daemon } from "../../watch/daemon.ts";
import { ChangeHook, type ReloadState } from "../../watch/on-change.ts";
import type { DaemonEvent } from "../../watch/reporter.ts";
import { StatusFile } from "../../watch/status-file.ts";
import type { Handler } from "../commands.ts";
import { logEvent, timingFromFlags } from "../daemon-log.ts";
import type { Flags } from "../flags.ts";
import { maskInRunner, printSnapshot } from "../hand-over.ts";
import type { Log } from "../log.ts";
import { invocationFromFlags } from "../options.ts";
import { verifyCommandFrom } from "../verify-flags.ts";

const HOOK_TIMEOUT_MS = 30_000;

function changeHookFromFlags(
  flags: Flags,
  invocation: Invocation,
  log: Log,
  onState: (state: ReloadState) => void,
): ChangeHook | undefined {
  const command = flags.one("on-change");
  const timeoutMs = flags.duration("on-change-timeout", "s") ?? HOOK_TIMEOUT_MS;
  if (command === undefined) return undefined;
  const onResult = (failure: string | undefined, retryMs: number): void => {
    const fields = { event: "on-change", ok: !failure };
    if (failure) log.say("error", `the --on-change command ${failure}; trying again in ${retryMs / 1000} s`, fields);
    else log.say("info", "ran the --on-change command", fields);
  };
  const onCacheFailure = (cause: string): void => {
    const message = `the cache cannot be written (${cause}), so a run of --on-change that is owed at a restart is lost. Set ANTENV_CACHE_DIR to a writable folder`;
    log.say("warn", message, { event: "notice" });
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
    onState,
    onCacheFailure,
    onOutput: flags.one("log") === "json" ? asEvent : undefined,
  });
}

const watch: Handler = async (flags, log) => {
  const stopping = new AbortController();
  const stopped = new Promise((done) => stopping.signal.addEventListener("abort", done));
  const reload = (): void => {
    log.say("info", "SIGHUP: resolving again", { event: "reload" });
    daemon.reload();
  };
  // Before any work, as a signal that nothing handles ends the process. None is delivered until the daemon exists.
  onHangUp(takeInheritance(), reload, () => stopping.abort());
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => stopping.abort());

  const invocation = invocationFromFlags(flags);
  const verify = verifyCommandFrom(flags);
  const { graceMs: _, ...timing } = timingFromFlags(flags);
  rejectUsageErrors(invocation, "outputs");
  const statusPath = flags.one("status-file");
  const status = statusPath === undefined ? undefined : new StatusFile(resolve(statusPath));
  const statusClash = `the status file ${statusPath} is a source or an output of the build`;
  let lastStatusFailure: string | undefined;
  const writeStatus = (): void => {
    if (!status) return;
    const isTaken = daemon.uses(status.path);
    if (isTaken) status.withdraw();
    const failure = isTaken ? statusClash : status.write();
    if (failure && failure !== lastStatusFailure) log.say("warn", failure, { event: "notice" });
    lastStatusFailure = failure;
  };
  const hook = changeHookFromFlags(flags, invocation, log, (state) => {
    status?.set({ reload: state });
    writeStatus();
  });

  const onEvent = (event: DaemonEvent): void => {
    logEvent(log, event);
    if (event.type === "state" && status) {
      const view = log.view(...event.resolutions);
      const errors = event.diagnostics.map((diagnostic) => toProblem(diagnostic, view));
      status.set({ state: errors.length > 0 ? "error" : "ok", errors, staleOutputs: event.staleOutputs });
      writeStatus();
    }
    if (event.type !== "snapshot") return;
    status?.set({ lastGoodSnapshot: new Date().toISOString() });
    const printed = event.fresh.filter(({ output }) => output.kind === "stdout");
    maskInRunner(event.fresh, log);
    if (!printed.every(printSnapshot)) stopping.abort();
    hook?.notify(differingKeys(event.changes), [...event.written, ...printed.map(() => "-")]);
  };
  const daemon = new Daemon({ invocation, scope: "outputs", ...timing, verify, statusPath: status?.path, onEvent });

  await Promise.race([daemon.started, stopped]);
  const isRefused = status !== undefined && daemon.uses(status.path);
  if (!isRefused && !stopping.signal.aborted) {
    log.say("info", "watching for changes", { event: "ready" });
    await stopped;
  }
  await Promise.all([daemon.close(), hook?.close()]);
  if (isRefused) throw new Refusal("output", statusClash, "Name another file with --status-file.");
  status?.set({ state: "stopped" });
  writeStatus();
  log.say("info", "stopped", { event: "stopped" });
  return 0;
};

export default watch;
