// Secrets are hidden in two ways: by value wherever their text turns up, and by shape in quoted source lines, since a
// file that cannot be parsed yields no values.

import type { Place } from "./diagnostic.ts";
import { lineAndColumn } from "./position.ts";
import { SecretFinder } from "./secret-finder.ts";
import { looksSecret, MASK, maskUrls } from "./secrets.ts";

const LONG_LINE = 160;
const LONGEST_EXCERPT = 10_000;

const blank = (text: string): string => text.replace(/[^\n]+/g, "\0");

/** Blanks the values in the start tags and text of elements that name a secret. */
function maskXml(text: string): string {
  return text.replace(/<[^<]*/g, (element) => {
    const tag = /^<!?([^\s/>]*)/.exec(element)?.[1] ?? "";
    const named = [...element.matchAll(/\b(?:name|key|property)\s*=\s*["']([^"']*)|ENTITY\s+(\S+)/gi)];
    const secret =
      named.some((match) => looksSecret(match[1] ?? match[2] ?? "")) || (!tag.startsWith("/") && looksSecret(tag));
    const masked = element.replace(
      /([^\s=<>"']+)(\s*=\s*|\s+(?=["']))("[^"]*"?|'[^']*'?|[^\s>]+)/g,
      (whole, name, equals, value) => {
        const hide = looksSecret(name) || (secret && !/^(name|key|property|file|srcfile)$/i.test(name));
        return hide ? `${name}${equals}"${blank(value)}"` : whole;
      },
    );
    if (!secret || /\/>\s*$/.test(masked)) return masked;
    return masked.replace(/>(\s*)(\S[\s\S]*)/, (_, space, body) => `>${space}${blank(body)}`);
  });
}

/** The line at `place`, with the value blanked if its key, maybe some lines up, is a secret. */
function maskPropertiesLine({ source }: Place, start: number, end: number): string {
  let first = start;
  while (/\\\r?\n$|\\\r$/.test(source.text.slice(Math.max(0, first - 3), first))) {
    first = lineAndColumn({ source, offset: first - 1 }).start;
  }
  const line = source.text.slice(start, end);
  const [head = "", key = ""] =
    /^[\s#!]*((?:\\.|[^\s=:\\])*)[ \t]*[=:]?[ \t]*/.exec(source.text.slice(first, end)) ?? [];
  if (!looksSecret(key)) return line;
  return first < start ? MASK : line.length > head.length ? head + MASK : line;
}

/** Hides secrets in whatever is shown to people. */
export class Masker {
  /** For `--show-secrets`. */
  static readonly NONE: Masker = new Masker(undefined);

  readonly #find: (() => Iterable<string>) | undefined;
  #finder: SecretFinder | undefined;

  /** `find` lists the secret values; it is called only if something is shown. */
  constructor(find: (() => Iterable<string>) | undefined) {
    this.#find = find;
  }

  value(text: string, secret: boolean): string {
    if (!this.#find) return text;
    return secret ? MASK : maskUrls(text);
  }

  text(text: string): string {
    if (!this.#find) return text;
    this.#finder ??= new SecretFinder(this.#find());
    return maskUrls(this.#finder.mask(text));
  }

  /** The source line at `place`. It is masked by its shape too, as a broken file yields no values to look for. */
  excerpt(place: Place): string {
    const { text, syntax } = place.source;
    const line = lineAndColumn(place);
    // Of a long line, as in generated XML, only the part around the place is looked at.
    const isLong = syntax === "xml" && line.end - line.start > LONG_LINE;
    const start = isLong ? Math.max(line.start, text.lastIndexOf("<", place.offset)) : line.start;
    const end = Math.min(line.end, start + LONGEST_EXCERPT);
    if (!this.#find) return text.slice(start, end);
    if (syntax === "properties") return this.text(maskPropertiesLine(place, start, end));
    // An old snapshot may hold values built from secrets that are no longer known.
    if (syntax === "snapshot") return text.slice(start, end).replace(/^(\w+=|\s*"[^"]*": |[^=#]*=).*/, "$1…");
    if (syntax === "json") {
      return this.text(
        text
          .slice(start, end)
          .replace(/"([^"]*)"(\s*:\s*)"(?:\\.|[^"\\])*"?/g, (whole, key, colon) =>
            looksSecret(key) ? `"${key}"${colon}"${MASK}"` : whole,
          ),
      );
    }
    // An element may span lines, so mask from its "<" to the next one, then keep this line.
    const from = Math.min(start, Math.max(0, text.lastIndexOf("<", start)));
    const next = text.indexOf("<", end);
    const window = text
      .slice(from, Math.min(next < 0 ? text.length : next, end + LONGEST_EXCERPT))
      .replaceAll("<![CDATA[", "![CDATA[");
    const above = text.slice(from, start).split("\n").length - 1;
    return this.text(
      (maskXml(window).split("\n")[above] ?? "").replaceAll("\0", MASK).replaceAll("![CDATA[", "<![CDATA["),
    );
  }
}
