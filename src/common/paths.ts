import { dirname, isAbsolute, relative, sep } from "node:path";

/** The path from `folder` down to `path`, with forward slashes; undefined if it lies outside. */
export function within(folder: string, path: string): string | undefined {
  const down = relative(folder, path);
  return down === ".." || down.startsWith(`..${sep}`) || isAbsolute(down) ? undefined : down.replaceAll(sep, "/");
}

/** The path itself, then each folder above it up to the root. */
export function pathAndAncestors(path: string): string[] {
  const chain = [path];
  for (let above = dirname(path); above !== chain.at(-1); above = dirname(above)) chain.push(above);
  return chain;
}
