import { basename, dirname, join } from "node:path";
import { within } from "../../common/paths.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { fileResource } from "../project/resource.ts";
import { every } from "../properties/unknown.ts";
import { findResource, hasClass } from "../types/classpath.ts";
import { pathFromAttributes } from "../types/path.ts";
import type { Condition } from "./table.ts";

function hasFile(node: ExpandedElement): boolean {
  const { project } = node;
  const file = node.needFile("file");
  const type = node.choice("type", ["file", "dir"]);
  const kindOf = (path: string): string | undefined => fileResource(project, path).kind();
  const fits = (path: string): boolean =>
    kindOf(path) !== undefined && (!type || (type === "dir") === (kindOf(path) === "folder"));
  if (!node.has("filepath") && node.named("filepath").length === 0) return fits(file);
  const name = within(project.baseDir, file) ?? file;
  for (const entry of pathFromAttributes(node, "filepath")) {
    // An entry, or its parent, can be the thing looked for; the search then ends there, found or not.
    if ((name === entry || name === basename(entry)) && kindOf(entry)) return fits(entry);
    if (name === dirname(entry) && kindOf(name)) return type !== "file";
    if (fits(join(entry, name))) return true;
    for (
      let above = entry;
      node.flag("searchparents") && above !== dirname(above) && kindOf(dirname(above));
      above = dirname(above)
    ) {
      if (fits(join(dirname(above), name))) return true;
    }
  }
  return false;
}

const CHECKS: Record<string, (node: ExpandedElement) => boolean> = {
  file: hasFile,
  resource: (node) => findResource(node, node.need("resource")) !== undefined,
  classname: (node) => hasClass(node, node.need("classname")),
};

export const available: Condition = {
  // biome-ignore format: a list of words reads best in rows
  attributes: [
    "property", "value", "file", "filepath", "type", "searchparents", "resource", "classname", "classpath",
    "classpathref", "ignoresystemclasses",
  ],
  children: ["classpath", "filepath"],
  test(node) {
    const checks = Object.entries(CHECKS).filter(([attribute]) => node.has(attribute));
    if (checks.length === 0)
      node.refuse("<available> has nothing to look for", 'Add file="…", resource="…" or classname="…".');
    if (node.has("type") && !node.has("file")) node.refuse('"type" on <available> goes only with "file"', "Delete it.");
    return every(checks, ([, check]) => check(node));
  },
};
