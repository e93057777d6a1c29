import { Refusal } from "../diagnostics/diagnostic.ts";
import { enforce } from "../diagnostics/limits.ts";

/**
 * Splits text at its references: literal text at the even indexes, names at the odd ones.
 * `$$` is one `$`, and a name runs to the first `}`, so references do not nest.
 */
export function splitReferences(text: string): string[] {
  const open = text.indexOf("$");
  const close = text.indexOf("}", open);
  // By far the most common value has one reference and no other dollar sign.
  if (text[open + 1] === "{" && close > 0 && open >= 0 && !text.includes("$", close)) {
    return [text.slice(0, open), text.slice(open + 2, close), text.slice(close + 1)];
  }
  const parts: string[] = [];
  let literal = "";
  let from = 0;
  for (let dollar = open; dollar >= 0; dollar = text.indexOf("$", from)) {
    const next = text[dollar + 1];
    if (next === "{") {
      const end = text.indexOf("}", dollar);
      if (end < 0)
        throw new Refusal("syntax", 'a "${" is never closed', 'Add the "}", or write "$${" for the plain text.');
      parts.push(literal + text.slice(from, dollar), text.slice(dollar + 2, end));
      literal = "";
      from = end + 1;
    } else {
      literal += text.slice(from, dollar + 1);
      from = dollar + (next === "$" ? 2 : 1);
    }
  }
  parts.push(literal + text.slice(from));
  return parts;
}

/** Expands references. One that `lookUp` does not know stays as it is written. */
export function expand(text: string, lookUp: (name: string) => string | undefined): string {
  if (!text.includes("$")) return text;
  const parts = splitReferences(text);
  let result = parts[0] as string;
  for (let index = 1; index < parts.length; index += 2) {
    const name = parts[index] as string;
    result += (lookUp(name) ?? `\${${name}}`) + parts[index + 1];
    enforce("value size", result.length, "the expanded text");
  }
  return result;
}
