import { differingKeys } from "../../snapshot/difference.ts";
import { STANDARD_OUTPUT } from "../../snapshot/output.ts";
import { Daemon } from "../../watch/daemon.ts";
import { ChangeHook } from "../../watch/on-change.ts";
import type { DaemonEvent } from "../../watch/reporter.ts";
import type { Handler } from "../commands.ts";
import { logEvent, timingFromFlags } from "../daemon-log.ts";
import { choicesFromFlags } from "../options.ts";
import { writeData } from "../streams.ts";

const HOOK_TIMEOUT_MS = 30_000;

const watch: Handler = async (flags, log) => {
  const { graceMs, ...timing } = timingFromFlags(flags);
  const command = flags.one("on-change");
  const timeoutMs = flags.duration("on-change-timeout", "s") ?? HOOK_TIMEOUT_MS;
  const onResult = (failure: string | undefined, retryMs: number): void => {
    if (failure)
      log.say("error", `the --on-change command ${failure}; trying again in ${retryMs / 1000} s`, {
        event: "on-change",
        ok: false,
      });
    else log.say("info", "ran the --on-change command", { event: "on-change", ok: true });
  };
  const hook = command === undefined ? undefined : new ChangeHook({ command, timeoutMs, graceMs, onResult });
  const stopping = new AbortController();
  const onEvent = (event: DaemonEvent): void => {
    logEvent(log, event);
    if (event.type !== "snapshot") return;
    const printed = event.fresh.filter(({ output }) => output.path === STANDARD_OUTPUT);
    if (!printed.every(({ text }) => writeData(text))) stopping.abort();
    hook?.notify(differingKeys(event.changes), [...event.written, ...printed.map(({ output }) => output.path)]);
  };

  const stopped = new Promise((done) => stopping.signal.addEventListener("abort", done));
  const daemon = new Daemon({ choices: choicesFromFlags(flags), coverage: "outputs", ...timing, onEvent });
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => stopping.abort());
  process.on("SIGHUP", () => {
    log.say("info", "SIGHUP: resolving again", { event: "reload" });
    daemon.reload();
  });
  await Promise.race([daemon.started.then(() => log.say("info", "watching for changes", { event: "ready" })), stopped]);
  await stopped;
  await Promise.all([daemon.close(), hook?.close()]);
  log.say("info", "stopped", { event: "stopped" });
  return 0;
};

export default watch;
