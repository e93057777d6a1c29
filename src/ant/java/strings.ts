/** `String.trim`, which strips every control character and no Unicode space. */
export function trim(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && text.charCodeAt(start) <= 32) start++;
  while (end > start && text.charCodeAt(end - 1) <= 32) end--;
  return text.slice(start, end);
}

/** `java.util.StringTokenizer`: any of the characters delimits, and there are no empty tokens. */
export function tokenize(text: string, delimiters: string): string[] {
  return text.match(new RegExp(`[^${characterClass(delimiters)}]+`, "g")) ?? [];
}

export const withoutCharacters = (text: string, unwanted: string): string =>
  text.replace(new RegExp(`[${characterClass(unwanted)}]`, "g"), "");

/** The inside of a regular expression's brackets that matches these characters. */
export const characterClass = (characters: string): string => characters.replace(/[\\\]^-]/g, "\\$&");

export const literalPattern = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/** `String.equalsIgnoreCase`, which compares a character at a time. */
export function equalsIgnoreCase(a: string, b: string): boolean {
  const fold = (text: string): string =>
    text.replace(/./gs, (character) => {
      const upper = character.toUpperCase();
      return (upper.length === 1 ? upper : character).toLowerCase().charAt(0);
    });
  return fold(a) === fold(b);
}

export const compareStrings = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

/** Ant's booleans. */
export const isTrue = (text: string): boolean => /^(true|yes|on)$/i.test(text);

export const LINE_SEPARATOR: string = process.platform === "win32" ? "\r\n" : "\n";
