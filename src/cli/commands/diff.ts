import type { Invocation } from "../../config/invocation.ts";
import { describeBuild, listed, UsageError } from "../../diagnostics/diagnostic.ts";
import {
  type ComparedBuild,
  type Comparison,
  compareAllProfiles,
  compareRevisions,
  compareTwoProfiles,
  compareWithDefines,
} from "../../explain/diff.ts";
import { asChanges, asTable, comparisonText } from "../../explain/diff-text.ts";
import { terminalSize } from "../../system/terminal.ts";
import type { Handler } from "../commands.ts";
import type { Flags } from "../flags.ts";
import type { Log } from "../log.ts";
import { invocationFromFlags, splitPair } from "../options.ts";
import { writeJson, writePage } from "../pager.ts";

function changesJson({ label, names }: ComparedBuild): object {
  const changes = names.map(({ name, values: [from, to], through }) => ({ name, from, to, through }));
  const changed = changes.filter(({ from, to }) => from !== null && to !== null);
  return {
    ...label,
    added: Object.fromEntries(changes.filter(({ from }) => from === null).map(({ name, to }) => [name, to])),
    removed: Object.fromEntries(changes.filter(({ to }) => to === null).map(({ name, from }) => [name, from])),
    changed: Object.fromEntries(changed.map(({ name, ...change }) => [name, change])),
  };
}

function tableJson({ label, profiles, names }: ComparedBuild): object {
  return { ...label, profiles, values: Object.fromEntries(names.map(({ name, values }) => [name, values])) };
}

/** The comparison that the words ask for, and how to name it. */
function compare(invocation: Invocation, flags: Flags, log: Log): [Promise<Comparison>, string] {
  const { positionals } = flags;
  const { profiles = [] } = invocation;
  const tried = flags.all("set")?.map((word) => splitPair(word, { flag: "set", hint: "name=value" }));
  if (flags.has("table")) return [compareAllProfiles(invocation, log.showSecrets), "between the profiles"];
  if (tried) return [compareWithDefines(Object.fromEntries(tried), invocation, log.showSecrets), "under --set"];
  if (positionals.length === 0 && profiles.length === 2)
    return [compareTwoProfiles(invocation, log.showSecrets), `between ${profiles.join(" and ")}`];
  if (positionals.length === 0 && profiles.length > 2)
    log.say("info", "each profile is compared with HEAD; to set them side by side, add --table");
  const sides = positionals.length === 2 ? `between ${positionals.join(" and ")}` : `from ${positionals[0] ?? "HEAD"}`;
  return [compareRevisions(positionals, invocation, log.showSecrets), sides];
}

const diff: Handler = async (flags, log) => {
  const invocation = invocationFromFlags(flags);
  const isTable = flags.has("table");
  if ([isTable, flags.has("set"), flags.positionals.length > 0].filter(Boolean).length > 1)
    throw new UsageError("diff takes revisions, --table or --set, and only one of these", "Leave out the others.");
  const [pending, sides] = compare(invocation, flags, log);
  const { builds, errors, resolutions, leftOut = [] } = await pending;
  const text = comparisonText(builds, isTable ? asTable(terminalSize(1)?.columns) : asChanges, log.isVerbose);
  if (!flags.has("json")) {
    writePage(text);
    if (text === "" && errors.length === 0) log.say("info", `no value differs ${sides}`);
  } else if (isTable) writeJson({ tables: builds.map(tableJson) });
  else if (builds.length > 0 || errors.length === 0) {
    const changes = builds.map(changesJson);
    writeJson(changes.length === 1 ? changes[0] : { builds: changes });
  }
  // These come last, so that they do not scroll away.
  if (leftOut.length > 0)
    log.say("warn", `not compared, for lack of one of the profiles: ${listed(leftOut.map(describeBuild))}`);
  log.diagnostics(errors, ...resolutions);
  return errors.length > 0 || (flags.has("exit-code") && text !== "") ? 1 : 0;
};

export default diff;
