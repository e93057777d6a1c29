import type { Write } from "../ant/resolution.ts";
import { type Diagnostic, warning } from "../diagnostics/diagnostic.ts";
import { isReservedVariable, RESERVED_STARTS } from "../sources/reserved-variables.ts";
import { KeyOrder } from "./key-order.ts";
import type { Selection } from "./output.ts";
import type { Strip } from "./strip.ts";
import { variableNames } from "./variable-names.ts";

/** Properties under the keys of a snapshot, in lists that share their positions. */
export interface Keyed {
  keys: Strip | string[];
  /** Undefined where the property cannot have its key. */
  holders: (Write | undefined)[];
  order: KeyOrder;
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

/** The few positions whose variable may be empty, reserved or already taken. In sorted keys they are quick to find. */
function suspectsAmong(order: KeyOrder, repeats: Map<number, number>): number[] {
  const least = order.positions.subarray(0, 1);
  const reserved = RESERVED_STARTS.flatMap((start) => order.startingWith(start));
  return [...new Set([...least, ...reserved, ...repeats.keys()])].sort((a, b) => a - b);
}

/** Gives each property its variable. Those that cannot have one are left out, with a warning. */
export function assignVariables(
  writes: Write[],
  { prefix, rename, granted }: Selection,
  diagnostics: Diagnostic[],
): Keyed {
  // A name that the user chose is not lost to one that merely turns out the same.
  const isRenamed = ({ name }: Write): boolean => rename.get(name) !== undefined;
  const renamed = rename.size === 0 ? [] : writes.filter(isRenamed);
  const ordered = renamed.length === 0 ? writes : [...renamed, ...writes.filter((write) => !isRenamed(write))];
  const keys = variableNames(
    ordered.map(({ name }) => name),
    prefix,
    renamed.map(({ name }) => rename.get(name) as string),
  );
  const order = new KeyOrder(keys);
  const firsts = order.repeats();
  const holders: (Write | undefined)[] = ordered.slice();
  for (const position of suspectsAmong(order, firsts)) {
    const [write, variable] = [ordered[position] as Write, keys.at(position)];
    const first = ordered[firsts.get(position) ?? position] as Write;
    if (variable === "" || (isReservedVariable(variable) && !granted.has(variable)))
      diagnostics.push(reservedName(write, variable));
    else if (first === write) continue;
    else if (first.value !== write.value) diagnostics.push(nameCollision(write, first, variable));
    holders[position] = undefined;
  }
  return { keys, holders, order };
}
