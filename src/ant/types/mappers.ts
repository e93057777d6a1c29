import { paths } from "../java/paths.ts";
import type { ExpandedElement, Maker } from "../project/expanded-element.ts";
import { foldCase, foldSlashes } from "./comparison.ts";
import { applyFilters } from "./filters.ts";
import { dereferenced } from "./references.ts";
import { singleRegex } from "./regexp.ts";
import { spendOnItems, spendOnText } from "./work.ts";

/** Gives the names that a name maps to; none if the mapper passes it by. */
export type Mapper = (name: string) => string[];

const NAMED = ["from", "to", "type"];
const MATCHING = [...NAMED, "casesensitive", "handledirsep"];

/** The text before and after the last `*`; the second is undefined if there is none. */
function around(pattern: string): [string, string | undefined] {
  const star = pattern.lastIndexOf("*");
  return star < 0 ? [pattern, undefined] : [pattern.slice(0, star), pattern.slice(star + 1)];
}

const glob = (convert: (middle: string, node: ExpandedElement) => string): Maker<Mapper> => ({
  attributes: MATCHING,
  make(node) {
    const folded = (text: string): string => foldSlashes(node, foldCase(node, text));
    const [start, end] = around(folded(node.need("from")));
    const [before, after] = around(node.need("to"));
    return (name) => {
      const text = folded(name);
      const fits =
        end === undefined
          ? text === start
          : text.length >= start.length + end.length && text.startsWith(start) && text.endsWith(end);
      if (!fits) return [];
      const middle = name.slice(start.length, name.length - (end ?? "").length);
      return [after === undefined ? before : before + convert(middle, node) + after];
    };
  },
});

const container = (combine: (mappers: Mapper[], name: string) => string[]): Maker<Mapper> => ({
  attributes: NAMED,
  children: "*",
  make(node) {
    const mappers = node.children.map(mapperOf);
    return (name) => combine(mappers, name);
  },
});

const MAPPERS: Record<string, Maker<Mapper>> = {
  identitymapper: { attributes: NAMED, make: () => (name) => [name] },
  flattenmapper: {
    attributes: NAMED,
    make: () => (name) => [name.split(paths.separator === "/" ? "/" : /[\\/]/).findLast(Boolean) ?? ""],
  },
  mergemapper: { attributes: NAMED, make: (node) => () => [node.need("to")] },
  globmapper: glob((middle) => middle),
  packagemapper: glob((middle, node) =>
    node.flag("handledirsep") ? middle.replace(/[\\/]/g, ".") : middle.replaceAll(paths.separator, "."),
  ),
  unpackagemapper: glob((middle) => middle.replaceAll(".", paths.separator)),
  regexpmapper: {
    attributes: MATCHING,
    make(node) {
      const regex = singleRegex(node, "from");
      const to = node.need("to");
      return (name) => {
        const groups = regex.find(foldSlashes(node, name))?.groups;
        const groupAt = (digit: string): string =>
          groups?.[Number(digit)] ?? node.refuse(`the pattern has no group \\${digit}`, 'Correct the "to" attribute.');
        return groups
          ? [to.replace(/\\([\s\S])/g, (_, character) => (/\d/.test(character) ? groupAt(character) : character))]
          : [];
      };
    },
  },
  cutdirsmapper: {
    attributes: ["dirs"],
    make: (node) => (name) => {
      const parts = name.split(/[\\/]/);
      const cut = node.integer("dirs");
      if (cut <= 0) node.refuse('"dirs" must be a positive number', "Give the number of folders to cut.");
      // What is left keeps the slashes that it was written with.
      return parts.length > cut ? [name.slice(parts.slice(0, cut).join("/").length + 1)] : [];
    },
  },
  filtermapper: {
    children: "*",
    make: (node) => (name) => [applyFilters(node.children, name)].filter(Boolean),
  },
  chainedmapper: container((mappers, name) => mappers.reduce((names, map) => names.flatMap(map), [name])),
  compositemapper: container((mappers, name) => mappers.flatMap((map) => map(name))),
  firstmatchmapper: container(
    (mappers, name) => mappers.map((map) => map(name)).find((names) => names.length > 0) ?? [],
  ),
};

export const isMapperTag = (tag: string): boolean => tag.endsWith("mapper");

function mapperOf(mapper: ExpandedElement): Mapper {
  return dereferenced(mapper, (node) => {
    const type = node.choice("type", ["identity", "flatten", "glob", "merge", "regexp", "package", "unpackage"]);
    if (node.tag === "mapper" && !type && !node.has("classname") && node.children.length === 0)
      node.refuse("<mapper> has no type", 'Add type="…", or nest mappers in it.');
    const map = node.findIn(MAPPERS, node.tag === "mapper" ? `${type ?? "composite"}mapper` : node.tag).make(node);
    return (name: string) => {
      const names = map(name);
      spendOnItems(node, 1 + names.length);
      for (const { length } of names) spendOnText(node, length);
      return names;
    };
  });
}

/** The one mapper that a task may have. */
export function mapperIn(
  node: ExpandedElement,
  mappers = node.children.filter(({ tag }) => isMapperTag(tag)),
): Mapper | undefined {
  if (mappers[1]) mappers[1].refuse(`${node.label} can have only one mapper`, "Combine them in a <chainedmapper>.");
  return mappers[0] && mapperOf(mappers[0]);
}
