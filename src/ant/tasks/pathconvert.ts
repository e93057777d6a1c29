import { paths } from "../java/paths.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { distinct } from "../project/resource.ts";
import type { Task } from "../project/task.ts";
import { isMapperTag, mapperIn } from "../types/mappers.ts";
import { nestedResources, referredResources } from "../types/nested.ts";
import { skipElement } from "./skipped-table.ts";

const isOption = (tag: string): boolean => tag === "map" || isMapperTag(tag);

function converted(node: ExpandedElement): string {
  if (node.has("refid") === node.children.some(({ tag }) => !isOption(tag))) {
    node.refuse("<pathconvert> needs either a refid or nested paths", "Give one of the two.");
  }
  const system = node.choice("targetos", ["windows", "unix", "netware", "os/2", "tandem"]);
  const isDos = system === undefined ? paths.separator === "\\" : system !== "unix" && system !== "tandem";
  const folderSeparator = node.get("dirsep") ?? (isDos ? "\\" : "/");
  const prefixes = node
    .named("map")
    .map((map) => [map.accept({ attributes: ["from", "to"] }).need("from"), map.need("to")] as const);
  const comparable = (text: string): string =>
    paths.separator === "/" ? text : text.toLowerCase().replaceAll("\\", "/");
  const resources = node.has("refid") ? referredResources(node) : nestedResources(node, isOption);
  return (node.flag("preserveduplicates") ? resources : distinct(resources))
    .map((resource) => resource.text())
    .flatMap(mapperIn(node) ?? ((name) => [name]))
    .map((name) => {
      const [from, to] = prefixes.find(([start]) => comparable(name).startsWith(comparable(start))) ?? ["", ""];
      return (to + name.slice(from.length)).replaceAll(paths.separator, () => folderSeparator);
    })
    .join(node.get("pathsep") ?? (isDos ? ";" : ":"));
}

export const pathconvert: Task = {
  attributes: ["property", "refid", "targetos", "dirsep", "pathsep", "setonempty", "preserveduplicates", "dest"],
  children: "*",
  run(node, project) {
    if (!node.has("property")) return skipElement(project, node.element);
    const value = converted(node);
    if (value !== "" || node.flag("setonempty", true)) project.set(node.need("property"), value);
  },
};
