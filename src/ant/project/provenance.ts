import { Masker } from "../../diagnostics/masker.ts";
import { looksSecret } from "../../diagnostics/secrets.ts";
import type { PropertyEntry } from "../../syntax/properties.ts";
import { addToGroup } from "../../system/groups.ts";
import type { Write } from "../properties/write.ts";
import type { Resolution } from "./resolution.ts";

/** The writes that pass `isSeed`, and all that are built from them. */
export function withDependents(writes: readonly Write[], isSeed: (write: Write) => boolean): Set<Write> {
  const tainted = new Set(writes.filter(isSeed));
  if (tainted.size === 0) return tainted;
  const users = new Map<Write, Write[]>();
  for (const write of writes) {
    for (const use of write.uses) {
      if (use.write && !use.tested) addToGroup(users, use.write, write);
    }
  }
  // A set's iterator also visits what is added on the way.
  for (const write of tainted) for (const user of users.get(write) ?? []) tainted.add(user);
  return tainted;
}

export const secretWrites = ({ writes }: Resolution): Set<Write> =>
  withDependents(writes, ({ name }) => looksSecret(name));

/** Values from the clock or from `runtime=`. */
export const volatileWrites = ({ writes }: Resolution): Set<Write> =>
  withDependents(writes, ({ step }) => step.volatile === true);

/** A secret's value, and the lines of a property file that spell it, as escapes can make those differ. */
function textsOf({ name, value, place }: Write): string[] {
  const entry = place && "valueOffset" in place && looksSecret(name) ? (place as PropertyEntry) : undefined;
  const written = entry?.source.text.slice(entry.valueOffset, entry.end).split(/[\r\n]+/) ?? [];
  return [...(typeof value === "string" ? [value] : []), ...written.map((line) => line.trim())];
}

/** Masks the secrets of these resolutions wherever their text turns up. */
export function maskerFor(showSecrets: boolean, ...resolutions: Resolution[]): Masker {
  return showSecrets
    ? Masker.NONE
    : new Masker(() => resolutions.flatMap((resolution) => [...secretWrites(resolution)].flatMap(textsOf)));
}
