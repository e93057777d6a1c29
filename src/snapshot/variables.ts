import type { Write } from "../ant/properties/write.ts";
import { lazily } from "../common/collections.ts";
import { asWord } from "../common/shell-words.ts";
import { type Diagnostic, warning } from "../diagnostics/diagnostic.ts";
import { isReservedVariable } from "../system/reserved-variables.ts";
import { variableKey } from "../system/variables.ts";
import type { Format } from "./formats/format.ts";
import { isMisreadByZsh, runsInZsh } from "./formats/zsh.ts";
import type { Selection } from "./output.ts";

/** A property's variable, by the rule of MicroProfile Config: `db.url` is `DB_URL`, and `2fa` is `_2FA`. */
export function variableName(name: string): string {
  const variable = name.replace(/[^A-Za-z0-9]/gu, "_").toUpperCase();
  return /^\d/.test(variable) ? `_${variable}` : variable;
}

/** The flag that gives a property this variable, as it is typed into a shell. */
const renameFlag = (name: string, variable: string): string => `--rename ${asWord(`${name}=${variable}`)}`;

function reservedName({ name, place }: Write, variable: string, free: string): Diagnostic {
  const cause =
    variable === ""
      ? "a variable needs a name"
      : `the variable ${variable} steers the shell or the process that reads it`;
  const remedy = `Choose another variable with ${renameFlag(name, free)}.`;
  return warning("reserved-name", `"${name}" is left out, as ${cause}`, remedy, { place, property: name });
}

function zshName({ name, place }: Write, variable: string, isLeftOut: boolean, free: string): Diagnostic {
  const message = isLeftOut
    ? `"${name}" is left out, as zsh could run a command from this value of ${variable}`
    : `"${name}" becomes ${variable}, which zsh takes for a setting of its own, and not for text`;
  const remedy = `${isLeftOut ? "Choose" : "If zsh reads this output, choose"} another variable with ${renameFlag(name, free)}.`;
  return warning("reserved-name", message, remedy, { place, property: name });
}

function nameCollision({ name, place }: Write, holder: Write, key: string, free: string | undefined): Diagnostic {
  const noun = free ? "variable" : "key";
  const notes = [{ place: holder.place, text: `"${holder.name}" is set here, and keeps the ${noun}` }];
  const message = `"${name}" is left out, as "${holder.name}" also becomes the ${noun} ${key}`;
  const remedy = free
    ? `Choose another with ${renameFlag(name, free)}.`
    : `Leave it out with --exclude ${asWord(name)}.`;
  return warning("name-collision", message, remedy, { place, notes, property: name });
}

/** The property behind each key, which may have to be a variable. Those that cannot have one are left out, with a warning. */
export function assignKeys(
  writes: Write[],
  selection: Selection,
  format: Format,
  diagnostics: Diagnostic[],
): Map<string, Write> {
  const isVariable = format.variables;
  const isReserved = (key: string): boolean => isReservedVariable(key) || format.reserves?.(key) === true;
  const { stripPrefix, prefix, rename, granted } = selection;
  const isRenamed = (name: string): boolean => isVariable && rename.has(name);
  const isStripped = (name: string): boolean =>
    stripPrefix !== "" && name !== stripPrefix && name.startsWith(stripPrefix);
  // A key that the user chose is not lost to one that merely turns out the same.
  const rank = ({ name }: Write): number => 2 * Number(isRenamed(name)) + Number(isStripped(name));
  const taken = lazily(() => new Set([...rename.values(), ...writes.map(({ name }) => prefix + variableName(name))]));
  const lastNumbers = new Map<string, number>();
  /** For advice: a variable that nothing has, and that no other advice names. */
  const freeVariable = (wanted: string): string => {
    let variable = wanted;
    while (taken().has(variable) || holders.has(variable)) {
      lastNumbers.set(wanted, (lastNumbers.get(wanted) ?? 1) + 1);
      variable = `${wanted}_${lastNumbers.get(wanted)}`;
    }
    taken().add(variable);
    return variable;
  };
  const holders = new Map<string, Write>();
  const holdersBySlot = new Map<string, Write>();
  for (const write of writes.toSorted((a, b) => rank(b) - rank(a))) {
    const name = isStripped(write.name) ? write.name.slice(stripPrefix.length) : write.name;
    const key = isVariable ? (rename.get(write.name) ?? prefix + variableName(name)) : name;
    const slot = isVariable ? variableKey(key) : key;
    const holder = holdersBySlot.get(slot);
    const isForbidden = isVariable && (key === "" || (isReserved(key) && !granted.has(key)));
    if (isForbidden) diagnostics.push(reservedName(write, key, freeVariable(`ANT_${key}`)));
    else if (!holder) {
      holders.set(key, write);
      holdersBySlot.set(slot, write);
    } else if (holder.value !== write.value)
      diagnostics.push(nameCollision(write, holder, key, isVariable ? freeVariable(key) : undefined));
  }
  const knownValue = (key: string): string | undefined => {
    const value = holders.get(key)?.value;
    return typeof value === "string" ? value : undefined;
  };
  for (const [key, write] of format.isSourced ? holders : []) {
    if (typeof write.value !== "string" || granted.has(key)) continue;
    const runs = runsInZsh(key, write.value, knownValue);
    if (runs || isMisreadByZsh(key, write.value))
      diagnostics.push(zshName(write, key, runs, freeVariable(`ANT_${key}`)));
    if (runs) holders.delete(key);
  }
  return holders;
}
