import { entryRule } from "./rule.ts";

export const literalQuotes = entryRule("literal-quotes", (written, { name }) => {
  if (!/^("[^"]*"|'[^']*'|“[^”]*”)\s*$/.test(written)) return undefined;
  return {
    index: 0,
    message: `the quotes around "${name}" are part of its value`,
    remedy: "Delete them, or put a backslash before each if they are meant.",
  };
});
