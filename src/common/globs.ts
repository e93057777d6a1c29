/** Whether `items` fit `pattern`, in which `isWild` parts stand for any run of items. Linear in each, unlike a regular expression. */
function fits<T>(
  pattern: ArrayLike<T>,
  items: ArrayLike<T>,
  isWild: (part: T) => boolean,
  same: (part: T, item: T) => boolean,
): boolean {
  let part = 0;
  let wild = -1;
  let resume = 0;
  for (let item = 0; item < items.length; ) {
    if (part < pattern.length && isWild(pattern[part] as T)) [wild, resume] = [part++, item];
    else if (part < pattern.length && same(pattern[part] as T, items[item] as T)) [part, item] = [part + 1, item + 1];
    else if (wild < 0) return false;
    else [part, item] = [wild + 1, ++resume];
  }
  while (part < pattern.length && isWild(pattern[part] as T)) part++;
  return part === pattern.length;
}

/** `*` is any run of characters, and `?` any one. */
export function matchesGlob(glob: string, text: string): boolean {
  return fits(
    glob,
    text,
    (character) => character === "*",
    (character, other) => character === "?" || character === other,
  );
}

/** Whether a text is these parts in order, with anything between each and the next. */
export function matchesWithGaps([first = "", ...rest]: readonly string[], text: string): boolean {
  const last = rest.pop();
  if (last === undefined || !text.startsWith(first)) return text === first;
  let position = first.length;
  for (const part of rest) {
    const found = text.indexOf(part, position);
    if (found < 0) return false;
    position = found + part.length;
  }
  return text.length - last.length >= position && text.endsWith(last);
}

/** One of Ant's path patterns, in which `**` is any run of folders. */
export class PathPattern {
  readonly #parts: string[];
  readonly #same: (glob: string, name: string) => boolean;

  constructor(pattern: string, caseSensitive: boolean) {
    const parts = pattern.replace(/[\\/]$/, "/**").split(/[\\/]/);
    // An absolute pattern keeps an empty first part, which no name in a folder matches.
    // So does a doubled slash in one without wildcards, which Ant compares as plain text.
    const isPlain = !/[*?]/.test(parts.join(""));
    this.#parts = parts.filter((part, index) => part !== "" || (parts.length > 1 && (index === 0 || isPlain)));
    this.#same = caseSensitive ? matchesGlob : (glob, name) => matchesGlob(glob.toUpperCase(), name.toUpperCase());
  }

  matches(path: readonly string[]): boolean {
    return fits(this.#parts, path, (part) => part === "**", this.#same);
  }

  /** Whether anything inside the folder could match. */
  reachesInto(folder: readonly string[]): boolean {
    for (const [index, name] of folder.entries()) {
      const part = this.#parts[index];
      if (part === "**") return true;
      if (part === undefined || !this.#same(part, name)) return false;
    }
    return this.#parts.length > folder.length;
  }

  /** Whether everything inside the folder matches. */
  covers(folder: readonly string[]): boolean {
    return this.#parts.at(-1) === "**" && this.matches(folder);
  }
}

export const matchesAny = (globs: readonly string[], name: string): boolean =>
  globs.some((glob) => matchesGlob(glob, name));
