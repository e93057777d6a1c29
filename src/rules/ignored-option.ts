import { definesInOptions } from "../ant/java/options.ts";
import type { Resolution } from "../ant/project/resolution.ts";
import { asWord } from "../common/shell-words.ts";
import { type Diagnostic, warning } from "../diagnostics/diagnostic.ts";
import { FORMATS } from "../snapshot/formats/table.ts";
import { describeDestination, isWholeFile, pathOf } from "../snapshot/output.ts";
import type { Snapshot } from "../snapshot/render.ts";
import type { Rule } from "./rule.ts";

const given = (flags: Record<string, unknown>): string[] => Object.keys(flags).filter((flag) => flags[flag]);

function* ignoredByOutput({ output }: Snapshot): Generator<Diagnostic> {
  const { format, prefix, rename, inPlace } = output;
  if (output.kind === "environment" || output.kind === "library") return;
  const destination = describeDestination(output);
  const forTemplates =
    output.template === undefined ? { "--tokens": output.tokens.length > 0, "--escape": output.escape } : {};
  const forSnapshots = {
    "--format": output.isFormatNamed,
    "--prefix": prefix,
    "--strip-prefix": output.stripPrefix,
    "--rename": rename.size > 0,
    "--include": output.include.length > 0,
    "--exclude": output.exclude.length > 0,
  };
  for (const flag of given({ ...forTemplates, ...(isWholeFile(output) && forSnapshots) }))
    yield warning(
      "ignored-option",
      `${flag} does nothing for the kind of output that ${destination} is`,
      "Leave it out.",
    );
  const keepsNames = !FORMATS[format].variables && !isWholeFile(output);
  for (const flag of keepsNames ? given({ "--prefix": prefix, "--rename": rename.size > 0 }) : []) {
    const message = `${flag} does nothing for ${destination}, as the ${format} format keeps the property names`;
    const remedy = "Leave it out for this output, or use a format with variables, such as env.";
    yield warning("ignored-option", message, remedy);
  }
  if (inPlace && !pathOf(output))
    yield warning("ignored-option", "--in-place does nothing for standard output", "Leave it out.");
}

/** Ant's launcher takes definitions from these variables, and antenv does not. */
function* ignoredDefines({ request, properties, writes, chain }: Resolution): Generator<Diagnostic> {
  for (const variable of ["ANT_OPTS", "ANT_ARGS"]) {
    for (const [name, value] of definesInOptions(request.env[variable])) {
      const holder = properties.get(name);
      const isRead = (): boolean => [...writes, ...chain].some(({ uses }) => uses.some((use) => use.name === name));
      const wouldChange =
        holder && holder.step.kind !== "built-in" ? holder.value !== value : holder?.value !== value && isRead();
      if (!wouldChange || request.defines.has(name)) continue;
      const message = `${variable} defines "${name}", which changes a value under Ant, but antenv does not read that variable`;
      const remedy = `Pass -D${asWord(name)}=… to antenv too, or put it under "defines" in antenv.json.`;
      yield warning("ignored-option", message, remedy, { property: name, isMachineSpecific: true });
    }
  }
}

/** Something that the user gave, and that has no effect. */
export const ignoredOption: Rule = function* ({ resolution, snapshots }) {
  for (const snapshot of snapshots) yield* ignoredByOutput(snapshot);
  if (resolution.isComplete) yield* ignoredDefines(resolution);
};
