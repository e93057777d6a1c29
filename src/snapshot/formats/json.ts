import { printableJson } from "../../diagnostics/printable.ts";
import type { Format } from "./format.ts";

const PLAIN = /^[ !#-[\]-~]*$/;
const escaped = (text: string): string => (PLAIN.test(text) ? text : printableJson(text).slice(1, -1));

/** Written by hand, as an object would put number-like keys first. */
export const json: Format = {
  variables: false,
  extensions: [".json"],
  spell: escaped,
  entry: (key, value) => `  "${key}": "${escaped(value)}"`,
  join: (entries) => (entries.length === 0 ? "{}\n" : `{\n${entries.join(",\n")}\n}\n`),
  read(text) {
    try {
      const asText = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(value));
      return new Map(Object.entries(JSON.parse(text)).map(([key, value]) => [key, asText(value)]));
    } catch {
      return new Map();
    }
  },
};
