// antenv diff --table: each module's profiles side by side.

import { compareStrings } from "../ant/java/strings.ts";
import { maskerFor, secretWrites } from "../ant/project/provenance.ts";
import { groupBy, type NonEmpty } from "../common/collections.ts";
import { moduleKey } from "../config/settings.ts";
import { type BuildLabel, labelOf } from "../diagnostics/diagnostic.ts";
import type { Masker } from "../diagnostics/masker.ts";
import type { Outcome } from "../pipeline/outcome.ts";
import { select } from "../snapshot/select.ts";
import { unsureNames } from "./diff.ts";

export interface ProfileTable extends BuildLabel {
  profiles: string[];
  /** By name, one value for each profile. Null where it is not set. */
  values: Record<string, (string | null)[]>;
}

function tableOf(outcomes: NonEmpty<Outcome>, masker: Masker): ProfileTable {
  const skipped = new Set(outcomes.flatMap(({ resolution }) => unsureNames(resolution)));
  const secrets = new Set(outcomes.flatMap(({ resolution }) => [...secretWrites(resolution)].map(({ name }) => name)));
  const sides = outcomes.map(
    ({ resolution, build }) =>
      new Map(select(resolution, build.selection).map(({ name, value }) => [name, String(value)])),
  );
  const names = [...new Set(sides.flatMap((side) => [...side.keys()]))].filter((name) => !skipped.has(name));
  const differing = names.filter((name) => new Set(sides.map((side) => side.get(name))).size > 1).sort(compareStrings);
  const shown = (name: string, value: string | undefined): string | null =>
    value === undefined ? null : masker.value(value, secrets.has(name));
  return {
    ...labelOf({ ...outcomes[0].build, profile: undefined }),
    profiles: outcomes.map(({ build }) => build.profile ?? ""),
    values: Object.fromEntries(differing.map((name) => [name, sides.map((side) => shown(name, side.get(name)))])),
  };
}

/** A profile whose build stops has no column. */
export function profileTables(outcomes: Outcome[], showSecrets: boolean): ProfileTable[] {
  const masker = maskerFor(showSecrets, ...outcomes.map(({ resolution }) => resolution));
  const complete = outcomes.filter(({ resolution }) => resolution.isComplete);
  return [...groupBy(complete, ({ build }) => moduleKey(build)).values()].map((group) => tableOf(group, masker));
}
