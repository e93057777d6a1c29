/** One way to write a snapshot. */
export interface Format {
  /** Whether its keys are variable names, and not the properties' own. */
  variables: boolean;
  /** Whether it can start with the comment that marks the file as generated. */
  comments: boolean;
  /** The key for a property's name, if that needs escapes. Entries are sorted by it. */
  spell?(name: string): string;
  /** The text of one entry. Undefined if no spelling gives its readers this exact value. */
  entry(key: string, value: string): string | undefined;
  /** Needed if the text is more than the entries one below the other. */
  join?(entries: string[]): string;
  /** Reads back what `entry` wrote. */
  read(text: string): Map<string, string>;
}

/** Values that no reader of `KEY=value` lines treats specially. */
const BARE = /^[A-Za-z0-9_./:@%+,=-]*$/;

/** Whether a value can be in an environment at all, and in a UTF-8 file. */
export const fitsEnvironment = (value: string): boolean => !value.includes("\0") && value.isWellFormed();

/** A format of `KEY=value` lines. `pattern` matches what `quote` writes, and `unquote` undoes it. */
export function assignments(
  quote: (value: string) => string | undefined,
  pattern: RegExp,
  unquote: (written: string) => string,
): Format {
  return {
    variables: true,
    comments: true,
    entry(key, value) {
      if (!fitsEnvironment(value)) return undefined;
      const written = BARE.test(value) ? value : quote(value);
      return written === undefined ? undefined : `${key}=${written}`;
    },
    read(text) {
      const entries = text.matchAll(new RegExp(`(?<![^\\n])(\\w+)=(?:(${pattern.source})(?![^\\n])|([^\\n]*))`, "g"));
      const values = new Map<string, string>();
      for (const [, key = "", quoted, bare = ""] of entries)
        values.set(key, quoted === undefined ? bare : unquote(quoted));
      return values;
    },
  };
}

export const DOUBLE_QUOTED = /"[^"\\]*(?:\\.[^"\\]*)*"/;

const ESCAPED: Record<string, string> = { "\n": "n", "\r": "r" };
const UNESCAPED: Record<string, string> = { n: "\n", r: "\r" };

export const backslashed = (value: string, special: RegExp): string =>
  value.replace(special, (character) => `\\${ESCAPED[character] ?? character}`);
export const unbackslashed = (written: string): string =>
  written.slice(1, -1).replace(/\\(.)/g, (_, character) => UNESCAPED[character] ?? character);
