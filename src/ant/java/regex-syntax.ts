import { Refusal } from "../../diagnostics/diagnostic.ts";
import { Inexact } from "./inexact.ts";

/** A piece of a translated pattern, with what must be known to repeat it safely. */
interface Piece {
  source: string;
  canBeEmpty: boolean;
  /** Holds a capturing group. */
  captures?: boolean;
  /** Holds a capturing group that a match may pass by. */
  capturesOptionally?: boolean;
  /** Holds a choice that may prefer the empty match. */
  prefersEmpty?: boolean;
  /** Holds a repetition or a choice. */
  backtracks?: boolean;
}

export interface Translation {
  source: string;
  groupCount: number;
  /** Whether repetitions nest, so that matching may take exponential time. */
  isRisky: boolean;
}

const SPACE = "[ \\t-\\r]";
const PUNCTUATION = "[\\x21-\\x2f\\x3a-\\x40\\x5b-\\x60\\x7b-\\x7e]";
const CLASSES: Record<string, string> = {
  d: "[0-9]",
  w: "[A-Za-z0-9_]",
  s: SPACE,
  h: "[ \\t\\xa0\\u1680\\u180e\\u2000-\\u200a\\u202f\\u205f\\u3000]",
  v: "[\\n-\\r\\x85\\u2028\\u2029]",
};
const POSIX = new Map(
  Object.entries({
    Lower: "[a-z]",
    Upper: "[A-Z]",
    ASCII: "[\\x00-\\x7f]",
    Alpha: "[A-Za-z]",
    Digit: "[0-9]",
    Alnum: "[A-Za-z0-9]",
    Punct: PUNCTUATION,
    Graph: "[\\x21-\\x7e]",
    Print: "[\\x20-\\x7e]",
    Blank: "[ \\t]",
    Cntrl: "[\\x00-\\x1f\\x7f]",
    XDigit: "[0-9A-Fa-f]",
    Space: SPACE,
  }),
);
const CONTROLS: Record<string, number> = { t: 9, n: 10, f: 12, r: 13, a: 7, e: 27 };
const ANY = "[\\s\\S]";
const END = `(?!${ANY})`;
const START = `(?<!${ANY})`;
const WORD = "[\\p{L}\\p{Nd}_]";

const point = (code: number): string => `\\u{${code.toString(16)}}`;
const anchor = (source: string): Piece => ({ source, canBeEmpty: true });

const ASCII_CASES = [
  { first: 65, shift: 32 },
  { first: 97, shift: -32 },
];

/**
 * Translates a `java.util.regex` pattern, as Ant compiles it (only a line feed ends a line), to a JavaScript one with
 * the `v` flag. Flags are spelled out in the result, so they can change midway. Where the two engines would differ,
 * it throws an Inexact.
 */
class Translator {
  readonly #pattern: string;
  readonly #text: string;
  #flags: string;
  #at = 0;
  #atomics = 0;
  /** The groups that have surely matched by the current point. */
  #certain = new Set<number>();
  readonly #names = new Map<string, number>();
  groupCount = 0;
  isRisky = false;

