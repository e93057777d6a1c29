import { endsInEscape, entryRule, withoutBlanks } from "./rule.ts";

export const trailingSpace = entryRule("trailing-space", (written, { name, value }) => {
  const bare = withoutBlanks(written);
  // Blanks after a continuation are not part of the value.
  if (bare === written || endsInEscape(bare) || !/[ \t]$/.test(value) || /[\r\n]$/.test(bare)) return undefined;
  return {
    index: bare.length,
    message: `"${name}" ends in white space, which is part of its value`,
    remedy: "Delete it, or write \\u0020 if it is meant.",
  };
});
