import { compareStrings } from "../../ant/java/strings.ts";
import { isError } from "../../diagnostics/diagnostic.ts";
import { printableJson } from "../../diagnostics/printable.ts";
import { Explainer } from "../../explain/explanation.ts";
import { explanationText, overviewText } from "../../explain/text.ts";
import { notSet } from "../../explain/unset.ts";
import { runOne } from "../../pipeline/pipeline.ts";
import { needsTarget } from "../../rules/needs-target.ts";
import { OPTION_RULES } from "../../rules/table.ts";
import { select } from "../../snapshot/select.ts";
import type { Handler } from "../commands.ts";
import { invocationFromFlags } from "../options.ts";
import { writeText } from "../streams.ts";

const explain: Handler = async (flags, log) => {
  const [name] = flags.positionals;
  const options = { request: { alsoLookUp: flags.positionals }, rules: [...OPTION_RULES, needsTarget] };
  const outcome = await runOne({ ...invocationFromFlags(flags), outputs: [] }, options);
  const { build, resolution, diagnostics } = outcome;
  log.diagnostics(diagnostics, resolution);
  if (diagnostics.some(isError)) return 1;

  const named = name === undefined ? undefined : resolution.properties.get(name);
  if (name !== undefined && !named) throw notSet(name, outcome);
  const writes = named ? [named] : select(resolution, build.selection).sort((a, b) => compareStrings(a.name, b.name));
  const view = log.view(resolution);
  const explainer = new Explainer(resolution, view);
  if (flags.has("json"))
    writeText(
      `${printableJson(Object.fromEntries(writes.map((write) => [write.name, explainer.explain(write)])), 2)}\n`,
    );
  else writeText(named ? explanationText(named, explainer) : overviewText(resolution, writes, explainer, view));
  return 0;
};

export default explain;