  constructor(pattern: string, flags: string) {
    this.#pattern = pattern;
    this.#flags = flags;
    this.#text = pattern.replace(/\\Q([\s\S]*?)(?:\\E|$)|\\[\s\S]/g, (whole, quoted?: string) =>
      quoted === undefined
        ? whole
        : [...quoted].map((character) => `\\x{${character.codePointAt(0)?.toString(16)}}`).join(""),
    );
  }

  whole(): string {
    const { source } = this.#alternatives();
    return this.#at < this.#text.length ? this.#invalid('a ")" has no "("') : source;
  }

  #invalid(cause: string): never {
    throw new Refusal(
      "invalid-build",
      `the regular expression ${this.#pattern} is not valid: ${cause}`,
      "Correct it; a special character is escaped with a backslash.",
      { subject: this.#pattern },
    );
  }

  #untranslatable(what: string): never {
    throw new Inexact(`antenv cannot translate ${what} in a Java regular expression`);
  }

  #take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#at;
    const found = pattern.exec(this.#text);
    if (found) this.#at = pattern.lastIndex;
    return found;
  }

  #alternatives(): Piece {
    const before = this.#certain;
    const options: Piece[] = [];
    do {
      this.#certain = new Set(before);
      options.push(this.#sequence());
    } while (this.#take(/\|/y));
    if (options.length === 1) return options[0] as Piece;
    this.#certain = before;
    const canBeEmpty = options.some((option) => option.canBeEmpty);
    const captures = options.some((option) => option.captures);
    return {
      source: options.map((option) => option.source).join("|"),
      canBeEmpty,
      captures,
      capturesOptionally: captures,
      prefersEmpty: canBeEmpty,
      backtracks: true,
    };
  }

  #sequence(): Piece {
    const pieces: Piece[] = [];
    for (this.#skipComments(); !/^[|)]?$/.test(this.#text.charAt(this.#at)); this.#skipComments()) {
      const before = new Set(this.#certain);
      pieces.push(this.#quantified(this.#atom(), before));
    }
    const any = (key: keyof Piece): boolean => pieces.some((piece) => piece[key]);
    return {
      source: pieces.map((piece) => piece.source).join(""),
      canBeEmpty: pieces.every((piece) => piece.canBeEmpty),
      captures: any("captures"),
      capturesOptionally: any("capturesOptionally"),
      prefersEmpty: any("prefersEmpty"),
      backtracks: any("backtracks"),
    };
  }

  #skipComments(): void {
    if (this.#flags.includes("x")) this.#take(/(?:[ \t-\r]+|#[^\n]*)*/y);
  }

  #quantified(piece: Piece, certainBefore: Set<number>): Piece {
    this.#skipComments();
    const found = this.#take(/(?:([*+?])|\{(\d+)(,(\d*))?\})([?+]?)/y);
    if (!found) return piece;
    const [, sign, low, comma, high, mode] = found;
    const least = sign ? Number(sign === "+") : Number(low);
    const most = sign ? (sign === "?" ? 1 : Infinity) : comma ? Number(high || Infinity) : least;
    if (most < least) this.#invalid("a repetition's range is backwards");
    // JavaScript forgets a group's capture on each turn, and never takes an empty turn; Java does neither.
    const forgets = most > 1 && piece.capturesOptionally;
    const turnsEmpty = piece.canBeEmpty && (piece.prefersEmpty || (most > 1 && piece.captures));
    if (forgets || turnsEmpty) this.#untranslatable("a repeated group that can match nothing or skip a capture");
    if (mode === "+" && piece.captures) this.#untranslatable("a capture inside a possessive repetition");
    if (most > 1 && piece.backtracks) this.isRisky = true;
    if (least === 0) this.#certain = certainBefore;
    const source = `(?:${piece.source}){${least},${most === Infinity ? "" : most}}${mode === "?" ? "?" : ""}`;
    return {
      source: mode === "+" ? this.#atomic(source) : source,
      canBeEmpty: least === 0 || piece.canBeEmpty,
      captures: piece.captures === true,
      capturesOptionally: (least === 0 && piece.captures) || piece.capturesOptionally === true,
      prefersEmpty: least === 0 && mode === "?",
      backtracks: true,
    };
  }

  #atomic(source: string): string {
    const name = `a${this.#atomics++}`;
    return `(?=(?<${name}>${source}))\\k<${name}>`;
  }

  #atom(): Piece {
    const isMultiline = this.#flags.includes("m");
    if (this.#take(/\(/y)) return this.#group();
    if (this.#take(/\[/y)) return { source: this.#class(), canBeEmpty: false };
    if (this.#take(/\./y)) return { source: this.#flags.includes("s") ? ANY : "[^\\n]", canBeEmpty: false };
    if (this.#take(/\^/y)) return anchor(isMultiline ? `(?<![^\\n])(?=${ANY})` : START);
    if (this.#take(/\$/y)) return anchor(isMultiline ? "(?![^\\n])" : `(?=\\n?${END})`);
    if (this.#take(/\{\d/y)) this.#untranslatable("a repetition of a repetition");
    if (this.#take(/[*+?{]/y)) this.#invalid(`"${this.#text[this.#at - 1]}" has nothing to repeat`);
    const [, letter, number, name = ""] = this.#take(/\\(?:([AzZbB])|([1-9]\d?)|k<(\w+)>)/y) ?? [];
    if (number || name) return this.#backReference(number ? Number(number) : this.#names.get(name));
    if (letter === "A" || letter === "z" || letter === "Z")
      return anchor({ A: START, z: END, Z: `(?=\\n?${END})` }[letter]);
    const boundary = `(?:(?<=${WORD})(?!${WORD})|(?<!${WORD})(?=${WORD}))`;
    if (letter) return anchor(letter === "b" ? boundary : `(?!${boundary})`);
    const member = this.#member();
    return { source: typeof member === "number" ? `[${this.#range(member, member)}]` : member, canBeEmpty: false };
  }

  #backReference(group: number | undefined): Piece {
    // In Java a reference to a group that did not match fails; in JavaScript it matches nothing.
    if (group === undefined || !this.#certain.has(group) || this.#flags.includes("i"))
      this.#untranslatable("this back-reference");
    return { source: `\\k<g${group}>`, canBeEmpty: true };
  }

  #group(): Piece {
    const outerFlags = this.#flags;
    const [, on, off = "", end] = this.#take(/\?([a-zA-Z]*)(?:-([a-zA-Z]*))?([:)])/y) ?? [];
    if (on !== undefined) {
      if (/[^imsxd]/.test(on) || /[^imsx]/.test(off)) this.#untranslatable(`the flags (?${on}${off && `-${off}`})`);
      this.#flags = [...(outerFlags + on)].filter((flag) => !off.includes(flag)).join("");
      if (end === ")") return anchor("");
    }
    const [, special, name] = (on === undefined && this.#take(/\?(?:(<?[=!]|>)|<([A-Za-z][A-Za-z0-9]*)>)/y)) || [];
    const number = on === undefined && !special ? ++this.groupCount : undefined;
    if (name && number) this.#names.set(name, number);
    const inner = this.#alternatives();
    if (!this.#take(/\)/y)) this.#invalid('a "(" is never closed');
    this.#flags = outerFlags;
    if (number) this.#certain.add(number);
    if (number) return { ...inner, source: `(?<g${number}>${inner.source})`, captures: true };
    if (!special) return { ...inner, source: `(?:${inner.source})` };
    // Java keeps such a capture even after backing out of the group.
    if (inner.captures) this.#untranslatable("a capture inside a look-around or atomic group");
    if (special === ">") return { ...inner, source: this.#atomic(inner.source) };
    if (special.startsWith("<") && /,\}|\\k</.test(inner.source)) this.#untranslatable("this look-behind");
    return { ...inner, source: `(?${special}${inner.source})`, canBeEmpty: true };
  }

  /** Java ignores case for ASCII letters only. */
  #range(from: number, to: number): string {
    let source = from === to ? point(from) : `${point(from)}-${point(to)}`;
    for (const { first, shift } of this.#flags.includes("i") ? ASCII_CASES : []) {
      const [low, high] = [Math.max(from, first), Math.min(to, first + 25)];
      if (low <= high) source += `${point(low + shift)}-${point(high + shift)}`;
    }
    return source;
  }

  #class(): string {
    const negation = this.#take(/\^/y) ? "^" : "";
    const operands = [""];
    for (let isFirst = true; isFirst || !this.#take(/\]/y); isFirst = false) {
      if (this.#at >= this.#text.length) this.#invalid('a "[" is never closed');
      if (this.#flags.includes("x") && this.#take(/[\s#]/y)) this.#untranslatable("white space in a class under (?x)");
      if (this.#take(/&&/y)) operands.push("");
      else operands[operands.length - 1] += this.#take(/\[/y) ? this.#class() : this.#classItem();
    }
    if (operands.includes("")) this.#untranslatable("an intersection with nothing");
    return `[${negation}${operands.length === 1 ? operands[0] : operands.map((operand) => `[${operand}]`).join("&&")}]`;
  }

  #classItem(): string {
    const from = this.#member();
    if (typeof from === "string") return from;
    const to = this.#take(/-(?=[^\][])/y) ? this.#member() : from;
    return typeof to === "string" || to < from
      ? this.#invalid("a range of characters is backwards")
      : this.#range(from, to);
  }

  /** One character's code point, or the source of a predefined class. */
  #member(): number | string {
    const plain = this.#take(/[^\\]|\\[^A-Za-z0-9]/uy)?.[0];
    if (plain) return plain.codePointAt(plain[0] === "\\" ? 1 : 0) as number;
    const [, octal, hex] =
      this.#take(
        /\\(?:0([0-3][0-7]{2}|[0-7]{1,2})|(x[0-9a-fA-F]{2}|x\{[0-9a-fA-F]{1,5}\}|u(?![dD][89a-fA-F])[0-9a-fA-F]{4}))/y,
      ) ?? [];
    if (octal) return Number.parseInt(octal, 8);
    if (hex) return Number.parseInt(hex.replace(/[xu{}]/g, ""), 16);
    const [, sign, braced, single = ""] = this.#take(/\\([pP])(?:\{([^}]*)\}|(\w))/y) ?? [];
    if (sign) return `[${sign === "P" ? "^" : ""}${this.#property(braced ?? single)}]`;
    const letter = this.#take(/\\(.)/y)?.[1] ?? this.#invalid("it ends in a backslash");
    const predefined = CLASSES[letter.toLowerCase()];
    if (predefined) return letter < "a" ? `[^${predefined}]` : predefined;
    if (/[GRXNcu]/.test(letter)) this.#untranslatable(`\\${letter}`);
    return CONTROLS[letter] ?? this.#invalid(`\\${letter} is not an escape`);
  }

  #property(name: string): string {
    if (this.#flags.includes("i") && /Lower|Upper|L[ult]/.test(name))
      this.#untranslatable(`\\p{${name}} without regard to case`);
    const category = /^(?:Is)?(L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|S[mcko]?|Z[slp]?|C[cf])$/.exec(name)?.[1];
    return POSIX.get(name) ?? (category ? `\\p{${category}}` : this.#untranslatable(`\\p{${name}}`));
  }
}

export function translate(pattern: string, flags: string): Translation {
  const translator = new Translator(pattern, flags);
  return { source: translator.whole(), groupCount: translator.groupCount, isRisky: translator.isRisky };
}
