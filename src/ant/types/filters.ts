import { enforce } from "../../diagnostics/limits.ts";
import { unicodeEscape } from "../../diagnostics/printable.ts";
import { compareStrings, LINE_SEPARATOR, literalPattern, withoutCharacters } from "../java/strings.ts";
import { inspectText } from "../project/checkout-path.ts";
import type { Element } from "../project/element.ts";
import { type ElementShape, ExpandedElement } from "../project/expanded-element.ts";
import { needFileIn } from "../project/resource.ts";
import { readTemplate } from "./read-text.ts";
import { dereferenced } from "./references.ts";
import { allRegexes } from "./regexp.ts";
import { filterTokens, TOKEN_FILTERS } from "./token-filters.ts";
import { fileTokens, isTokenizerTag, lineTokens, splitTokens, withBackslashes } from "./tokenizers.ts";
import { replaceEach, spendOnText } from "./work.ts";

interface Row extends ElementShape {
  apply(node: ExpandedElement, text: string): string;
}

/** Lines with their ends. For these filters only a line feed ends one. */
const linesOf = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];
const mapLines = (text: string, change: (line: string) => string): string =>
  replaceEach(text, /[^\n]*\n|[^\n]+/g, change);
const keepLines = (text: string, keeps: (line: string) => boolean): string => linesOf(text).filter(keeps).join("");
const nestedValues = (node: ExpandedElement, tag: string): string[] =>
  node.named(tag).map((child) => child.accept({ attributes: ["value"] }).need("value"));
const wholeLines = (text: string): string[] => lineTokens(text).map((token) => token.join(""));

const FILTERS: Record<string, Row> = {
  expandproperties: { apply: (node, text) => node.project.expand(text) },
  escapeunicode: { apply: (_, text) => text.replace(/[^\x00-\x7f]/g, unicodeEscape) },
  prefixlines: {
    attributes: ["prefix"],
    apply: (node, text) => mapLines(text, (line) => (node.get("prefix") ?? "") + line),
  },
  suffixlines: {
    attributes: ["suffix"],
    apply: (node, text) =>
      mapLines(text, (line) => line.replace(/(\r?\n)?$/, (end) => (node.get("suffix") ?? "") + end)),
  },
  tabstospaces: {
    attributes: ["tablength"],
    apply(node, text) {
      const width = Math.max(1, node.integer("tablength", 8));
      enforce("value size", width, "the filtered text");
      return replaceEach(text, "\t", () => " ".repeat(width));
    },
  },
  striplinebreaks: {
    attributes: ["linebreaks"],
    apply: (node, text) => withoutCharacters(text, node.get("linebreaks") ?? "\r\n"),
  },
  striplinecomments: {
    children: ["comment"],
    apply(node, text) {
      const starts = nestedValues(node, "comment");
      return keepLines(text, (line) => !starts.some((start) => line.startsWith(start)));
    },
  },
  headfilter: {
    attributes: ["lines", "skip"],
    apply(node, text) {
      const [count, skip] = [node.integer("lines", 10), Math.max(0, node.integer("skip", 0))];
      return wholeLines(text)
        .slice(skip, count > 0 ? skip + count : undefined)
        .join("");
    },
  },
  tailfilter: {
    attributes: ["lines", "skip"],
    apply(node, text) {
      const [count, skip] = [node.integer("lines", 10), node.integer("skip", 0)];
      if (count === 0) throw node.notEvaluated('<tailfilter lines="0">');
      return wholeLines(text)
        .slice(0, skip > 0 ? -skip : undefined)
        .slice(count > 0 ? -count : 0)
        .join("");
    },
  },
  linecontains: {
    attributes: ["negate", "matchany"],
    children: ["contains"],
    apply(node, text) {
      const wanted = nestedValues(node, "contains");
      const quantifier = node.flag("matchany") && wanted.length > 0 ? "some" : "every";
      return keepLines(text, (line) => wanted[quantifier]((each) => line.includes(each)) !== node.flag("negate"));
    },
  },
  linecontainsregexp: {
    attributes: ["negate", "casesensitive", "regexp"],
    children: ["regexp"],
    apply(node, text) {
      const regexes = allRegexes(node, "regexp");
      return keepLines(text, (line) => regexes.every((regex) => regex.test(line)) !== node.flag("negate"));
    },
  },
  replacetokens: {
    attributes: ["begintoken", "endtoken"],
    children: ["token"],
    apply(node, text) {
      const [begin, end] = [node.get("begintoken") ?? "@", node.get("endtoken") ?? "@"];
      const tokens = node.children.map((token) => token.accept({ attributes: ["key", "value"] }));
      const values = new Map(tokens.map((token) => [begin + token.need("key") + end, token.need("value")]));
      const pattern = [...values.keys()].sort().map(literalPattern).join("|");
      return pattern === "" ? text : replaceEach(text, new RegExp(pattern, "g"), (token) => values.get(token) ?? token);
    },
  },
  stripjavacomments: {
    apply: (_, text) => text.replace(/("(?:[^"\\]|\\[\s\S])*"?)|\/\/[^\r\n]*|\/\*[\s\S]*?(?:\*\/|$)/g, "$1"),
  },
  fixcrlf: {
    attributes: ["eol", "fixlast"],
    apply(node, text) {
      const ends = { lf: "\n", unix: "\n", crlf: "\r\n", dos: "\r\n", cr: "\r", mac: "\r", asis: undefined };
      const end = node.has("eol") ? ends[node.choice("eol", Object.keys(ends)) as keyof typeof ends] : LINE_SEPARATOR;
      if (end === undefined || /\x1a|\r\r/.test(text)) throw node.notEvaluated(`${node.label} on this text`);
      return lineTokens(text)
        .map(([line, after]) => (after || node.flag("fixlast", true) ? line + end : line))
        .join("");
    },
  },
  sortfilter: {
    attributes: ["reverse"],
    apply: (node, text) =>
      linesOf(text)
        .sort((a, b) => compareStrings(a, b) * (node.flag("reverse") ? -1 : 1))
        .join(""),
  },
  concatfilter: {
    attributes: ["prepend", "append"],
    apply(node, text) {
      const part = (name: string): string => (node.has(name) ? readTemplate(needFileIn(node, name), node) : "");
      return part("prepend") + text + part("append");
    },
  },
  tokenfilter: {
    attributes: ["delimoutput"],
    children: "*",
    apply(node, text) {
      const delimiter = node.get("delimoutput");
      const filters = node.children.filter(({ tag }) => !isTokenizerTag(tag));
      return filterTokens(
        splitTokens(node, text),
        filters,
        delimiter === undefined ? undefined : withBackslashes(delimiter),
      );
    },
  },
  filterreader: {
    attributes: ["classname"],
    children: ["param"],
    apply: (node, text) => applyFilters([shortForm(node)], text),
  },
};

