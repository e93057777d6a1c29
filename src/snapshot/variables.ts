import type { Write } from "../ant/resolution.ts";
import { type Diagnostic, warning } from "../diagnostics/diagnostic.ts";
import { isReservedVariable } from "../sources/reserved-variables.ts";
import type { Selection } from "./output.ts";

/** The rule of MicroProfile Config. */
export function variableName(name: string): string {
  const variable = name.replace(/[^A-Za-z0-9]/gu, "_").toUpperCase();
  return variable.charCodeAt(0) <= 57 ? `_${variable}` : variable;
}

/** Gives each property its variable. Those that cannot have one are left out, with a warning. */
export function assignVariables(
  writes: Write[],
  { prefix, rename, granted }: Selection,
  diagnostics: Diagnostic[],
): Map<string, Write> {
  const holders = new Map<string, Write>();
  // A name that the user chose is not lost to one that merely turns out the same.
  const ordered =
    rename.size === 0
      ? writes
      : [...writes.filter(({ name }) => rename.has(name)), ...writes.filter(({ name }) => !rename.has(name))];
  for (const write of ordered) {
    const { name, place } = write;
    const variable = rename.get(name) ?? prefix + variableName(name);
    const holder = holders.get(variable);
    if (variable === "" || (isReservedVariable(variable) && !granted.has(variable))) {
      const cause =
        variable === ""
          ? "a variable needs a name"
          : `the variable ${variable} steers the shell or the process that reads it`;
      const remedy = `Use --prefix, or choose its variable with --rename ${name}=NAME.`;
      diagnostics.push(
        warning("reserved-name", `"${name}" is left out, as ${cause}`, remedy, { place, property: name }),
      );
    } else if (!holder) holders.set(variable, write);
    else if (holder.value !== write.value) {
      const notes = [{ place: holder.place, text: `"${holder.name}" is set here, and keeps the variable` }];
      const message = `"${name}" is left out, as "${holder.name}" also becomes the variable ${variable}`;
      diagnostics.push(
        warning("name-collision", message, `Choose another with --rename ${name}=NAME.`, {
          place,
          notes,
          property: name,
        }),
      );
    }
  }
  return holders;
}
