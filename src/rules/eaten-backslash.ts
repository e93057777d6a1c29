import { entryRule } from "./rule.ts";

export const eatenBackslash = entryRule("eaten-backslash", (written, { name }) => {
  // A malformed \u is already an error.
  if (!written.includes("\\") || /(?<!\\)\\u(?![0-9a-fA-F]{4})/.test(written)) return undefined;
  // \t, \n, \r and \f are real escapes, unless the value is plainly a path.
  const isPath = /(^|[\s;="'])([A-Za-z]\\?:|\.\.?)\\(?![\\\s])|^\\\\[\w.-]+\\\w/.test(written);
  const isEaten = (letter: string): boolean => (isPath ? /[\w$]/ : /[A-Za-eg-mo-qsv-z]/).test(letter);
  const found = [...written.matchAll(/\\(u[0-9a-fA-F]{4}|[\s\S])/g)].find(
    ([, escaped = ""]) => escaped.length === 1 && isEaten(escaped),
  );
  if (!found) return undefined;
  const message = `a backslash in "${name}" starts an escape, so it is not part of the value`;
  return { index: found.index, message, remedy: "Double each backslash, or use forward slashes in a path." };
});
