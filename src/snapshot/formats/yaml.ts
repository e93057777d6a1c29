import { printableJson, unicodeEscape } from "../../diagnostics/printable.ts";
import { tryCall } from "../../system/system-errors.ts";
import { DOUBLE_QUOTED, type Format } from "./format.ts";

/** YAML looks no further than this for the colon after a key. */
const LONGEST_KEY = 1024;
const ENTRY = new RegExp(`^(${DOUBLE_QUOTED.source}): (${DOUBLE_QUOTED.source})$`, "gm");

/** JSON's escapes are YAML's too, but YAML allows fewer characters to stand as they are. */
const quoted = (text: string): string => printableJson(text).replace(/[\ufeff\ufffe\uffff]/g, unicodeEscape);

/** Every key and value is quoted, so that no reader takes `no` for a boolean or `1.10` for a number. */
export const yaml: Format = {
  variables: false,
  extensions: [".yaml", ".yml"],
  comment: "#",
  spell: quoted,
  entry: (key, value) => (key.length < LONGEST_KEY && value.isWellFormed() ? `${key}: ${quoted(value)}` : undefined),
  // An empty document would be null, and not a map.
  join: (entries) => `${entries.join("\n") || "{}"}\n`,
  read: (text) =>
    new Map(
      [...text.matchAll(ENTRY)].flatMap(([, key, value]) => tryCall(() => JSON.parse(`[[${key}, ${value}]]`)) ?? []),
    ),
};
