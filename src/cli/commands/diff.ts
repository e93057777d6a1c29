import type { Invocation } from "../../config/invocation.ts";
import { isError, UsageError } from "../../diagnostics/diagnostic.ts";
import { printableJson } from "../../diagnostics/printable.ts";
import { type Comparison, compareProfiles, compareRevisions, compareWithDefines } from "../../explain/diff.ts";
import { changesText, tablesText } from "../../explain/diff-text.ts";
import { profileTables } from "../../explain/profile-table.ts";
import { mergeFindings } from "../../pipeline/outcome.ts";
import { Pipeline } from "../../pipeline/pipeline.ts";
import { terminalSize } from "../../system/terminal.ts";
import type { Handler } from "../commands.ts";
import type { Flags } from "../flags.ts";
import type { Log } from "../log.ts";
import { invocationFromFlags } from "../options.ts";
import { writePage } from "../pager.ts";
import { writeText } from "../streams.ts";

async function showTable(invocation: Invocation, flags: Flags, log: Log): Promise<number> {
  const pipeline = new Pipeline({ ...invocation, outputs: [] });
  const { builds, faults } = pipeline.plan("all");
  if (faults.length === 0 && new Set(builds.map(({ profile }) => profile)).size < 2)
    throw new UsageError(
      "--table needs two profiles or more",
      'List them under "profiles" in antenv.json, and leave out a single --profile.',
    );
  const outcomes = await pipeline.run(builds, { rules: [] });
  const stopped = outcomes.filter(({ resolution }) => !resolution.isComplete);
  const errors = mergeFindings([...faults, ...stopped.flatMap(({ diagnostics }) => diagnostics.filter(isError))]);
  const isBroken = errors.length > 0;
  const tables = profileTables(outcomes, log.showSecrets);
  const text = tablesText(tables, terminalSize(1)?.columns);
  if (flags.has("json")) writeText(`${printableJson({ tables }, 2)}\n`);
  else if (text !== "") writePage(text);
  else if (!isBroken) log.say("info", "no value differs between the profiles");
  log.diagnostics(errors, ...outcomes.map(({ resolution }) => resolution));
  return isBroken || (flags.has("exit-code") && text !== "") ? 1 : 0;
}

function definesToTry(words: string[]): Record<string, string> {
  const pairs = words.map((word) => {
    const [, name, text] = /^([^=]+)=(.*)/s.exec(word) ?? [];
    if (name === undefined)
      throw new UsageError("--set needs a name, an equals sign and a value", "Write --set name=value.");
    return [name, text];
  });
  return Object.fromEntries(pairs);
}

/** The comparison that the words ask for, and how to name it. */
function compare(invocation: Invocation, flags: Flags, log: Log): [Promise<Comparison>, string] {
  const { positionals } = flags;
  const { profiles = [] } = invocation;
  const tried = flags.all("set");
  if (tried) return [compareWithDefines(definesToTry(tried), invocation, log.showSecrets), "under --set"];
  if (positionals.length === 0 && profiles.length === 2)
    return [compareProfiles(profiles, invocation, log.showSecrets), `between ${profiles.join(" and ")}`];
  if (positionals.length === 0 && profiles.length > 2)
    log.say("info", "each profile is compared with HEAD; to set them side by side, add --table");
  const sides = positionals.length === 2 ? `between ${positionals.join(" and ")}` : `from ${positionals[0] ?? "HEAD"}`;
  return [compareRevisions(positionals, invocation, log.showSecrets), sides];
}

const diff: Handler = async (flags, log) => {
  const invocation = invocationFromFlags(flags);
  if ([flags.has("table"), flags.has("set"), flags.positionals.length > 0].filter(Boolean).length > 1)
    throw new UsageError("diff takes revisions, --table or --set, and only one of these", "Leave out the others.");
  if (flags.has("table")) return showTable(invocation, flags, log);
  const [pending, sides] = compare(invocation, flags, log);
  const comparison = await pending;
  const { builds, errors, resolutions } = comparison;
  log.diagnostics(errors, ...resolutions);
  if (errors.length > 0 && builds.length === 0) return 1;
  const text = changesText(comparison, log.isVerbose);
  if (flags.has("json")) writeText(`${printableJson(builds.length === 1 ? builds[0] : { builds }, 2)}\n`);
  else if (text !== "") writePage(text);
  else if (errors.length === 0) log.say("info", `no value differs ${sides}`);
  return errors.length > 0 || (flags.has("exit-code") && text !== "") ? 1 : 0;
};

export default diff;
