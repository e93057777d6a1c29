import { type Place, Refusal, type SourceText } from "../diagnostics/diagnostic.ts";
import { enforce } from "../diagnostics/limits.ts";
import { mergeConflictIn } from "./conflicts.ts";

/** A JSON value with its position. A member of an object stands at its key. */
export interface JsonNode extends Place {
  value: string | number | boolean | null | JsonNode[] | Map<string, JsonNode>;
  /** For a number, a boolean or null. */
  written?: string;
}

/** One run of white space, or one comment. */
const SPACE = /[ \t\r\n]+|\/\/[^\r\n]*|\/\*[\s\S]*?\*\//y;
const STRING = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"/y;
const LITERAL = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?/y;

/** JSON with comments and trailing commas. `JSON.parse` gives no positions for keys, and each runtime words its errors differently. */
export function parseJson(source: SourceText): JsonNode {
  const { text } = source;
  let offset = 0;

  function refuse(message: string, remedy: string, at = offset): never {
    throw mergeConflictIn(source) ?? new Refusal("syntax", message, remedy, { place: { source, offset: at } });
  }

  function unexpected(wanted: string): never {
    const found = text[offset];
    if (found === undefined)
      refuse(
        text.trim() === "" ? "the file is empty" : `the file ends where ${wanted} should follow`,
        "Complete it; the smallest valid file is {}.",
      );
    if (text.startsWith("/*", offset)) refuse("this comment is never closed", "End it with */.");
    if (found === "#") refuse("a comment cannot start with #", "Start it with //.");
    if (/[“”„‘’']/.test(found)) refuse("JSON strings need straight double quotes", 'Write "text".');
    if (/\s/.test(found)) refuse("a no-break or other unusual space stands here", "Use a plain space.");
    if (found === "`") refuse("the file holds a Markdown code fence", "Delete the lines of backticks.");
    return refuse(
      `this is not valid JSON: ${wanted} should stand here`,
      "Put text in double quotes, and check the commas and brackets.",
    );
  }

  function take(token: RegExp | string): string | undefined {
    for (SPACE.lastIndex = offset; SPACE.test(text); ) offset = SPACE.lastIndex;
    if (typeof token !== "string") token.lastIndex = offset;
    const found =
      typeof token === "string" ? (text.startsWith(token, offset) ? token : undefined) : token.exec(text)?.[0];
    offset += found?.length ?? 0;
    return found;
  }

  function string(): JsonNode | undefined {
    const written = take(STRING);
    if (written === undefined) return undefined;
    const start = offset - written.length;
    try {
      return { source, offset: start, value: JSON.parse(written) };
    } catch {
      return refuse(
        "the string has a tab, or a backslash that starts no escape",
        "In a path, use forward slashes or double each backslash.",
        start,
      );
    }
  }

  function items(closer: string, read: () => void): void {
    do {
      if (take(closer)) return;
      read();
    } while (take(","));
    if (!take(closer)) unexpected(`a comma or ${closer}`);
  }

  function value(depth: number): JsonNode {
    const opener = take(/[[{]/y);
    const place = { source, offset: offset - (opener?.length ?? 0) };
    enforce("element depth", depth, "the file", place);
    if (opener === "[") {
      const list: JsonNode[] = [];
      items("]", () => list.push(value(depth + 1)));
      return { ...place, value: list };
    }
    if (!opener) {
      const written = take(LITERAL);
      return written ? { ...place, value: JSON.parse(written), written } : (string() ?? unexpected("a value"));
    }
    const members = new Map<string, JsonNode>();
    items("}", () => {
      const key = string() ?? unexpected("a key in double quotes");
      if (members.has(key.value as string)) refuse(`the key "${key.value}" is given twice`, "Keep one.", key.offset);
      if (!take(":")) unexpected("a colon");
      members.set(key.value as string, { ...value(depth + 1), offset: key.offset });
    });
    return { ...place, value: members };
  }

  const root = value(0);
  if (take(/$/y) === undefined) unexpected("the end of the file");
  return root;
}
