import { Buffer } from "node:buffer";
import type { Write } from "../ant/resolution.ts";
import { type Diagnostic, warning } from "../diagnostics/diagnostic.ts";
import { isReservedVariable } from "../sources/reserved-variables.ts";
import { KeyOrder } from "./key-order.ts";
import type { Selection } from "./output.ts";

/** Properties under the keys of a snapshot, in lists that share their positions. */
export interface Keyed {
  keys: string[];
  /** Undefined where the property cannot have its key. */
  holders: (Write | undefined)[];
  order: KeyOrder;
}

const UNDERSCORE = 95;
const isDigit = (code: number): boolean => code >= 48 && code <= 57;

/**
 * The rule of MicroProfile Config: ASCII letters become upper case, digits stay, and all else becomes `_`. A leading
 * digit gets a `_` before it. The names are spelled into one text, as two passes over each cost three times as much.
 */
export function variableNames(names: readonly string[]): string[] {
  const bytes = Buffer.allocUnsafe(names.reduce((sum, name) => sum + name.length + 1, 0));
  const starts = new Int32Array(names.length + 1);
  let length = 0;
  for (let position = 0; position < names.length; position++) {
    const name = names[position] as string;
    if (isDigit(name.charCodeAt(0))) bytes[length++] = UNDERSCORE;
    for (let at = 0; at < name.length; at++) {
      const code = name.charCodeAt(at);
      if (code >= 97 && code <= 122) bytes[length++] = code - 32;
      else bytes[length++] = isDigit(code) || (code >= 65 && code <= 90) ? code : UNDERSCORE;
      if (code >= 0xd800 && (name.codePointAt(at) as number) > 0xffff) at++;
    }
    starts[position + 1] = length;
  }
  const text = bytes.toString("latin1", 0, length);
  return names.map((_, position) => text.slice(starts[position], starts[position + 1]));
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
  return warning("name-collision", message, `Choose another with --rename ${name}=NAME.`, {
    place,
    notes,
    property: name,
  });
}

/** Gives each property its variable. Those that cannot have one are left out, with a warning. */
export function assignVariables(
  writes: Write[],
  { prefix, rename, granted }: Selection,
  diagnostics: Diagnostic[],
): Keyed {
  // A name that the user chose is not lost to one that merely turns out the same.
  const ordered =
    rename.size === 0
      ? writes
      : [...writes.filter(({ name }) => rename.has(name)), ...writes.filter(({ name }) => !rename.has(name))];
  const names = ordered.map(({ name }) => name);
  const keys = variableNames(names).map(
    (variable, position) => rename.get(names[position] as string) ?? prefix + variable,
  );
  const order = new KeyOrder(keys);
  const firsts = order.repeats();
  const holders = ordered.map((write, position) => {
    const variable = keys[position] as string;
    const first = firsts.get(position);
    if (variable === "" || (isReservedVariable(variable) && !granted.has(variable)))
      diagnostics.push(reservedName(write, variable));
    else if (first === undefined) return write;
    else if (ordered[first]?.value !== write.value)
      diagnostics.push(nameCollision(write, ordered[first] as Write, variable));
    return undefined;
  });
  return { keys, holders, order };
}