/** Rewrites a `<filterreader>` that names one of Ant's own classes as that filter's own element. */
function shortForm(node: ExpandedElement): ExpandedElement {
  const className = node.need("classname");
  const name = /^org\.apache\.tools\.ant\.filters\.(\w+)$/.exec(className)?.[1]?.toLowerCase();
  if (!name) throw node.notEvaluated(`the filter class ${className}`);
  const element = (tag: string, attributes: Record<string, string>, children: Element[] = []): Element => ({
    ...node.element,
    name: tag,
    qualifiedName: tag,
    text: "",
    attributes: Object.entries(attributes).map(([key, value]) => ({
      name: key,
      namespace: "",
      value: value.replaceAll("$", "$$$$"),
    })),
    children,
  });
  const attributes: Record<string, string> = {};
  const children: Element[] = [];
  for (const parameter of node.children.map((child) => child.accept({ attributes: ["name", "type", "value"] }))) {
    const [type, value] = [parameter.get("type"), parameter.need("value")];
    if (type === "token") children.push(element(type, { key: parameter.need("name"), value }));
    else if (type === "regexp") children.push(element(type, { pattern: value }));
    else if (type === "contains" || type === "comment") children.push(element(type, { value }));
    else attributes[parameter.get("name") ?? parameter.need("type")] = value;
  }
  return new ExpandedElement(element(name, attributes, children), node.project);
}

function applyFilter(text: string, node: ExpandedElement): string {
  if (!Object.hasOwn(TOKEN_FILTERS, node.tag)) return node.findIn(FILTERS).apply(node, text);
  const isByLine = node.tag !== "deletecharacters" && node.flag("byline", true);
  return filterTokens(isByLine ? lineTokens(text) : fileTokens(text), [node]);
}

export function applyFilters(filters: ExpandedElement[], input: string): string {
  return filters.reduce((text, filter) => {
    spendOnText(filter, text.length * (1 + filter.children.length));
    // These fill in values, and leave the rest of the text as it is.
    if (!["expandproperties", "replacetokens"].includes(filter.tag)) inspectText(filter.project);
    const result = applyFilter(text, filter);
    enforce("value size", result.length, "the filtered text");
    return result;
  }, input);
}

/** Passes text through each `<filterchain>` nested in the element. */
export function applyFilterChains(node: ExpandedElement, input: string): string {
  const apply = (text: string, chain: ExpandedElement): string =>
    dereferenced(chain, (own) => applyFilters(own.accept({ children: "*" }).children, text));
  return node.named("filterchain").reduce(apply, input);
}
