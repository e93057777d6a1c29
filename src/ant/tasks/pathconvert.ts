import { paths } from "../java/paths.ts";
import {
  type Apart,
  apartFromPath,
  holdsCheckoutPath,
  isInCheckout,
  noteCheckoutPath,
} from "../project/checkout-path.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { distinct } from "../project/resource.ts";
import type { Task } from "../project/task.ts";
import { isMapperTag, mapperIn } from "../types/mappers.ts";
import { nestedResources, referredResources } from "../types/nested.ts";
import { skipElement } from "./skipped-table.ts";

const isOption = (tag: string): boolean => tag === "map" || isMapperTag(tag);

/** Text on its way through the conversion, and whether it still starts with the checkout's path. */
type Item = Apart<string>;

/** Whether the mapper drops the checkout's path from a name, without looking into it. */
function dropsCheckoutPath(mapper: ExpandedElement): boolean {
  const { project, tag, attributes } = mapper;
  const type = mapper.peek("type") ?? tag.replace(/mapper$/, "");
  const holdsPath = (name: string): boolean => holdsCheckoutPath(project, attributes.get(name)?.uses ?? []);
  if (type === "flatten") return true;
  if (type === "glob" || type === "package") return holdsPath("from") && !holdsPath("to");
  const isChain = type === "chained" || (tag === "mapper" && mapper.children.length === 1);
  const [first] = isChain ? mapper.children : [];
  const readsPath = ({ attributes }: ExpandedElement): boolean =>
    [...attributes.values()].some(({ uses }) => holdsCheckoutPath(project, uses));
  return first !== undefined && dropsCheckoutPath(first) && !mapper.children.slice(1).some(readsPath);
}

function mapped(node: ExpandedElement, items: Item[]): Item[] {
  const { project } = node;
  const { result: map, heldPath: readsPath } = apartFromPath(project, () => mapperIn(node));
  if (!map) return items;
  const mapper = node.children.find(({ tag }) => isMapperTag(tag)) as ExpandedElement;
  return items.flatMap((item) => {
    const { result: names, heldPath } = apartFromPath(project, () => map(item.result));
    const isBelowRoot = isInCheckout(project, item.result) && item.result !== project.request.portableRoot;
    const meetsPath = item.heldPath || readsPath || heldPath;
    if (meetsPath && !(isBelowRoot && dropsCheckoutPath(mapper))) project.consultHost();
    return names.map((result) => ({ result, heldPath: false }));
  });
}

function converted(node: ExpandedElement): string {
  if (node.has("refid") === node.children.some(({ tag }) => !isOption(tag))) {
    node.refuse("<pathconvert> needs either a refid or nested paths", "Give one of the two.");
  }
  const system = node.choice("targetos", ["windows", "unix", "netware", "os/2", "tandem"]);
  const isDos = system === undefined ? paths.separator === "\\" : system !== "unix" && system !== "tandem";
  const folderSeparator = node.get("dirsep") ?? (isDos ? "\\" : "/");
  const { project } = node;
  const prefixes = node.named("map").map((map) => ({
    from: apartFromPath(project, () => map.accept({ attributes: ["from", "to"] }).need("from")),
    to: apartFromPath(project, () => map.need("to")),
  }));
  const comparable = (text: string): string =>
    paths.separator === "/" ? text : text.toLowerCase().replaceAll("\\", "/");
  const resources = node.has("refid") ? referredResources(node) : nestedResources(node, isOption);
  const members = node.flag("preserveduplicates") ? resources : distinct(resources);
  const items = members.map((resource) => apartFromPath(project, () => resource.text()));
  const withPrefixMapped = ({ result: name, heldPath }: Item): string => {
    const prefix = prefixes.find(({ from }) => comparable(name).startsWith(comparable(from.result)));
    const isPathCut = prefix?.from.heldPath === true && isInCheckout(project, prefix.from.result);
    if ((heldPath && !isPathCut) || prefix?.to.heldPath) noteCheckoutPath(project);
    return prefix ? prefix.to.result + name.slice(prefix.from.result.length) : name;
  };
  return mapped(node, items)
    .map((item) => withPrefixMapped(item).replaceAll(paths.separator, () => folderSeparator))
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
