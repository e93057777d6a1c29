import type { Format } from "./format.ts";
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
