import { assess } from "../../check/assess.ts";
import { evaluate } from "../../check/evaluate.ts";
import { configPath } from "../../config/settings.ts";
import { plural, Refusal } from "../../diagnostics/diagnostic.ts";
import { stageFile } from "../../sources/atomic-write.ts";
import { disk } from "../../sources/file-system.ts";
import { Repository } from "../../sources/git.ts";
import { realPath } from "../../sources/links.ts";
import type { Handler } from "../commands.ts";
import { draftConfig } from "../draft-config.ts";
import { installHook } from "../hook.ts";
import { choicesOf } from "../options.ts";

const init: Handler = async (flags, log) => {
  const choices = choicesOf(flags);
  const path = configPath(choices);
  const name = log.path(path);
  const repository = flags.has("hook") ? Repository.required(choices.cwd, "--hook") : undefined;
  if (!disk.stat(path) || flags.has("force")) {
    const text = `${JSON.stringify(await draftConfig(choices), null, 2)}\n`;
    stageFile(realPath(path, disk), text, { mode: 0o644, inPlace: false }).commit();
    const { settings, resolution } = await evaluate(choices);
    const { diagnostics, snapshots, failed } = assess(resolution, settings);
    log.diagnostics(diagnostics, resolution);
    const outputs = snapshots.map(({ output, keys }) => `${plural(keys.length, "value")} to ${log.path(output.path)}`);
    log.say(
      "info",
      `wrote ${name}; ${failed ? "mend the error above, then run antenv compile" : `antenv compile will write ${outputs.join(" and ")}`}`,
    );
  } else if (repository) log.say("info", `${name} exists, and is kept`);
  else throw new Refusal("config", `${name} already exists`, "Edit it, or pass --force to write a new one.");
  if (repository) log.say("info", `installed the hook ${log.path(installHook(repository, path))}`);
  return 0;
};

export default init;
