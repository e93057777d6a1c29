import { unicodeEscape } from "../../diagnostics/printable.ts";
import { parseProperties } from "../../syntax/properties.ts";
import type { Format } from "./format.ts";

const SHORT: Record<string, string> = { "\t": "\\t", "\n": "\\n", "\r": "\\r", "\f": "\\f" };

const escaped = (text: string, special: RegExp): string =>
  text.replace(special, "\\$&").replace(/[^ -~]/g, (character) => SHORT[character] ?? unicodeEscape(character));

/** Pure ASCII, so that it reads the same as ISO-8859-1 and as UTF-8. */
export const properties: Format = {
  variables: false,
  extensions: [".properties"],
  comment: "#",
  spell: (name) => escaped(name, /[\\ =:#!]/g),
  entry: (key, value) => `${key}=${escaped(value, /\\|^ /g)}`,
  read: (text) =>
    new Map(
      parseProperties({ path: "", text, syntax: "properties" }, () => {}).map(({ name, value }) => [name, value]),
    ),
};
