export interface Difference {
  added: string[];
  changed: string[];
  removed: string[];
}

/** The keys that differ, each list sorted. */
export function compareValues(before: ReadonlyMap<string, string>, after: ReadonlyMap<string, string>): Difference {
  const difference: Difference = { added: [], changed: [], removed: [] };
  for (const [key, value] of after) {
    if (!before.has(key)) difference.added.push(key);
    else if (before.get(key) !== value) difference.changed.push(key);
  }
  for (const key of before.keys()) if (!after.has(key)) difference.removed.push(key);
  for (const keys of Object.values(difference)) keys.sort();
  return difference;
}

export const differingKeys = ({ added, changed, removed }: Difference): string[] =>
  [...added, ...changed, ...removed].sort();
