import { graded } from "../../check/assess.ts";
import { evaluate } from "../../check/evaluate.ts";
import { encoding } from "../../check/rules/encoding.ts";
import { references } from "../../check/rules/references.ts";
import { isError } from "../../diagnostics/diagnostic.ts";
import { notSet } from "../../explain/unset.ts";
import { unknownValue } from "../../snapshot/render.ts";
import type { Handler } from "../commands.ts";
import { choicesOf } from "../options.ts";
import { writeData } from "../streams.ts";

const get: Handler = async (flags, log) => {
  const name = flags.positionals[0] as string;
  const { settings, resolution } = await evaluate(choicesOf(flags), { alsoLookUp: [name] });
  const write = resolution.properties.get(name);
  const subject = { resolution, settings, snapshots: [], exported: write ? [write] : [] };
  const own = resolution.isComplete ? [...references(subject), ...encoding(subject)] : [];
  const diagnostics = graded([...resolution.diagnostics, ...own], settings);
  log.chain(resolution);
  log.diagnostics(diagnostics, resolution);
  if (diagnostics.some(isError)) return 1;
  if (!write) throw notSet(name, resolution, settings.request.targets);
  if (typeof write.value !== "string") {
    log.diagnostics([{ ...unknownValue(write, write.value), severity: "error" }], resolution);
    return 1;
  }
  writeData(`${write.value}\n`);
  return 0;
};

export default get;
