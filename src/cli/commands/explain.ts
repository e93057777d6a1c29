import { compareStrings } from "../../ant/java/strings.ts";
import { graded } from "../../check/assess.ts";
import { evaluate } from "../../check/evaluate.ts";
import { needsTarget } from "../../check/rules/needs-target.ts";
import { selectionOf } from "../../config/settings.ts";
import { isError } from "../../diagnostics/diagnostic.ts";
import { printableJson } from "../../diagnostics/printable.ts";
import { Explainer } from "../../explain/explanation.ts";
import { explanationText, overviewText } from "../../explain/text.ts";
import { notSet } from "../../explain/unset.ts";
import { asksForBuiltIns, select } from "../../snapshot/select.ts";
import type { Handler } from "../commands.ts";
import { choicesOf } from "../options.ts";
import { writeText } from "../streams.ts";

const explain: Handler = async (flags, log) => {
  const [name] = flags.positionals;
  const choices = choicesOf(flags);
  const selection = selectionOf(choices.output ?? {});
  const { settings, resolution } = await evaluate(choices, {
    alsoLookUp: flags.positionals,
    allBuiltIns: asksForBuiltIns(selection),
  });
  const diagnostics = graded(
    [...resolution.diagnostics, ...needsTarget({ resolution, settings, snapshots: [], exported: [] })],
    settings,
  );
  log.diagnostics(diagnostics, resolution);
  if (diagnostics.some(isError)) return 1;

  const named = name === undefined ? undefined : resolution.properties.get(name);
  if (name !== undefined && !named) throw notSet(name, resolution, settings.request.targets);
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
