import type { Write } from "../ant/properties/write.ts";
import { type Diagnostic, warning } from "../diagnostics/diagnostic.ts";
import { isReservedVariable } from "../system/reserved-variables.ts";
import type { Selection } from "./output.ts";

/** A property's variable, by the rule of MicroProfile Config: `db.url` is `DB_URL`, and `2fa` is `_2FA`. */
export function variableName(name: string): string {
  const variable = name.replace(/[^A-Za-z0-9]/gu, "_").toUpperCase();
  return /^\d/.test(variable) ? `_${variable}` : variable;
}

function reservedName({ name, place }: Write, variable: string): Diagnostic {
  const cause =
    variable === ""
      ? "a variable needs a name"
      : `the variable ${variable} steers the shell or the process that reads it`;
  const remedy = `Use --prefix, or choose its variable with --rename ${name}=NAME.`;
  return warning("reserved-name", `"${name}" is left out, as ${cause}`, remedy, { place, property: name });
}

function nameCollision({ name, place }: Write, holder: Write, variable: string): Diagnostic {
  const notes = [{ place: holder.place, text: `"${holder.name}" is set here, and keeps the variable` }];
  const message = `"${name}" is left out, as "${holder.name}" also becomes the variable ${variable}`;
  const remedy = `Choose another with --rename ${name}=NAME.`;
  return warning("name-collision", message, remedy, { place, notes, property: name });
}

/** The property behind each variable. Those that cannot have one are left out, with a warning. */
export function assignVariables(writes: Write[], selection: Selection, diagnostics: Diagnostic[]): Map<string, Write> {
  const { prefix, rename, granted } = selection;
  // A name that the user chose is not lost to one that merely turns out the same.
  const renamed = writes.filter(({ name }) => rename.has(name));
  const others = writes.filter(({ name }) => !rename.has(name));
  const holders = new Map<string, Write>();
  for (const write of [...renamed, ...others]) {
    const variable = rename.get(write.name) ?? prefix + variableName(write.name);
    const holder = holders.get(variable);
    const isForbidden = variable === "" || (isReservedVariable(variable) && !granted.has(variable));
    if (isForbidden) diagnostics.push(reservedName(write, variable));
    else if (!holder) holders.set(variable, write);
    else if (holder.value !== write.value) diagnostics.push(nameCollision(write, holder, variable));
  }
  return holders;
}
