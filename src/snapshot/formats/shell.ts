import { assignments } from "./format.ts";

/** systemd does not read the usual '\'' for a quote. */
const QUOTE = `'"'"'`;

export const shell = assignments(
  (value) => `'${value.replaceAll("'", QUOTE)}'`,
  /'[^']*'(?:"'"'[^']*')*/,
  (written) => written.slice(1, -1).replaceAll(QUOTE, "'"),
);
