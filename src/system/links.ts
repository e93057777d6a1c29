import { dirname, isAbsolute, join, parse, sep } from "node:path";

const MOST_LINKS = 40;

const partsOf = (path: string): string[] =>
  path
    .slice(parse(path).root.length)
    .split(sep === "/" ? "/" : /[\\/]/)
    .filter((part) => part !== "" && part !== ".");

/**
 * Follows the links in `path` a component at a time. The path need not exist, and a loop ends where it is cut off.
 * `visit` gets each real folder on the way, with the name that is looked up in it.
 */
export function realPath(
  path: string,
  files: { readLink(path: string): string | undefined },
  visit?: (folder: string, name: string) => void,
): string {
  const ahead = partsOf(path);
  let current = parse(path).root;
  let links = 0;
  for (let name = ahead.shift(); name !== undefined; name = ahead.shift()) {
    if (name === "..") {
      current = dirname(current);
      continue;
    }
    visit?.(current, name);
    const target = links < MOST_LINKS ? files.readLink(join(current, name)) : undefined;
    if (target === undefined) current = join(current, name);
    else {
      links++;
      if (isAbsolute(target)) current = parse(target).root;
      ahead.unshift(...partsOf(target));
    }
  }
  return current;
}

/** Equal for two spellings of one path. The usual disks of Windows and macOS ignore letter case. */
export function pathKey(path: string): string {
  return process.platform === "win32" || process.platform === "darwin" ? path.toLowerCase() : path;
}
