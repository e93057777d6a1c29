import { compareStrings } from "../../ant/java/strings.ts";
import { printable, printableJson } from "../../diagnostics/printable.ts";
import { compareWith, type ValueChanges } from "../../explain/diff.ts";
import type { Handler } from "../commands.ts";
import { choicesFromFlags } from "../options.ts";
import { writeText } from "../streams.ts";

function linesOf({ added, removed, changed }: ValueChanges): string[] {
  const lines = [
    ...Object.entries(added).map(([name, value]) => `+ ${name} = ${value}`),
    ...Object.entries(removed).map(([name, value]) => `- ${name} = ${value}`),
    ...Object.entries(changed).map(
      ([name, { from, to, through }]) =>
        `~ ${name} = ${from} -> ${to}${through.length > 0 ? `   (through ${through.join(", ")})` : ""}`,
    ),
  ];
  return lines.sort((a, b) => compareStrings(a.slice(2), b.slice(2))).map((line) => `${printable(line)}\n`);
}

const diff: Handler = async (flags, log) => {
  const [revision = "HEAD"] = flags.positionals;
  const { resolutions, errors, changes } = await compareWith(revision, choicesFromFlags(flags), log.showSecrets);
  log.diagnostics(errors, ...resolutions);
  if (errors.length > 0) return 1;
  const lines = linesOf(changes);
  if (flags.has("json")) writeText(`${printableJson(changes, 2)}\n`);
  else if (lines.length > 0) writeText(lines.join(""));
  else log.say("info", `no value differs from ${revision}`);
  return 0;
};

export default diff;
