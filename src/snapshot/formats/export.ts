import { type Format, GENERATED } from "./format.ts";
import { shellOnly } from "./shell.ts";

/** For `eval` and direnv, where a plain assignment would not reach the programs that the shell starts. */
export const exported: Format = {
  ...shellOnly,
  extensions: [".envrc"],
  entry(key, value) {
    const assignment = shellOnly.entry(key, value);
    return assignment && `export ${assignment}`;
  },
  // Each match takes a whole entry, so a line inside a quoted value is never mistaken for one.
  read: (text) => shellOnly.read(text.replace(/(?<![^\n])export (\w+=(?:'[^']*'|"'"|[^\n])*)/g, "$1")),
};

/** The header as a command that does nothing. A comment would swallow every line that is joined to it. */
export const EVAL_HEADER = `: ${GENERATED};`;

/** What a shell changes in a `$(…)` without quotes: white space other than one space, and patterns of file names. */
const NEEDS_QUOTES = /[\t\n*?[(]| {2}/;
/** Without quotes the two spaces become one, and the final # takes all that follows. */
const DEMAND_QUOTES = `test ' ' != '  ' || { echo 'antenv: nothing is set, as these values need quotes: eval "$(antenv ...)"' >&2; false; } #`;

/** The text for standard output. Under `eval $(…)`, which lacks its quotes, it sets the exact values or fails aloud. */
export function forEval(text: string): string {
  const values = [...exported.read(text).values()];
  const needsQuotes = values.some((value) => NEEDS_QUOTES.test(value));
  return (needsQuotes ? `${EVAL_HEADER} ${DEMAND_QUOTES}` : EVAL_HEADER) + text.slice(text.indexOf("\n"));
}
