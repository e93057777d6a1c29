import { join } from "node:path";
import type { PathPattern } from "../../../common/globs.ts";
import { orRefusal } from "../../../diagnostics/diagnostic.ts";
import { spendFrom } from "../../../diagnostics/limits.ts";
import type { ExpandedElement } from "../../project/expanded-element.ts";
import { everyPath, type Reach, withContents } from "../../project/overlay/reach.ts";
import { attempt } from "../../properties/unknown.ts";

/** The folders on the disk that patterns reach through symbolic links below a folder. */
export function linkedReach(node: ExpandedElement, folder: string, includes: PathPattern[]): Reach[] {
  const { sources, overlay } = node.project;
  const followed = new Set<string>();
  const linksIn = (path: string[]): string[] =>
    (sources.list(join(folder, ...path)) ?? []).flatMap(({ name, kind, isLink }) => {
      spendFrom(overlay.spent, "folder entries", 1);
      const inner = [...path, name];
      if (kind !== "folder" || !includes.some((each) => each.reachesInto(inner))) return [];
      if (!isLink) return linksIn(inner);
      const target = sources.realPath(join(folder, ...inner));
      // This also ends a loop of links.
      if (followed.has(target)) return [];
      followed.add(target);
      return [target, ...linksIn(inner)];
    });
  const targets = orRefusal(() => attempt(() => linksIn([])));
  return Array.isArray(targets) ? targets.flatMap((target) => withContents(target)) : everyPath(node);
}
