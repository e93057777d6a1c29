import { type Place, Refusal, type SourceText } from "../../diagnostics/diagnostic.ts";

export const NAME =
  "[A-Za-z_:\\u00c0-\\u1fff\\u2070-\\u218f\\u2c00-\\ufffd][-.\\w:\\u00b7\\u00c0-\\u1fff\\u2070-\\u218f\\u2c00-\\ufffd]*";

const SPACE = /[ \t\n]*/y;
const DECLARATION =
  /<\?xml(\s+version\s*=\s*("1\.\d"|'1\.\d'))?(\s+encoding\s*=\s*("[^"]*"|'[^']*'))?(\s+standalone\s*=\s*("(yes|no)"|'(yes|no)'))?\s*\?>/y;
const INSTRUCTION = new RegExp(`<\\?(${NAME})(?:\\s[\\s\\S]*?)?\\?>`, "y");

/** A reading position in a file or in an entity's text. */
export class Cursor {
  readonly source: SourceText;
  readonly text: string;
  offset = 0;
  /** Set for an internal entity, whose text is reported at the place that used it. */
  readonly #usedAt: number | undefined;

  constructor(source: SourceText, text = source.text, usedAt?: number) {
    this.source = source;
    this.text = text;
    this.#usedAt = usedAt;
  }

  get atEnd(): boolean {
    return this.offset >= this.text.length;
  }

  place(offset = this.offset): Place {
    return { source: this.source, offset: this.#usedAt ?? offset };
  }

  fail(message: string, remedy: string, offset = this.offset): never {
    throw new Refusal("syntax", message, remedy, { place: this.place(offset) });
  }

  sees(literal: string): boolean {
    return this.text.startsWith(literal, this.offset);
  }

  take(literal: string): boolean {
    const seen = this.sees(literal);
    if (seen) this.offset += literal.length;
    return seen;
  }

  /** Consumes a match of a sticky pattern. */
  match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.offset;
    const found = pattern.exec(this.text);
    if (found) this.offset = pattern.lastIndex;
    return found;
  }

  /** Likewise, but only says whether it matched. A match's array is most of the cost of reading a tag. */
  skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.offset;
    const matches = pattern.test(this.text);
    if (matches) this.offset = pattern.lastIndex;
    return matches;
  }

  /** Likewise, but gives the matched text. */
  token(pattern: RegExp): string | undefined {
    const start = this.offset;
    return this.skip(pattern) ? this.text.slice(start, this.offset) : undefined;
  }

  /** Consumes everything up to and including `closer`, and returns what came before it. */
  until(closer: string, what: string): string {
    const end = this.text.indexOf(closer, this.offset);
    if (end < 0) this.fail(`${what} is never closed`, `End it with ${closer}.`);
    const body = this.text.slice(this.offset, end);
    this.offset = end + closer.length;
    return body;
  }

  skipXmlDeclaration(): void {
    if (/^<\?xml\s/.test(this.text) && !this.match(DECLARATION)) {
      this.fail("the XML declaration is malformed", 'Write <?xml version="1.0" encoding="UTF-8"?>.');
    }
  }

  /** Consumes one comment or processing instruction, if one is next. */
  skipAside(): boolean {
    if (this.take("<!--")) {
      const start = this.offset;
      this.until("-->", "the comment");
      const dashes = this.text.indexOf("--", start);
      if (dashes < this.offset - "-->".length)
        this.fail('"--" is not allowed inside an XML comment', "Put a space between the dashes.", dashes);
      return true;
    }
    if (!this.sees("<?")) return false;
    const start = this.offset;
    const target =
      this.match(INSTRUCTION)?.[1] ?? this.fail("the processing instruction is malformed", "Write <?name text?>.");
    if (target.toLowerCase() === "xml") {
      this.fail(
        "the XML declaration must be the very first thing in the file",
        "Delete what stands before it, blank lines too.",
        start,
      );
    }
    return true;
  }

  skipSpaceAndAsides(): void {
    do this.skip(SPACE);
    while (this.skipAside());
  }
}
