import { compareStrings } from "../../ant/java/strings.ts";
import { mergeSelection } from "../../config/settings.ts";
import { isError } from "../../diagnostics/diagnostic.ts";
import { printableJson } from "../../diagnostics/printable.ts";
import { Explainer } from "../../explain/explanation.ts";
import { explanationText, overviewText } from "../../explain/text.ts";
import { notSet } from "../../explain/unset.ts";
import { runOne } from "../../pipeline/pipeline.ts";
import { needsTarget } from "../../rules/needs-target.ts";
import { asksForBuiltIns, select } from "../../snapshot/select.ts";
import type { Handler } from "../commands.ts";
import { choicesFromFlags } from "../options.ts";
import { writeText } from "../streams.ts";

const explain: Handler = async (flags, log) => {
  const [name] = flags.positionals;
  const choices = choicesFromFlags(flags);
  const selection = mergeSelection(choices.output ?? {});
  const request = { alsoLookUp: flags.positionals, allBuiltIns: asksForBuiltIns(selection) };
  const { build, resolution, diagnostics } = await runOne(choices, {
    request,
    rules: [needsTarget],
    exportedNames: [],
  });
  log.diagnostics(diagnostics, resolution);
  if (diagnostics.some(isError)) return 1;

  const named = name === undefined ? undefined : resolution.properties.get(name);
  if (name !== undefined && !named) throw notSet(name, resolution, build.request.targets);
  const writes = named ? [named] : select(resolution, selection).sort((a, b) => compareStrings(a.name, b.name));
  const view = log.view(resolution);
  const explainer = new Explainer(resolution, view);
  if (flags.has("json"))
    writeText(
      `${printableJson(Object.fromEntries(writes.map((write) => [write.name, explainer.explain(write)])), 2)}\n`,
    );
  else
    writeText(
      named ? explanationText(named.name, explainer.explain(named)) : overviewText(resolution, writes, explainer, view),
    );
  return 0;
};

export default explain;
