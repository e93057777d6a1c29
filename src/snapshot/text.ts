import { type Format, GENERATED } from "./formats/format.ts";

/** The text of these entries, each under its key, in the order of the keys as the format spells them. */
export function joinEntries(format: Format, entries: ReadonlyMap<string, string>): string {
  const lines = [...entries.keys()].toSorted().map((key) => entries.get(key) as string);
  const header = format.comment ? `${format.comment} ${GENERATED}\n` : "";
  return header + (format.join ? format.join(lines) : [...lines, ""].join("\n"));
}

export const spellKey = (format: Format, name: string): string => format.spell?.(name) ?? name;

/** The text that holds these values, or as many as the format can carry. */
export function formatValues(format: Format, values: ReadonlyMap<string, string>): string {
  const entries = new Map<string, string>();
  for (const [name, value] of values) {
    const key = spellKey(format, name);
    const entry = format.entry(key, value);
    if (entry !== undefined) entries.set(key, entry);
  }
  return joinEntries(format, entries);
}
