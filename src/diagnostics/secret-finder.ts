import { MASK } from "./secrets.ts";

/** Values so common that hiding them would garble every message, and protect nothing. */
const COMMONPLACE = /^(\s*|true|false|yes|no|on|off|\d|\$\{[^}]*\})$/;
const SHORT = 6;
/** Of characters, for one text. Only many long secrets that start alike get near it. */
const MOST_COMPARED = 50_000_000;
const GIVEN_UP = " (the rest is hidden, as it takes too long to search for secrets)";

const isLetterOrDigit = (character = ""): boolean => /[\p{L}\p{N}]/u.test(character);

/** Finds secret values in text, at a cost that depends on the text and not on how many secrets there are. */
export class SecretFinder {
  readonly #values: Set<string>;
  /** For each first character, the lengths of the values that start with it. */
  readonly #lengths = new Map<string, Set<number>>();

  #compared = 0;

  constructor(values: Iterable<string>) {
    const longestFirst = [...values].filter((value) => !COMMONPLACE.test(value)).sort((a, b) => b.length - a.length);
    this.#values = new Set(longestFirst);
    for (const value of longestFirst) {
      const first = value.charAt(0);
      this.#lengths.set(first, (this.#lengths.get(first) ?? new Set<number>()).add(value.length));
    }
  }

  /** The length of the longest secret that starts here, or zero. */
  #lengthAt(text: string, start: number): number {
    for (const length of this.#lengths.get(text.charAt(start)) ?? []) {
      if (start + length > text.length) continue;
      this.#compared += length;
      if (!this.#values.has(text.slice(start, start + length))) continue;
      // A short secret such as "app" must not eat parts of other words.
      const isInWord = isLetterOrDigit(text[start - 1]) || isLetterOrDigit(text[start + length]);
      if (length >= SHORT || !isInWord) return length;
    }
    return 0;
  }

  /** In antenv's own sentences, a short word between spaces is its own word, even if a secret happens to equal it. */
  mask(text: string, isOwnSentence = false): string {
    let masked = "";
    let hiddenUpTo = 0;
    this.#compared = 0;
    for (let index = 0; index < text.length; index++) {
      if (this.#compared > MOST_COMPARED) return masked + MASK + GIVEN_UP;
      const found = this.#lengthAt(text, index);
      const isOwnWord =
        isOwnSentence && found > 0 && found < SHORT && /^ [a-z]+ $/.test(text.slice(index - 1, index + found + 1));
      const length = isOwnWord ? 0 : found;
      if (index >= hiddenUpTo) masked += length > 0 ? MASK : text[index];
      hiddenUpTo = Math.max(hiddenUpTo, index + length);
    }
    return masked;
  }
}
