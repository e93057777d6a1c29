import { printableJson } from "../../diagnostics/printable.ts";
import { tryCall } from "../../system/system-errors.ts";
import type { Format } from "./format.ts";

const PLAIN = /^[ !#-[\]-~]*$/;
const escaped = (text: string): string => (PLAIN.test(text) ? text : printableJson(text).slice(1, -1));

/** Written by hand, as an object would put number-like keys first. */
export const json: Format = {
  variables: false,
  comment: undefined,
  extensions: [".json"],
  spell: escaped,
  entry: (key, value) => `  "${key}": "${escaped(value)}"`,
  join: (entries) => (entries.length === 0 ? "{}\n" : `{\n${entries.join(",\n")}\n}\n`),
  read(text) {
    const asText = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(value));
    return new Map(Object.entries(tryCall(() => JSON.parse(text)) ?? {}).map(([key, value]) => [key, asText(value)]));
  },
};
