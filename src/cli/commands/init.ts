import { basename, dirname } from "node:path";
import type { Invocation } from "../../config/invocation.ts";
import { isError, listed, orRefusal, plural, Refusal, warning } from "../../diagnostics/diagnostic.ts";
import { runOnce } from "../../pipeline/pipeline.ts";
import { planBuilds } from "../../pipeline/plan.ts";
import { isSecretValue } from "../../rules/secrets.ts";
import { Draft } from "../../setup/draft.ts";
import { configPathForInit, draftConfig } from "../../setup/draft-config.ts";
import { remarksOnFilledFiles } from "../../setup/filled-files.ts";
import { installHook } from "../../setup/hook.ts";
import { ignoreOutputs, writeProjectFile } from "../../setup/project-files.ts";
import { describeDestination } from "../../snapshot/output.ts";
import { disk } from "../../sources/file-system.ts";
import { Repository } from "../../sources/git.ts";
import { Sources } from "../../sources/sources.ts";
import { isTerminal } from "../../system/terminal.ts";
import type { Handler } from "../commands.ts";
import type { Log } from "../log.ts";
import { invocationFromFlags } from "../options.ts";
import { askOnTerminal } from "../prompt.ts";

/** Shows what the new file gives. */
async function tryNewConfig(invocation: Invocation, name: string, log: Log): Promise<void> {
  const { findings, outcomes, resolutions } = await runOnce(invocation, "outputs");
  log.diagnostics(findings, ...resolutions);
  const snapshots = outcomes.flatMap((outcome) => outcome.snapshots);
  const outputs = snapshots.map(
    ({ output, values }) => `${plural(values.size, "value")} to ${log.path(describeDestination(output))}`,
  );
  const { builds } = planBuilds(invocation, "all", new Sources(disk));
  for (const remark of outcomes[0] ? remarksOnFilledFiles(outcomes[0], builds) : []) log.say("info", remark);
  const next = findings.some(isError)
    ? "fix the error above, then run antenv compile"
    : `antenv compile will write ${listed(outputs, 3)}`;
  log.say("info", `wrote ${name}; ${next}`);
}

/** `antenv.json` is meant to be committed, so no secret from -D goes into it. */
function withoutSecrets(invocation: Invocation, log: Log): Invocation {
  const given = Object.entries(invocation.defines ?? {});
  const secrets = given.filter(([name, value]) => isSecretValue(name, value, { secrets: [] })).map(([name]) => name);
  if (secrets.length === 0) return invocation;
  log.say("warn", `not saved, as it looks secret: ${listed(secrets)}; pass it with -D, or set it in an ignored file`);
  const kept = given.filter(([name]) => !secrets.includes(name));
  return { ...invocation, defines: kept.length > 0 ? Object.fromEntries(kept) : undefined };
}

const init: Handler = async (flags, log) => {
  const invocation = invocationFromFlags(flags);
  const path = configPathForInit(invocation);
  const name = log.path(path);
  const repository = flags.has("hook")
    ? Repository.required(dirname(path), "--hook")
    : Repository.around(dirname(path));
  // From here on the file speaks for the flags that went into it.
  const { cwd, env, allowExec, timeoutMs } = invocation;
  const fromFile: Invocation = { cwd, env, allowExec, timeoutMs, configs: [path] };
  if (!disk.stat(path) || flags.has("force")) {
    const canAsk = !flags.has("yes") && isTerminal(0) && isTerminal(1);
    const draft = new Draft(dirname(path), withoutSecrets(invocation, log), canAsk ? askOnTerminal : undefined);
    writeProjectFile(path, `${JSON.stringify(await draftConfig(draft), null, 2)}\n`);
    for (const remark of draft.remarks) log.say("info", remark);
    await tryNewConfig(fromFile, name, log);
  } else if (flags.has("hook")) log.say("info", `${name} exists, and is kept`);
  else throw new Refusal("config", `${name} already exists`, "Edit it, or pass --force to write a new one.");

  const plan = orRefusal(() => planBuilds(fromFile, "outputs", new Sources(disk)));
  const fault = repository?.whyUnreadable()?.diagnostic;
  if (fault) {
    const message = `the outputs may hold secrets, and were not added to .gitignore; add them yourself (${fault.message})`;
    log.diagnostics([warning("unasked-git", message, fault.remedy)]);
  } else if (repository && !(plan instanceof Refusal)) {
    for (const remark of ignoreOutputs(plan.builds, dirname(path), repository)) log.say("info", remark);
  }
  if (repository && flags.has("hook")) {
    for (const line of installHook(repository, basename(path), (each) => log.path(each))) log.say("info", line);
  }
  return 0;
};

export default init;
