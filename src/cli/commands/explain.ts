import { compareStrings } from "../../ant/java/strings.ts";
import type { Resolution } from "../../ant/project/resolution.ts";
import type { Write } from "../../ant/properties/write.ts";
import { matchesGlob } from "../../common/globs.ts";
import { type Diagnostic, error, isError, listed, plural, UsageError } from "../../diagnostics/diagnostic.ts";
import { locate, where } from "../../diagnostics/problem.ts";
import { asText, columns } from "../../explain/columns.ts";
import { Explainer } from "../../explain/explanation.ts";
import { explanationText, overviewText } from "../../explain/text.ts";
import { notSet, withUses } from "../../explain/unset.ts";
import { findUnused } from "../../explain/unused.ts";
import { runOnce, runOne } from "../../pipeline/pipeline.ts";
import { needsTarget } from "../../rules/needs-target.ts";
import { OPTION_RULES } from "../../rules/table.ts";
import { isNamedBy, select } from "../../snapshot/select.ts";
import { isTerminal } from "../../system/terminal.ts";
import type { Handler } from "../commands.ts";
import type { Flags } from "../flags.ts";
import type { Log } from "../log.ts";
import { invocationFromFlags } from "../options.ts";
import { writeJson, writePage } from "../pager.ts";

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
  if (flags.has("json")) writeJson(Object.fromEntries(located.map(({ name, setAt }) => [name, { setAt }])));
  else writePage(asText(columns(located.map(({ name, setAt }) => [name, listed(setAt.map(where), 3)]))));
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

const isGlob = (word: string): boolean => /[*?]/.test(word);

/** A name is itself even if it looks like a glob. A glob picks among the selected properties. */
function writesFor(word: string, selected: Write[], { properties }: Resolution): Write[] {
  const named = properties.get(word);
  return named ? [named] : selected.filter(({ name }) => isGlob(word) && matchesGlob(word, name));
}

const explain: Handler = async (flags, log) => {
  if (flags.has("unused")) return listUnused(flags, log);
  const words = flags.positionals;
  const options = { request: { alsoLookUp: words }, rules: [...OPTION_RULES, needsTarget] };
  const outcome = await runOne({ ...invocationFromFlags(flags), outputs: [] }, options);
  const { build, resolution, diagnostics, failed } = outcome;
  const selected = select(resolution, build.selection).sort((a, b) => compareStrings(a.name, b.name));
  const writes =
    words.length > 0 ? [...new Set(words.flatMap((word) => writesFor(word, selected, resolution)))] : selected;
  const view = log.view(resolution);
  const explainer = new Explainer(resolution, outcome.files, view);
  const hasAnswer = writes.length > 0 || (words.length === 0 && resolution.chain.some(({ found }) => found));
  if (hasAnswer && flags.has("json"))
    writeJson(Object.fromEntries(writes.map((write) => [write.name, explainer.explain(write)])));
  else if (hasAnswer && words.length === 0) writePage(overviewText(resolution, writes, explainer, view, isTerminal(1)));
  else if (hasAnswer) writePage(writes.map((write) => explanationText(write, explainer, log.isVerbose)).join("\n"));

  // These come last, so that they do not scroll away.
  const unset = words.filter((word) => writesFor(word, selected, resolution).length === 0);
  const refusalFor = (word: string): Diagnostic =>
    isGlob(word)
      ? error("unset", `no exported property matches ${word}`, "Correct the glob, or add --all.")
      : withUses(notSet(word, outcome), word, outcome).diagnostic;
  log.diagnostics([...diagnostics, ...(failed ? [] : unset.map(refusalFor))], resolution);
  if (failed && unset.length > 0) log.say("info", `not set before that: ${listed(unset)}`);
  else if (hasAnswer && !resolution.isComplete)
    log.say("info", "the build stops there; what is shown was set until then");
  return failed || unset.length > 0 ? 1 : 0;
};

export default explain;
