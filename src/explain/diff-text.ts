// The text of antenv diff. What many builds share is shown once.

import { compareStrings } from "../ant/java/strings.ts";
import { addToGroup, groupBy } from "../common/collections.ts";
import { describeBuild, listed, plural } from "../diagnostics/diagnostic.ts";
import { printable } from "../diagnostics/printable.ts";
import type { Comparison, ValueChanges } from "./diff.ts";
import type { ProfileTable } from "./profile-table.ts";

/** Up to this many, the changes that follow from others are listed too. */
const MOST_FOLLOWING = 12;
const MOST_NAMED_BUILDS = 4;
const NARROWEST_CELL = 10;

interface Change {
  line: string;
  name: string;
  through: string[];
}

function changesIn({ added, removed, changed }: ValueChanges): Change[] {
  const via = (names: string[]): string => (names.length > 0 ? `   (through ${names.join(", ")})` : "");
  return [
    ...Object.entries(added).map(([name, value]) => ({ name, line: `+ ${name} = ${value}`, through: [] })),
    ...Object.entries(removed).map(([name, value]) => ({ name, line: `- ${name} = ${value}`, through: [] })),
    ...Object.entries(changed).map(([name, { from, to, through }]) => ({
      name,
      through,
      line: `~ ${name} = ${from} -> ${to}${via(through)}`,
    })),
  ];
}

function heading(labels: string[]): string {
  const text =
    labels.length > MOST_NAMED_BUILDS ? `${labels[0]}; and ${labels.length - 1} more builds` : labels.join("; ");
  return labels[0] ? `${printable(text)}:\n` : "";
}

export function changesText({ builds }: Comparison, showsAll: boolean): string {
  const all = builds.flatMap((build) => changesIn(build).map((change) => ({ ...change, label: describeBuild(build) })));
  const following = all.filter(({ through }) => through.length > 0);
  const isSummed = !showsAll && builds.length > 1 && new Set(following.map(({ line }) => line)).size > MOST_FOLLOWING;
  const byLine = groupBy(isSummed ? all.filter(({ through }) => through.length === 0) : all, ({ line }) => line);
  const byBuilds = new Map<string, Change[]>();
  for (const group of byLine.values()) addToGroup(byBuilds, group.map(({ label }) => label).join("\0"), group[0]);
  const sections = [...byBuilds].map(([labels, changes]) => {
    const lines = changes.toSorted((a, b) => compareStrings(a.name, b.name)).map(({ line }) => `${printable(line)}\n`);
    return heading(labels.split("\0")) + lines.join("");
  });
  if (!isSummed) return sections.join("\n");
  const names = listed([...new Set(following.map(({ name }) => name))].sort(compareStrings), 8);
  const inBuilds = plural(new Set(following.map(({ label }) => label)).size, "build");
  return [
    ...sections,
    `${printable(`${following.length} values in ${inBuilds} follow from that: ${names}. --verbose lists all.`)}\n`,
  ].join("\n");
}

/** Where a terminal is too narrow, the values are cut short. */
function tableLines({ profiles, values }: ProfileTable, width = Infinity): string {
  const rows = [
    ["", ...profiles],
    ...Object.entries(values).map(([name, cells]) => [
      name,
      ...cells.map((cell) => (cell === "" ? "(empty)" : (cell ?? "(not set)"))),
    ]),
  ].map((row) => row.map(printable));
  const [nameWidth = 0, ...natural] = ["", ...profiles].map((_, index) =>
    rows.reduce((most, row) => Math.max(most, row[index]?.length ?? 0), 0),
  );
  const fits = natural.reduce((sum, each) => sum + each + 2, nameWidth) <= width;
  const room = fits ? Infinity : Math.max(NARROWEST_CELL, Math.floor((width - nameWidth) / profiles.length) - 2);
  const widths = [nameWidth, ...natural.map((each) => Math.min(each, room))];
  const fitted = (cell: string, size = 0): string =>
    cell.length > size ? `${cell.slice(0, size - 1)}…` : cell.padEnd(size);
  return rows
    .map(
      (row) =>
        `${row
          .map((cell, index) => fitted(cell, widths[index]))
          .join("  ")
          .trimEnd()}\n`,
    )
    .join("");
}

export function tablesText(tables: ProfileTable[], width: number | undefined): string {
  const differing = tables.filter(({ values }) => Object.keys(values).length > 0);
  const alike = groupBy(differing, (table) => tableLines(table, width));
  return [...alike].map(([lines, group]) => heading(group.map(describeBuild)) + lines).join("\n");
}
