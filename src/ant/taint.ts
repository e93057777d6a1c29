import { Masker } from "../diagnostics/masker.ts";
import { looksSecret } from "../diagnostics/secrets.ts";
import type { Resolution, Write } from "./resolution.ts";

/** The writes that pass `isSeed`, and all that are built from them. */
export function spread(writes: readonly Write[], isSeed: (write: Write) => boolean): Set<Write> {
  const tainted = new Set(writes.filter(isSeed));
  if (tainted.size === 0) return tainted;
  const users = new Map<Write, Write[]>();
  for (const write of writes) {
    for (const use of write.uses) {
      if (use.write && !use.tested) users.get(use.write)?.push(write) ?? users.set(use.write, [write]);
    }
  }
  // A set's iterator also visits what is added on the way.
  for (const write of tainted) for (const user of users.get(write) ?? []) tainted.add(user);
  return tainted;
}

export const secretWrites = ({ writes }: Resolution): Set<Write> => spread(writes, ({ name }) => looksSecret(name));

/** Values from the clock or from `runtime=`. */
export const volatileWrites = ({ writes }: Resolution): Set<Write> =>
  spread(writes, ({ step }) => step.volatile === true);

/** Masks the secrets of these resolutions wherever their text turns up. */
export function maskerFor(showSecrets: boolean, ...resolutions: Resolution[]): Masker {
  if (showSecrets) return Masker.NONE;
  return new Masker(() =>
    resolutions.flatMap((resolution) =>
      [...secretWrites(resolution)].flatMap(({ value }) => (typeof value === "string" ? value : [])),
    ),
  );
}
