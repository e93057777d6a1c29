// Ant expands a file's entries in the order of a Java hash table, and a value with $$ can depend on that order.

interface Key {
  name: string;
  hash: number;
}

function spreadHash(name: string): number {
  let hash = 0;
  for (let index = 0; index < name.length; index++) hash = (Math.imul(hash, 31) + name.charCodeAt(index)) | 0;
  return hash ^ (hash >>> 16);
}

/** Doubles a concurrent table. Each bin's last run of keys that move together keeps its order; the rest are reversed. */
function doubled(bins: Key[][]): Key[][] {
  const grown = Array.from({ length: bins.length * 2 }, (): Key[] => []);
  bins.forEach((bin, index) => {
    const sideOf = (key: Key | undefined): number => (key?.hash ?? 0) & bins.length;
    const run = bin.findLastIndex((key) => sideOf(key) !== sideOf(bin.at(-1))) + 1;
    for (const key of [...bin.slice(0, run).reverse(), ...bin.slice(run)]) grown[index + sideOf(key)]?.push(key);
  });
  return grown;
}

function propertiesOrder(keys: Key[]): Key[] {
  let bins = Array.from({ length: 16 }, (): Key[] => []);
  keys.forEach((key, index) => {
    bins[key.hash & (bins.length - 1)]?.push(key);
    if (index + 1 >= bins.length * 0.75) bins = doubled(bins);
  });
  return bins.flat();
}

/**
 * The order in which a `java.util.HashMap` gives these names back. `viaProperties` says that they were copied into it
 * from a `java.util.Properties`, whose own order then decides between names that share a bucket.
 */
export function hashOrder(names: Iterable<string>, viaProperties: boolean): string[] {
  const keys = [...names].map((name) => ({ name, hash: spreadHash(name) }));
  let buckets = 16;
  while (keys.length > buckets * 0.75) buckets *= 2;
  return (viaProperties ? propertiesOrder(keys) : keys)
    .sort((a, b) => (a.hash & (buckets - 1)) - (b.hash & (buckets - 1)))
    .map((key) => key.name);
}
