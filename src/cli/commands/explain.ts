import { compareStrings } from "../../ant/java/strings.ts";
import { isError, listed, plural, UsageError } from "../../diagnostics/diagnostic.ts";
import { printableJson } from "../../diagnostics/printable.ts";
import { locate, where } from "../../diagnostics/problem.ts";
import { Explainer } from "../../explain/explanation.ts";
import { columns, explanationText, overviewText } from "../../explain/text.ts";
import { notSet, withUses } from "../../explain/unset.ts";
import { findUnused } from "../../explain/unused.ts";
import { runOnce, runOne } from "../../pipeline/pipeline.ts";
import { needsTarget } from "../../rules/needs-target.ts";
import { OPTION_RULES } from "../../rules/table.ts";
import { isNamedBy, select } from "../../snapshot/select.ts";
import type { Handler } from "../commands.ts";
import type { Flags } from "../flags.ts";
import type { Log } from "../log.ts";
import { invocationFromFlags } from "../options.ts";
import { writeText } from "../streams.ts";

async function listUnused(flags: Flags, log: Log): Promise<number> {
  if (flags.positionals.length > 0) throw new UsageError("--unused takes no name", "Leave out one of the two.");
  const { outcomes, findings, resolutions } = await runOnce(invocationFromFlags(flags), "all", { rules: [] });
  const errors = findings.filter(isError);
  log.diagnostics(errors, ...resolutions);
  if (errors.length > 0) return 1;
  const { places, unsearched, hasForeignCode } = findUnused(outcomes);
  const view = log.view(...resolutions);
  const isPicked = (name: string): boolean => outcomes.some(({ build }) => isNamedBy(build.selection, name));
  const unused = [...places.keys()].filter(isPicked).sort(compareStrings);
  const located = unused.map((name) => ({ name, setAt: (places.get(name) ?? []).map((place) => locate(place, view)) }));
  if (flags.has("json"))
    writeText(`${printableJson(Object.fromEntries(located.map(({ name, setAt }) => [name, { setAt }])), 2)}\n`);
  else
    writeText(
      columns(located.map(({ name, setAt }) => [name, listed(setAt.map(where), 3)]))
        .map((line) => `${line}\n`)
        .join(""),
    );
  if (unsearched.length > 0)
    log.say(
      "warn",
      `not searched, as they cannot be read or are too large: ${listed(unsearched.map((path) => log.path(path)))}`,
    );
  const readers = hasForeignCode ? "a script, a third-party task or another repository" : "another repository";
  log.say(
    "info",
    unused.length > 0
      ? `${plural(unused.length, "name")} with no use; ${readers} may still read them`
      : "every name has a use",
  );
  return 0;
}

const explain: Handler = async (flags, log) => {
  if (flags.has("unused")) return listUnused(flags, log);
  const [name] = flags.positionals;
  const options = { request: { alsoLookUp: flags.positionals }, rules: [...OPTION_RULES, needsTarget] };
  const outcome = await runOne({ ...invocationFromFlags(flags), outputs: [] }, options);
  const { build, resolution, diagnostics } = outcome;
  log.diagnostics(diagnostics, resolution);
  if (diagnostics.some(isError)) return 1;

  const named = name === undefined ? undefined : resolution.properties.get(name);
  if (name !== undefined && !named) throw withUses(notSet(name, outcome), name, outcome);
  const writes = named ? [named] : select(resolution, build.selection).sort((a, b) => compareStrings(a.name, b.name));
  const view = log.view(resolution);
  const explainer = new Explainer(resolution, outcome.files, view);
  if (flags.has("json"))
    writeText(
      `${printableJson(Object.fromEntries(writes.map((write) => [write.name, explainer.explain(write)])), 2)}\n`,
    );
  else
    writeText(
      named ? explanationText(named, explainer, log.isVerbose) : overviewText(resolution, writes, explainer, view),
    );
  return 0;
};

export default explain;
