import { join, sep } from "node:path";
import { tryCall } from "../system/system-errors.ts";
import { disk } from "./file-system.ts";

/**
 * Modules keep like files in like places. For two paths that differ in one folder, such as `a/web/.env` and
 * `b/web/.env`, this gives the same path in every folder beside those, so that git can be asked about all at once.
 */
export function likePaths(first: string, second: string): string[] {
  const [parts, otherParts] = [first.split(sep), second.split(sep)];
  const at = parts.findIndex((part, index) => part !== otherParts[index]);
  const rest = parts.slice(at + 1).join(sep);
  if (at < 1 || rest !== otherParts.slice(at + 1).join(sep)) return [];
  const parent = parts.slice(0, at).join(sep) + sep;
  const folders = (tryCall(() => disk.list(parent)) ?? []).filter(({ kind }) => kind === "folder");
  return folders.map(({ name }) => join(parent, name, rest));
}
