import { assignments, hasNoncharacter } from "./format.ts";

/** Only the quoting that dotenv, Node, Deno and the shells all read alike: none of the first three undoes an escape. */
export const env = assignments(
  (value) => {
    // Several readers take \' for an escaped quote, and swallow the next key.
    if (value.includes("\r") || value.endsWith("\\") || hasNoncharacter(value)) return undefined;
    if (!value.includes("'")) return `'${value}'`;
    return /["\\$`]/.test(value) ? undefined : `"${value}"`;
  },
  /'[^']*'|"[^"]*"/,
  (written) => written.slice(1, -1),
  { isSourced: true },
);
