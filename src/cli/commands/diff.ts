import { compareStrings } from "../../ant/java/strings.ts";
import { addToGroup } from "../../common/collections.ts";
import { describeBuild } from "../../diagnostics/diagnostic.ts";
import { printable, printableJson } from "../../diagnostics/printable.ts";
import { type Comparison, compareProfiles, compareRevisions, type ValueChanges } from "../../explain/diff.ts";
import type { Handler } from "../commands.ts";
import { invocationFromFlags } from "../options.ts";
import { writeText } from "../streams.ts";

function changeLines({ added, removed, changed }: ValueChanges): string[] {
  const via = (names: string[]): string => (names.length > 0 ? `   (through ${names.join(", ")})` : "");
  const lines = [
    ...Object.entries(added).map(([name, value]) => `+ ${name} = ${value}`),
    ...Object.entries(removed).map(([name, value]) => `- ${name} = ${value}`),
    ...Object.entries(changed).map(([name, { from, to, through }]) => `~ ${name} = ${from} -> ${to}${via(through)}`),
  ];
  return lines.sort((a, b) => compareStrings(a.slice(2), b.slice(2))).map((line) => `${printable(line)}\n`);
}

/** Builds with the same changes share one heading. */
function changesText({ builds }: Comparison): string {
  const groups = new Map<string, string[]>();
  for (const build of builds) addToGroup(groups, changeLines(build).join(""), describeBuild(build));
  groups.delete("");
  const heading = ([first, ...others]: string[]): string => {
    const more =
      others.length > 3 ? `; and ${others.length} more builds` : others.map((other) => `; ${other}`).join("");
    return first ? `${printable(first + more)}:\n` : "";
  };
  return [...groups].map(([lines, labels]) => heading(labels) + lines).join("\n");
}

const diff: Handler = async (flags, log) => {
  const invocation = invocationFromFlags(flags);
  const { positionals } = flags;
  const profiles = positionals.length === 0 && invocation.profiles?.length === 2 ? invocation.profiles : undefined;
  const compare = profiles ? compareProfiles : compareRevisions;
  const comparison = await compare(profiles ?? positionals, invocation, log.showSecrets);
  const { builds, errors, resolutions } = comparison;
  log.diagnostics(errors, ...resolutions);
  if (errors.length > 0 && builds.length === 0) return 1;
  const text = changesText(comparison);
  const sides = profiles ?? positionals;
  if (flags.has("json")) writeText(`${printableJson(builds.length === 1 ? builds[0] : { builds }, 2)}\n`);
  else if (text !== "") writeText(text);
  else if (errors.length === 0)
    log.say(
      "info",
      `no value differs ${sides.length === 2 ? `between ${sides.join(" and ")}` : `from ${sides[0] ?? "HEAD"}`}`,
    );
  return errors.length > 0 || (flags.has("exit-code") && text !== "") ? 1 : 0;
};

export default diff;
