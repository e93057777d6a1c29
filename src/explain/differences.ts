// Compares one build's values across its sides: two revisions, or any number of profiles.

import { compareStrings } from "../ant/java/strings.ts";
import { secretWrites, volatileWrites } from "../ant/project/provenance.ts";
import type { Resolution } from "../ant/project/resolution.ts";
import type { Masker } from "../diagnostics/masker.ts";
import type { Selection } from "../snapshot/output.ts";
import { select } from "../snapshot/select.ts";

/** A name whose value is not the same on every side. */
export interface DifferingName {
  name: string;
  /** One for each side, with secrets masked. Null where it is not set. */
  values: (string | null)[];
  /** The properties that its value on the last side refers to, and that differ too. */
  through: string[];
}

/** The names whose values are unknown, or differ from run to run. */
function unsureNames(resolution: Resolution): string[] {
  const volatile = volatileWrites(resolution);
  const unsure = [...resolution.properties.values()].filter(
    (write) => typeof write.value !== "string" || volatile.has(write),
  );
  return unsure.map(({ name }) => name);
}

const differ = (values: unknown[]): boolean => new Set(values).size > 1;

/** Sorted by name. A side is undefined where the build does not exist. */
export function differingNames(
  sides: (Resolution | undefined)[],
  selection: Selection,
  masker: Masker,
): DifferingName[] {
  const present = sides.filter((side) => side !== undefined);
  const skipped = new Set(present.flatMap(unsureNames));
  const winningSecrets = present.flatMap((side) => [...secretWrites(side)].filter(({ lostTo }) => !lostTo));
  const secrets = new Set(winningSecrets.map(({ name }) => name));
  const selected = sides.map(
    (side) => new Map(side && select(side, selection).map(({ name, value }) => [name, value as string])),
  );
  const through = (name: string): string[] => {
    const uses = sides.at(-1)?.properties.get(name)?.uses ?? [];
    const used = new Set(uses.map((use) => use.name));
    return [...used].filter((each) => differ(sides.map((side) => side?.properties.get(each)?.value)));
  };
  const names = [...new Set(selected.flatMap((side) => [...side.keys()]))].filter((name) => !skipped.has(name));
  return names.sort(compareStrings).flatMap((name) => {
    const values = selected.map((side) => side.get(name) ?? null);
    if (!differ(values)) return [];
    const masked = values.map((value) => (value === null ? null : masker.value(value, secrets.has(name))));
    return { name, values: masked, through: through(name) };
  });
}
