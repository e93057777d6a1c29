import { assignments, type Format, hasNoncharacter } from "./format.ts";

/** systemd does not read the usual '\'' for a quote. */
const QUOTE = `'"'"'`;

const quoteForShell = (value: string): string => `'${value.replaceAll("'", QUOTE)}'`;
const unquote = (written: string): string => written.slice(1, -1).replaceAll(QUOTE, "'");
const QUOTED = /'[^']*'(?:"'"'[^']*')*/;

/** What a shell alone can read. */
export const shellOnly = assignments(quoteForShell, QUOTED, unquote, { isSourced: true });

/** What both a shell and systemd can read. */
export const shell: Format = {
  ...shellOnly,
  entry: (key, value) => (hasNoncharacter(value) ? undefined : shellOnly.entry(key, value)),
  extensions: [".sh"],
};
