import { configPath } from "../../config/settings.ts";
import { plural, Refusal } from "../../diagnostics/diagnostic.ts";
import { runOne } from "../../pipeline/pipeline.ts";
import { draftConfig } from "../../setup/draft-config.ts";
import { installHook } from "../../setup/hook.ts";
import { disk } from "../../sources/file-system.ts";
import { Repository } from "../../sources/git.ts";
import { stageFile } from "../../system/atomic-write.ts";
import { realPath } from "../../system/links.ts";
import type { Handler } from "../commands.ts";
import { choicesFromFlags } from "../options.ts";

const init: Handler = async (flags, log) => {
  const choices = choicesFromFlags(flags);
  const path = configPath(choices);
  const name = log.path(path);
  const repository = flags.has("hook") ? Repository.required(choices.cwd, "--hook") : undefined;
  if (!disk.stat(path) || flags.has("force")) {
    const text = `${JSON.stringify(await draftConfig(choices), null, 2)}\n`;
    stageFile(realPath(path, disk), text, { mode: 0o644, inPlace: false }).commit();
    const { resolution, diagnostics, snapshots, failed } = await runOne(choices);
    log.diagnostics(diagnostics, resolution);
    const outputs = snapshots.map(
      ({ output, values }) => `${plural(values.size, "value")} to ${log.path(output.path)}`,
    );
    log.say(
      "info",
      `wrote ${name}; ${failed ? "fix the error above, then run antenv compile" : `antenv compile will write ${outputs.join(" and ")}`}`,
    );
  } else if (repository) log.say("info", `${name} exists, and is kept`);
  else throw new Refusal("config", `${name} already exists`, "Edit it, or pass --force to write a new one.");
  if (repository) log.say("info", `installed the hook ${log.path(installHook(repository, path))}`);
  return 0;
};

export default init;
