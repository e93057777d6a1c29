import { join } from "node:path";
import { matchesGlob, PathPattern } from "../../common/globs.ts";
import { JavaRegex } from "../java/regex.ts";
import type { ExpandedElement, Maker } from "../project/expanded-element.ts";
import type { Resource } from "../project/resource.ts";
import { compares, foldCase, foldSlashes } from "./comparison.ts";
import { mapperIn } from "./mappers.ts";
import { readText } from "./read-text.ts";
import { dereferenced } from "./references.ts";
import { regexFlags, singleRegex } from "./regexp.ts";
import { lineTokens } from "./tokenizers.ts";
import { spendOnItems } from "./work.ts";

type Selector = (resource: Resource) => boolean;

const UNITS: Record<string, number> = { "": 1, k: 1e3, m: 1e6, g: 1e9, ki: 2 ** 10, mi: 2 ** 20, gi: 2 ** 30 };

const container = (decide: (passed: number, all: number) => boolean): Maker<Selector> => ({
  children: "*",
  make(node) {
    const nested = node.children.map(makeSelector);
    return (resource) => decide(nested.filter((selects) => selects(resource)).length, nested.length);
  },
});

/** Selectors that look at text go line by line, and let folders pass. */
const byLine =
  (node: ExpandedElement, test: (line: string) => boolean): Selector =>
  (resource) =>
    resource.kind() === "folder" || lineTokens(readText(resource, node)).some(([line]) => test(line));

const partsOf = (resource: Resource): string[] => resource.name.split(/[\\/]/).filter(Boolean);

/** File selectors and resource selectors. Where both have an element of one name, they agree. */
const SELECTORS: Record<string, Maker<Selector>> = {
  and: container((passed, all) => passed === all),
  or: container((passed) => passed > 0),
  none: container((passed) => passed === 0),
  not: container((passed) => passed === 0),
  selector: {
    attributes: ["if", "unless"],
    children: "*",
    make: (node) => (node.passesGuards() ? container((passed, all) => passed === all).make(node) : () => false),
  },
  filename: {
    attributes: ["name", "regex", "casesensitive", "negate"],
    make(node) {
      const pattern = node.has("regex")
        ? singleRegex(node, "regex")
        : new PathPattern(node.need("name"), node.flag("casesensitive", true));
      return (resource) =>
        (pattern instanceof JavaRegex ? pattern.test(resource.name) : pattern.matches(partsOf(resource))) !==
        node.flag("negate");
    },
  },
  name: {
    attributes: ["name", "regex", "casesensitive", "handledirsep"],
    make(node) {
      const folded = (text: string): string =>
        foldSlashes(node, node.flag("casesensitive", true) ? text : text.toUpperCase());
      const regex = node.has("name") ? undefined : new JavaRegex(node.need("regex"), regexFlags(node));
      const test = (text: string): boolean =>
        regex?.test(foldSlashes(node, text)) ?? matchesGlob(folded(node.need("name")), folded(text));
      return (resource) => test(resource.name) || test(resource.text());
    },
  },
  exists: { make: () => (resource) => resource.kind() !== undefined },
  type: {
    attributes: ["type"],
    make(node) {
      const type = node.choice("type", ["file", "dir", "any"]) ?? node.need("type");
      return (resource) => type === "any" || (resource.kind() === "folder") === (type === "dir");
    },
  },
  depth: {
    attributes: ["min", "max"],
    make(node) {
      const [min, max] = [node.integer("min", -1), node.integer("max", -1)];
      return (resource) => partsOf(resource).length - 1 >= min && (max < 0 || partsOf(resource).length - 1 <= max);
    },
  },
  size: {
    attributes: ["value", "size", "units", "when"],
    make(node) {
      const unit = UNITS[node.get("units")?.toLowerCase() ?? ""];
      if (!unit) throw node.notEvaluated(`these units of ${node.label}`);
      const size = node.long(node.has("size") ? "size" : "value") * unit;
      return (resource) => (node.has("value") && resource.kind() === "folder") || compares(node, resource.size(), size);
    },
  },
  contains: {
    attributes: ["text", "casesensitive", "ignorewhitespace", "encoding"],
    make(node) {
      const folded = (text: string): string => {
        const compared = foldCase(node, text);
        return node.flag("ignorewhitespace") ? compared.replace(/[ \t\n\r\f]/g, "") : compared;
      };
      const wanted = folded(node.need("text"));
      return byLine(node, (line) => folded(line).includes(wanted));
    },
  },
  containsregexp: {
    attributes: ["expression", "casesensitive", "multiline", "singleline"],
    make(node) {
      const regex = singleRegex(node, "expression");
      return byLine(node, (line) => regex.test(line));
    },
  },
  present: {
    attributes: ["targetdir", "present"],
    children: "*",
    make(node) {
      const map = mapperIn(node, node.children);
      const wantsBoth = node.choice("present", ["srconly", "both"]) !== "srconly";
      return (resource) => {
        const [name] = map?.(resource.name) ?? [resource.name];
        return (
          name !== undefined &&
          (node.project.overlay.kind(join(node.needFile("targetdir"), name)) !== undefined) === wantsBoth
        );
      };
    },
  },
};

export function makeSelector(selector: ExpandedElement): Selector {
  const selects = dereferenced(selector, (node) => node.findIn(SELECTORS).make(node));
  return (resource) => {
    spendOnItems(selector, 1);
    return selects(resource);
  };
}

export const isSelectorTag = (tag: string): boolean => Object.hasOwn(SELECTORS, tag);
