import { characterClass } from "../java/strings.ts";
import type { ExpandedElement, Maker } from "../project/expanded-element.ts";

/** A token, and the delimiter that follows it. */
export type Token = [text: string, after: string];

const BACKSLASHED: Record<string, string> = { n: "\n", r: "\r", t: "\t", f: "\f", s: " \t\n\r\f" };
const JAVA_WHITESPACE = "\\t-\\r\\x1c-\\x20\\u1680\\u2000-\\u2006\\u2008-\\u200a\\u2028\\u2029\\u205f\\u3000";

/** For the attributes that the manual calls "backslash enabled". */
export const withBackslashes = (text: string): string =>
  text.replace(/\\([\s\S]?)/g, (_, letter) => BACKSLASHED[letter] ?? letter);

function tokensMatching(text: string, pattern: RegExp): Token[] {
  return [...text.matchAll(pattern)]
    .filter(([whole]) => whole !== "")
    .map(([, token = "", after = ""]) => [token, after]);
}

export const lineTokens = (text: string): Token[] => tokensMatching(text, /([^\r\n]*)(\r\n?|\n|)/g);
export const fileTokens = (text: string): Token[] => (text === "" ? [] : [[text, ""]]);

const withDelimiters = (node: ExpandedElement, tokens: Token[]): Token[] =>
  node.flag("includedelims") ? tokens.map(([token, after]) => [token + after, ""]) : tokens;

const TOKENIZERS: Record<string, Maker<(text: string) => Token[]>> = {
  linetokenizer: { attributes: ["includedelims"], make: (node) => (text) => withDelimiters(node, lineTokens(text)) },
  filetokenizer: { make: () => fileTokens },
  stringtokenizer: {
    attributes: ["delims", "delimsaretokens", "suppressdelims", "includedelims"],
    make: (node) => (text) => {
      const set = node.has("delims") ? characterClass(withBackslashes(node.need("delims"))) : JAVA_WHITESPACE;
      const pattern = node.flag("delimsaretokens") ? `([${set}]|[^${set}]+)` : `([^${set}]*)([${set}]*)`;
      const tokens = withDelimiters(node, tokensMatching(text, new RegExp(pattern, "g")));
      return node.flag("suppressdelims") ? tokens.map(([token]) => [token, ""]) : tokens;
    },
  },
};

export const isTokenizerTag = (tag: string): boolean => tag.endsWith("tokenizer");

/** Splits text with the element's nested tokenizer, or by line if it has none. */
export function splitTokens(node: ExpandedElement, text: string): Token[] {
  const [tokenizer, second] = node.children.filter(({ tag }) => isTokenizerTag(tag));
  if (second) second.refuse(`${node.label} can have only one tokenizer`, "Delete the others.");
  return tokenizer ? tokenizer.findIn(TOKENIZERS).make(tokenizer)(text) : lineTokens(text);
}
