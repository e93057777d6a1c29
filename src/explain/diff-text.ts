// The text of antenv diff. What many builds share is shown once.

import { compareStrings } from "../ant/java/strings.ts";
import { groupBy } from "../common/collections.ts";
import { describeBuild, listed, plural } from "../diagnostics/diagnostic.ts";
import { printable } from "../diagnostics/printable.ts";
import { aligned, asText, columns } from "./columns.ts";
import type { ComparedBuild } from "./diff.ts";
import type { DifferingName } from "./differences.ts";

/** Up to this many, the changes that follow from others are listed too. */
const MOST_FOLLOWING = 12;
const MOST_NAMED_BUILDS = 4;

/** Gives the lines for some names of one build. */
export type Drawing = (names: DifferingName[], profiles: string[]) => string[];

function changeLine({ name, values: [from, to], through }: DifferingName): string {
  if (from === null) return `+ ${name} = ${to}`;
  if (to === null) return `- ${name} = ${from}`;
  return `~ ${name} = ${from} -> ${to}${through.length > 0 ? `   (through ${through.join(", ")})` : ""}`;
}

export const asChanges: Drawing = (names) => names.map(changeLine).map(printable);

/** Where a terminal is too narrow for the columns, the profiles stand under each name. */
export function asTable(width = Infinity): Drawing {
  const shown = (value: string | null): string => (value === "" ? "(empty)" : (value ?? "(not set)"));
  return (names, profiles) => {
    const sideBySide = aligned([["", ...profiles], ...names.map(({ name, values }) => [name, ...values.map(shown)])]);
    if (sideBySide.every(({ length }) => length <= width)) return sideBySide;
    return names.flatMap(({ name, values }) => [
      printable(name),
      ...columns(values.map((value, side) => [profiles[side] as string, shown(value)])),
    ]);
  };
}

/** The names whose differences are wholly explained by those of the names that they refer to. */
function followingFromOthers(names: DifferingName[]): DifferingName[] {
  const setEverywhere = names.filter(({ values }) => !values.includes(null));
  const valuesByName = new Map(setEverywhere.map(({ name, values }) => [name, values as [string, ...string[]]]));
  return setEverywhere.filter(({ values, through }) => {
    const causes = through.map((name) => valuesByName.get(name)).filter((cause) => cause !== undefined);
    const predicted = (side: number): string =>
      causes.reduce((text, cause) => text.replaceAll(cause[0], () => cause[side] as string), values[0] as string);
    return causes.length > 0 && values.every((value, side) => value === predicted(side));
  });
}

function heading(labels: string[]): string[] {
  const text =
    labels.length > MOST_NAMED_BUILDS ? `${labels[0]}, and ${labels.length - 1} more builds` : labels.join("; ");
  return labels[0] ? [`${printable(text)}:`] : [];
}

export function comparisonText(builds: ComparedBuild[], draw: Drawing, showsAll: boolean): string {
  const follows = new Set(builds.flatMap(({ names }) => followingFromOthers(names)));
  const all = builds.flatMap(({ label, profiles, names }) =>
    names.map((row) => ({ row, profiles, label: describeBuild(label), text: asText(draw([row], profiles)) })),
  );
  const following = all.filter(({ row }) => follows.has(row));
  const isSummed = !showsAll && builds.length > 1 && new Set(following.map(({ text }) => text)).size > MOST_FOLLOWING;
  const alike = groupBy(isSummed ? all.filter(({ row }) => !follows.has(row)) : all, ({ text }) => text);
  const byBuilds = groupBy(alike.values(), (group) => group.map(({ label }) => label).join("\0"));
  const sections = [...byBuilds].map(([labels, groups]) => {
    const rows = groups.map(([{ row }]) => row).sort((a, b) => compareStrings(a.name, b.name));
    const [[{ profiles }]] = groups;
    return asText([...heading(labels.split("\0")), ...draw(rows, profiles)]);
  });
  if (!isSummed) return sections.join("\n");
  const names = listed([...new Set(following.map(({ row }) => row.name))].sort(compareStrings), 8);
  const inBuilds = plural(new Set(following.map(({ label }) => label)).size, "build");
  const sum = `${following.length} values in ${inBuilds} follow from that: ${names}. --verbose lists all.`;
  return [...sections, `${printable(sum)}\n`].join("\n");
}
