import { entryRule } from "./rule.ts";

export const inlineComment = entryRule("inline-comment", (written, { name }) => {
  // "#12" and "#fff" are more often a number and a colour than a comment.
  const index = written.search(/(?<=[ \t])#(?![0-9]|([0-9a-fA-F]{3}){1,2}\b)|^#[ \t]+\S/);
  if (index < 0) return undefined;
  return {
    index,
    message: `the # comment after "${name}" is part of its value`,
    remedy: "Move it to a line of its own, or write \\# if it is meant.",
  };
});
