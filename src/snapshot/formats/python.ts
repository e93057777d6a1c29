import { assignments, backslashed, DOUBLE_QUOTED, unbackslashed } from "./format.ts";

/**
 * python-dotenv has no escape for `${`, but expands `${:-text}` to the text. That writes the `$`, and also keeps a
 * final backslash away from the closing quote.
 */
export const python = assignments(
  (value) =>
    `"${backslashed(value, /[\\"\n\r]/g).replaceAll("${", () => "${:-$}{")}${value.endsWith("\\") ? "${:-}" : ""}"`,
  DOUBLE_QUOTED,
  (written) => unbackslashed(written).replace(/\$\{:-(\$?)\}/g, "$1"),
);
