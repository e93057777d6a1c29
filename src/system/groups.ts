/** Adds `item` to the group under `key`. `Map.groupBy` would do, but Node 20 lacks it. */
export function addToGroup<Key, Item>(groups: Map<Key, Item[]>, key: Key, item: Item): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}
