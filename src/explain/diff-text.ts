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

interface Change {
  line: string;
  name: string;
  /** Whether other changes, which are shown, explain all of it. */
  follows?: boolean;
}

function followsFromOthers(
  { from, to, through }: ValueChanges["changed"][string],
  changed: ValueChanges["changed"],
): boolean {
  const causes = through.flatMap((name) => (Object.hasOwn(changed, name) ? (changed[name] ?? []) : []));
  return causes.length > 0 && causes.reduce((text, cause) => text.replaceAll(cause.from, () => cause.to), from) === to;
}

function changesIn({ added, removed, changed }: ValueChanges): Change[] {
  const via = (names: string[]): string => (names.length > 0 ? `   (through ${names.join(", ")})` : "");
  return [
    ...Object.entries(added).map(([name, value]) => ({ name, line: `+ ${name} = ${value}` })),
    ...Object.entries(removed).map(([name, value]) => ({ name, line: `- ${name} = ${value}` })),
    ...Object.entries(changed).map(([name, change]) => ({
      name,
      line: `~ ${name} = ${change.from} -> ${change.to}${via(change.through)}`,
      follows: followsFromOthers(change, changed),
    })),
  ];
}

function heading(labels: string[]): string {
  const text =
    labels.length > MOST_NAMED_BUILDS ? `${labels[0]}, and ${labels.length - 1} more builds` : labels.join("; ");
  return labels[0] ? `${printable(text)}:\n` : "";
}

export function changesText({ builds }: Comparison, showsAll: boolean): string {
  const all = builds.flatMap((build) => changesIn(build).map((change) => ({ ...change, label: describeBuild(build) })));
  const following = all.filter(({ follows }) => follows);
  const isSummed = !showsAll && builds.length > 1 && new Set(following.map(({ line }) => line)).size > MOST_FOLLOWING;
  const byLine = groupBy(isSummed ? all.filter(({ follows }) => !follows) : all, ({ line }) => line);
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

function aligned(rows: string[][]): string[] {
  const widths = (rows[0] ?? []).map((_, index) =>
    rows.reduce((most, row) => Math.max(most, row[index]?.length ?? 0), 0),
  );
  return rows.map((row) =>
    row
      .map((cell, index) => cell.padEnd(widths[index] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}

/** Where a terminal is too narrow for the columns, the profiles stand under each name. */
function tableText({ profiles, values }: ProfileTable, width = Infinity): string {
  const shown = (cell: string | null): string => (cell === "" ? "(empty)" : printable(cell ?? "(not set)"));
  const rows = Object.entries(values).map(([name, cells]) => [printable(name), ...cells.map(shown)]);
  const sideBySide = aligned([["", ...profiles], ...rows]);
  const stacked = (): string[] =>
    rows.flatMap(([name = "", ...cells]) => [
      name,
      ...aligned(cells.map((cell, index) => [`  ${profiles[index]}`, cell])),
    ]);
  return `${(sideBySide.every(({ length }) => length <= width) ? sideBySide : stacked()).join("\n")}\n`;
}

export function tablesText(tables: ProfileTable[], width: number | undefined): string {
  const differing = tables.filter(({ values }) => Object.keys(values).length > 0);
  const alike = groupBy(differing, (table) => tableText(table, width));
  return [...alike].map(([text, group]) => heading(group.map(describeBuild)) + text).join("\n");
}
