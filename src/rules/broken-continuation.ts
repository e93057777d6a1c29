import { endsInEscape, entryRule, withoutBlanks } from "./rule.ts";

export const brokenContinuation = entryRule("broken-continuation", (written, { name, source, end }) => {
  const bare = withoutBlanks(written);
  if (bare === written || !endsInEscape(bare)) return undefined;
  // "\ " is also how a final space is kept on purpose. Then an ordinary entry, a comment or nothing follows.
  const next = /^\r?\n?([^\r\n]*)/.exec(source.text.slice(end, end + 200))?.[1] ?? "";
  const standsAlone = /^\s*([#!]|$)/.test(next) || (/^[^\s=:]+\s*[=:]/.test(next) && !/[,;]\s?\\$/.test(bare));
  if (standsAlone) return undefined;
  const message = `a space after the backslash ends "${name}" here, so the next line becomes a property of its own`;
  return { index: bare.length - 1, message, remedy: "Delete the space after the backslash." };
});
