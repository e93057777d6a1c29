// Hides the secrets in a quoted source line by its shape alone, since a file that cannot be parsed yields no values.

import type { Place, SourceText } from "./diagnostic.ts";
import { lineAndColumn } from "./position.ts";
import { MASK } from "./secrets.ts";

export type IsSecretName = (name: string) => boolean;

const LONG_LINE = 160;
const LONGEST_EXCERPT = 10_000;
/** How far from a fault the name of a broken element is looked for. */
const REACH = 4000;
const NAMING_ATTRIBUTES = ["name", "key", "property", "file", "srcfile"];
/** Where XML names something: in a naming attribute, an entity, a tag, or an attribute's own name. */
const XML_NAMES = /\b(?:name|key|property)\s*=\s*["'“]?([^\s"'”<>]*)|ENTITY\s+(\S+)|<([\w.:-]+)|([\w.:-]{1,80})\s*=/gi;

/** A value such as ${env.DB_PASSWORD} tells where a secret comes from, and nothing of it. */
const isOnlyReference = (value: string): boolean => /^["']?\$\{[\w.-]+\}["']?$/.test(value);
const blank = (text: string): string => text.replace(/[^\n]+/g, "\0");

/** A setting in a command line: -Dname=value, --name value, or user:password before a host or after -u. */
const SETTING = /(?<![\w.-])(?:([\w.-]{1,80})=|--?([\w.-]{1,80}) +(?!-))(?!["'])([^\s"'<]+)/g;
const LOGIN =
  /(?<=["'\s])[\w.${}-]{1,80}:(?![/\\])([^\s"'@]{1,200})(?=@)|(?<=\s|["'])(?:-u|--user) +[^\s:"']{1,80}:([^\s"']+)/g;

function maskCommandLines(line: string, isSecret: IsSecretName): string {
  const hidden = (whole: string, value: string): string =>
    isOnlyReference(value) ? whole : whole.slice(0, -value.length) + MASK;
  return line
    .replace(SETTING, (whole, key, flag, value) =>
      isSecret((key ?? flag).replace(/^-D/, "")) ? hidden(whole, value) : whole,
    )
    .replace(LOGIN, (whole, beforeHost, afterFlag) => hidden(whole, beforeHost ?? afterFlag));
}

/** Blanks the values in the start tags and text of elements that name a secret. */
function blankXmlValues(text: string, isSecret: IsSecretName): string {
  return text.replace(/<[^<]*/g, (element) => {
    const tag = /^<!?([^\s/>]*)/.exec(element)?.[1] ?? "";
    const named = [...element.matchAll(/\b(?:name|key|property|token)\s*=\s*["']([^"']*)|ENTITY\s+(\S+)/gi)];
    const namesSecret =
      named.some((match) => isSecret(match[1] ?? match[2] ?? "")) || (!tag.startsWith("/") && isSecret(tag));
    const attribute = /(?<![^\s=<>"'])([^\s=<>"']+)(\s*=\s*|\s+(?=["']))("[^"]*"?|'[^']*'?|[^\s>]+)/g;
    const masked = element.replace(attribute, (whole, name: string, equals: string, value: string) => {
      // In a filter, a token is the text to look for.
      const isPlaceholder = name === "token" && /^(filter|replace|replacefilter)$/.test(tag);
      const isHidden =
        (isSecret(name) && !isPlaceholder) || (namesSecret && !NAMING_ATTRIBUTES.includes(name.toLowerCase()));
      return isHidden && !isOnlyReference(value) ? `${name}${equals}"${blank(value)}"` : whole;
    });
    if (!namesSecret || /\/>\s*$/.test(masked)) return masked;
    return masked.replace(/>(\s*)(\S[\s\S]*)/, (_, space, body) => `>${space}${blank(body)}`);
  });
}

/** An element may span lines, so this masks from its "<" to the next one, and then keeps the one line. */
function soundXmlLine(text: string, start: number, end: number, isSecret: IsSecretName): string {
  // What a CDATA section holds is text, whatever it looks like.
  const before = text.slice(Math.max(0, start - REACH), start);
  const section = before.lastIndexOf("<![CDATA[");
  const opening = section > before.lastIndexOf("]]>") ? start - before.length + section - 1 : start;
  const from = Math.min(start, Math.max(0, text.lastIndexOf("<", opening)));
  const next = text.indexOf("<", end);
  const window = text
    .slice(from, Math.min(next < 0 ? text.length : next, end + LONGEST_EXCERPT))
    .replace(/<!\[CDATA\[[\s\S]*?(\]\]>|$)/g, (data) => data.replaceAll("<", "\x01"));
  const above = text.slice(from, start).split("\n").length - 1;
  const line = blankXmlValues(window, isSecret).split("\n")[above] ?? "";
  return line.replaceAll("\0", MASK).replaceAll("\x01", "<");
}

/**
 * In XML that does not parse, a stray < or quote in a password hides where the value ends. So near a secret's name, all
 * of the line goes but its first tag and that name. Undefined if no secret is near.
 */
function brokenXmlLine(text: string, start: number, end: number, isSecret: IsSecretName): string | undefined {
  const elementEnd = /(?:\/>|<\/[\w.:-]+>|-->)[ \t]*(?:\n|$)/;
  const before =
    text
      .slice(Math.max(0, start - REACH), start)
      .split(elementEnd)
      .at(-1) ?? "";
  const after = text.slice(start, end + REACH).split(elementEnd)[0] ?? "";
  const names = [...`${before}${after}`.matchAll(XML_NAMES)].map((match) => match.slice(1).find(Boolean) ?? "");
  const secret = names.find(isSecret);
  if (secret === undefined) return undefined;
  const startsElement = before.trim() === "" || />\s*$/.test(before);
  const tag = startsElement ? /^\s*<!?[\w.:-]+/.exec(text.slice(start, end))?.[0] : undefined;
  return tag ? `${tag} … ${secret} … ${MASK}` : MASK;
}

/** The line, with the value blanked if its key, maybe some lines up, is a secret. */
function propertiesLine(source: SourceText, start: number, end: number, isSecret: IsSecretName): string {
  let first = start;
  while (/\\\r?\n$|\\\r$/.test(source.text.slice(Math.max(0, first - 3), first))) {
    first = lineAndColumn({ source, offset: first - 1 }).start;
  }
  const line = source.text.slice(start, end);
  const [head = "", key = ""] =
    /^[\s#!]*((?:\\.|[^\s=:\\])*)[ \t]*[=:]?[ \t]*/.exec(source.text.slice(first, end)) ?? [];
  if (!isSecret(key)) return line;
  if (first < start) return MASK;
  return line.length > head.length && !isOnlyReference(line.slice(head.length)) ? head + MASK : line;
}

const KEYS_THAT_LIST_NAMES = ["secrets", "require", "include", "exclude", "ignore", "outputs", "modules", "rules"];
/** After a secret's name: a plain value with its comma, or a closing bracket at the end of a line. */
const JSON_VALUE_ENDED = /^[^[{,\n][^\n]*,\s*\n|[\]}],?\s*\n/;

/** A broken `antenv.json` gives no settings, so the names under its `secrets` are picked from its text. */
function jsonLine(text: string, start: number, end: number, isSecret: IsSecretName): string {
  const globs = /"secrets"\s*:\s*\[([^\]]*)/.exec(text)?.[1]?.match(/[^\s",]+/g) ?? [];
  const isListed = (key: string): boolean =>
    globs.some((glob) => glob.split(/[*?]/).every((part) => key.includes(part)));
  const from = Math.max(0, start - REACH);
  let isAmongNames = false;
  for (const match of text.slice(from, end).matchAll(/(?:-D)?([\w.-]+)["'”]?\s*([:=]\s*)?/g)) {
    const [whole, word = "", separator] = match;
    if (separator && KEYS_THAT_LIST_NAMES.includes(word)) isAmongNames = true;
    else if (word === "defines") isAmongNames = false;
    // A malformed "defines" can have anything between a name and its value.
    else if ((separator || !isAmongNames) && (isSecret(word) || isListed(word))) {
      const valueStart = from + match.index + whole.length;
      const endsAbove = valueStart < start && JSON_VALUE_ENDED.test(text.slice(valueStart, start));
      if (!endsAbove) return `${text.slice(start, valueStart)}"${MASK}"`;
    }
  }
  return text.slice(start, end);
}

/** A name with its separator, in a properties file, JSON, YAML or a command line; but no part of a URL, and no host:port. */
const NAME_IN_TEXT =
  /(?<![\w./@?&;-])(?:-D)?([\w.-]{1,80})(?:["']?[ \t]*=|["'][ \t]*:|[ \t]*:(?!\d+\b|\/))[ \t]*(?=\S)/g;
/** A properties file needs no separator. The dot tells its key from the first word of a sentence. */
const KEY_BEFORE_SPACE = /^[ \t]*([\w-]{1,80}\.[\w.-]{1,80})[ \t]+(?=[^\s=:])/g;
/** With the lines that a backslash continues. */
const LOGICAL_LINE = /(?:\\\r?\n|[^\r\n])+/g;
const PRIVATE_KEY = /(-----BEGIN [A-Z ]*PRIVATE KEY-----)[\s\S]*?(?=-----END |$)/g;

/** What follows the first secret's name in a line, if there is one. */
function secretEnding(line: string, isSecret: IsSecretName): string | undefined {
  const names = [...line.matchAll(KEY_BEFORE_SPACE), ...line.matchAll(NAME_IN_TEXT)];
  const secret = names.find(([, name = ""]) => isSecret(name));
  const ending = secret && line.slice(secret.index + secret[0].length);
  return ending && !isOnlyReference(ending) ? ending : undefined;
}

/** The secrets in the lines of a loaded file, for when a message quotes that file. */
export function secretsInLines(text: string, isSecret: IsSecretName): string[] {
  const endings = (text.match(LOGICAL_LINE) ?? []).flatMap((line) => secretEnding(line, isSecret) ?? []);
  return endings.flatMap((ending) => ending.split("\n")).map((part) => part.trim());
}

/** Masks the secrets inside a value that holds settings of its own, as a loaded file does. */
export function maskSettings(text: string, isSecret: IsSecretName): string {
  const maskLine = (line: string): string => {
    const secret = secretEnding(line, isSecret);
    return secret ? line.slice(0, -secret.length) + MASK : line;
  };
  const withoutXml = /<\w/.test(text) ? blankXmlValues(text, isSecret).replaceAll("\0", MASK) : text;
  return withoutXml.replace(PRIVATE_KEY, `$1${MASK}`).replace(LOGICAL_LINE, maskLine);
}

/** The offsets of the text to quote. Of a long line, as in generated XML, that is only the part around the place. */
export function excerptRange(place: Place): [start: number, end: number] {
  const { text, syntax } = place.source;
  const line = lineAndColumn(place);
  const isLong = syntax === "xml" && line.end - line.start > LONG_LINE;
  const start = isLong ? Math.max(line.start, text.lastIndexOf("<", place.offset)) : line.start;
  // Masking costs by the character, and a build on one line can have thousands of findings.
  const laterTag = isLong ? text.indexOf("<", place.offset + 2 * LONG_LINE) : -1;
  return [start, Math.min(line.end, start + LONGEST_EXCERPT, laterTag < 0 ? Infinity : laterTag)];
}

export function maskedExcerpt(place: Place, isSecret: IsSecretName, isBroken: boolean): string {
  const { source } = place;
  const [start, end] = excerptRange(place);
  if (source.syntax === "properties") return propertiesLine(source, start, end, isSecret);
  if (source.syntax === "json") return jsonLine(source.text, start, end, isSecret);
  // An old snapshot may hold values built from secrets that are no longer known.
  if (source.syntax === "snapshot") return `${/^[^=:<]*[=:]?/.exec(source.text.slice(start, end))?.[0]}…`;
  const broken = isBroken ? brokenXmlLine(source.text, start, end, isSecret) : undefined;
  return broken ?? maskCommandLines(soundXmlLine(source.text, start, end, isSecret), isSecret);
}
