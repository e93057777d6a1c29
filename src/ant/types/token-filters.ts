import { enforce } from "../../diagnostics/limits.ts";
import { JavaRegex } from "../java/regex.ts";
import { trim, withoutCharacters } from "../java/strings.ts";
import type { ExpandedElement, Maker } from "../project/expanded-element.ts";
import { type Token, withBackslashes } from "./tokenizers.ts";
import { replaceEach, spendOnItems } from "./work.ts";

/** Gives a token's new text, or undefined to drop it. */
type TokenFilter = (token: string) => string | undefined;

function regexFilter(node: ExpandedElement, dropsOthers: boolean): TokenFilter {
  const flags = node.get("flags") ?? "";
  const regex = new JavaRegex(node.need("pattern"), flags);
  const replacement = node.get("replace") ?? (dropsOthers ? undefined : "");
  return (token) => {
    if (dropsOthers && !regex.test(token)) return undefined;
    return replacement === undefined ? token : regex.replace(token, replacement, flags.includes("g"));
  };
}

export const TOKEN_FILTERS: Record<string, Maker<TokenFilter>> = {
  trim: { attributes: ["byline"], make: () => trim },
  ignoreblank: { attributes: ["byline"], make: () => (token) => (trim(token) === "" ? undefined : token) },
  containsstring: {
    attributes: ["contains"],
    make: (node) => (token) => (token.includes(node.need("contains")) ? token : undefined),
  },
  replaceregex: { attributes: ["pattern", "replace", "flags", "byline"], make: (node) => regexFilter(node, false) },
  containsregex: { attributes: ["pattern", "replace", "flags", "byline"], make: (node) => regexFilter(node, true) },
  replacestring: {
    attributes: ["from", "to", "byline"],
    make(node) {
      const from = node.need("from");
      const to = node.get("to") ?? "";
      if (from === "") throw node.notEvaluated('<replacestring> with an empty "from"');
      return (token) => replaceEach(token, from, () => to);
    },
  },
  deletecharacters: {
    attributes: ["chars"],
    make(node) {
      const unwanted = withBackslashes(node.get("chars") ?? "");
      return (token) => withoutCharacters(token, unwanted);
    },
  },
  uniqfilter: {
    attributes: ["byline"],
    make() {
      let previous: string | undefined;
      return (token) => {
        const isRepeat = token === previous;
        previous = token;
        return isRepeat ? undefined : token;
      };
    },
  },
};

/** Passes each token through the filters, and joins what is left. `delimiter` replaces the ones that were there. */
export function filterTokens(tokens: Token[], nodes: ExpandedElement[], delimiter?: string): string {
  const filters = nodes.map((node) => node.findIn(TOKEN_FILTERS).make(node));
  for (const node of nodes) spendOnItems(node, tokens.length);
  let result = "";
  for (const [token, after] of tokens) {
    const kept = filters.reduce<string | undefined>(
      (text, filter) => (text === undefined ? text : filter(text)),
      token,
    );
    if (kept !== undefined) result += kept + (after === "" ? "" : (delimiter ?? after));
    enforce("value size", result.length, "the filtered text");
  }
  return result;
}
