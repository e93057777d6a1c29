// Draws the chain of sources as a tree, by who loads whom.

import type { ChainEntry, Resolution } from "../ant/project/resolution.ts";
import { groupBy } from "../common/collections.ts";
import { shortPath } from "../diagnostics/position.ts";
import { locate, type View, where } from "../diagnostics/problem.ts";

/** One row for each source: its branch and name, how its writes fared, and the line that loads it. */
export function chainRows({ chain, writes }: Resolution, view: View): string[][] {
  const writesByFile = groupBy(
    writes.filter(({ local }) => !local),
    ({ place }) => place?.source.path,
  );
  const paths = new Set(chain.map(({ path }) => path));
  const loaderOf = ({ place }: ChainEntry): string | undefined =>
    place && paths.has(place.source.path) ? place.source.path : undefined;
  const loadedBy = groupBy(chain, loaderOf);
  const shown = new Set<string>();

  function score({ path, found }: ChainEntry): string {
    if (!found) return "missing";
    if (shown.has(path)) return "again";
    const own = writesByFile.get(path) ?? [];
    const lost = own.filter(({ lostTo }) => lostTo).length;
    return `${own.length - lost} won, ${lost} lost`;
  }

  function rowsFor(entry: ChainEntry, branch: string, trunk: string): string[][] {
    const { path, place, writtenBy } = entry;
    const line = place ? [`line ${locate(place, view).line}`] : [];
    const step = writtenBy ? [`after ${writtenBy.label} at ${where(locate(writtenBy.place, view))}`] : [];
    const row = [branch + view.masker.text(shortPath(path, view.cwd)), [score(entry), ...line, ...step].join(", ")];
    const children = shown.has(path) ? [] : (loadedBy.get(path) ?? []);
    if (entry.found) shown.add(path);
    const isLast = (index: number): boolean => index === children.length - 1;
    return [
      row,
      ...children.flatMap((child, index) =>
        rowsFor(child, trunk + (isLast(index) ? "└─ " : "├─ "), trunk + (isLast(index) ? "   " : "│  ")),
      ),
    ];
  }

  return (loadedBy.get(undefined) ?? []).flatMap((entry) => rowsFor(entry, "", ""));
}
