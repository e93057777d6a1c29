import { Refusal } from "../../diagnostics/diagnostic.ts";
import { enforce } from "../../diagnostics/limits.ts";

/** Where the next reference starts, or else the end of the text. `$$` starts none, nor does a final `${`. */
export function referenceStart(text: string, from: number): number {
  for (let dollar = text.indexOf("$", from); dollar >= 0; dollar = text.indexOf("$", dollar + 2)) {
    if (text[dollar + 1] === "{" && dollar + 2 < text.length) return dollar;
  }
  return text.length;
}

/** The name in the reference at `start`. It runs to the first `}`, so references do not nest. */
export function referenceName(text: string, start: number): string {
  const end = text.indexOf("}", start);
  if (end < 0) throw new Refusal("syntax", 'a "${" is never closed', 'Add the "}", or write "$${" for the plain text.');
  return text.slice(start + 2, end);
}

/** What the text between two references stands for: `$$` is one `$`. */
export function literalText(text: string, from: number, to: number): string {
  const written = text.slice(from, to);
  return written.includes("$$") ? written.split("$$").join("$") : written;
}

/** Splits text at its references: literal text at the even indexes, names at the odd ones. */
export function splitReferences(text: string): string[] {
  const parts: string[] = [];
  for (let from = 0; ; ) {
    const start = referenceStart(text, from);
    parts.push(literalText(text, from, start));
    if (start === text.length) return parts;
    const name = referenceName(text, start);
    parts.push(name);
    from = start + name.length + 3;
  }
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
