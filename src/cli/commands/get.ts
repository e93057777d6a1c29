import { isError } from "../../diagnostics/diagnostic.ts";
import { notSet } from "../../explain/unset.ts";
import { runOne } from "../../pipeline/pipeline.ts";
import { misreadEncoding } from "../../rules/encoding.ts";
import { unresolvedReferences } from "../../rules/references.ts";
import { OPTION_RULES } from "../../rules/table.ts";
import { unknownValue } from "../../snapshot/render.ts";
import type { Handler } from "../commands.ts";
import { invocationFromFlags } from "../options.ts";
import { writeData } from "../streams.ts";

const get: Handler = async (flags, log) => {
  const [name = ""] = flags.positionals;
  const options = { request: { alsoLookUp: [name] }, rules: [...OPTION_RULES, unresolvedReferences, misreadEncoding] };
  const outcome = await runOne({ ...invocationFromFlags(flags), destination: { kind: "value", name } }, options);
  const { resolution, diagnostics } = outcome;
  const write = resolution.properties.get(name);
  log.chain(resolution);
  log.diagnostics(diagnostics, resolution);
  if (diagnostics.some(isError)) return 1;
  if (!write) throw notSet(name, outcome);
  if (typeof write.value !== "string") {
    log.diagnostics([{ ...unknownValue(write, write.value), severity: "error" }], resolution);
    return 1;
  }
  for (const { text } of outcome.snapshots) writeData(text);
  return 0;
};

export default get;
