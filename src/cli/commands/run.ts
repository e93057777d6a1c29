import type { Choices } from "../../config/choices.ts";
import { UsageError } from "../../diagnostics/diagnostic.ts";
import { runOne } from "../../pipeline/pipeline.ts";
import { renderEnvironment } from "../../snapshot/environment.ts";
import { STANDARD_OUTPUT } from "../../snapshot/output.ts";
import type { Snapshot } from "../../snapshot/render.ts";
import { definedOnly } from "../../sources/host.ts";
import { Child, type Exit, Supervisor } from "../../watch/child.ts";
import type { Handler } from "../commands.ts";
import { logEvent, timingFromFlags } from "../daemon-log.ts";
import type { Flags } from "../flags.ts";
import type { Log } from "../log.ts";
import { choicesFromFlags } from "../options.ts";
import { isTerminal } from "../streams.ts";

const USER_SIGNALS: NodeJS.Signals[] = process.platform === "win32" ? [] : ["SIGUSR1", "SIGUSR2", "SIGWINCH"];
const ENDING_SIGNALS: NodeJS.Signals[] = process.platform === "win32" ? ["SIGINT"] : ["SIGINT", "SIGTERM", "SIGQUIT"];

function environmentFor([snapshot]: Snapshot[], flags: Flags): Record<string, string> {
  const values = Object.fromEntries(snapshot?.values ?? []);
  const inherited = definedOnly(process.env);
  return flags.has("override") ? { ...inherited, ...values } : { ...inherited, ...values, ...inherited };
}

async function once(choices: Choices, flags: Flags, log: Log): Promise<Exit> {
  const { resolution, snapshots, diagnostics, failed } = await runOne(choices, { render: renderEnvironment });
  log.chain(resolution);
  log.diagnostics(diagnostics, resolution);
  if (failed) return { status: 1 };
  let child: Child | undefined;
  // A terminal sends Ctrl-C to the program too, and a second one makes many programs skip their clean-up.
  const comesTwice = (signal: string): boolean => /INT|QUIT|WINCH/.test(signal) && isTerminal(0);
  for (const signal of [...ENDING_SIGNALS, ...USER_SIGNALS, "SIGHUP"] as const)
    process.on(signal, () => comesTwice(signal) || child?.signal(signal));
  child = new Child(flags.rest, environmentFor(snapshots, flags), false);
  return child.ended;
}

async function watching(choices: Choices, flags: Flags, log: Log): Promise<Exit> {
  const { Daemon } = await import("../../watch/daemon.ts");
  const { graceMs, ...timing } = timingFromFlags(flags);
  const supervisor = new Supervisor(flags.rest, graceMs);
  const daemon = new Daemon({
    choices,
    ...timing,
    coverage: "one",
    run: { render: renderEnvironment },
    onEvent(event) {
      logEvent(log, event);
      if (event.type === "snapshot" && supervisor.use(environmentFor(event.outcome.snapshots, flags)))
        log.say("info", `restarting ${flags.rest[0]}`, { event: "restart" });
    },
  });
  for (const signal of ENDING_SIGNALS) process.on(signal, () => supervisor.stop(signal));
  for (const signal of USER_SIGNALS) process.on(signal, () => supervisor.signal(signal));
  process.on("SIGHUP", () => daemon.reload());
  const ending = await supervisor.ended;
  await daemon.close();
  return ending;
}

const run: Handler = async (flags, log) => {
  if (!flags.rest[0]) throw new UsageError("antenv run needs a program", "For example: antenv run -- node server.js");
  const choices = { ...choicesFromFlags(flags), isRun: true, outputs: [{ path: STANDARD_OUTPUT, isForProgram: true }] };
  const { status, failure } = await (flags.has("watch") ? watching : once)(choices, flags, log);
  if (failure) log.say("error", `error: ${failure}`);
  return status;
};

export default run;
