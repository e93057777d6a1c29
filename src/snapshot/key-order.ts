import type { Strip } from "./strip.ts";

/** Up to this many keys, dealing them into piles costs more than comparing them. */
const FEW = 6;
/** Without this bound, two long keys that start alike would be read again for each short key that leaves their pile. */
const LOOK_AHEAD = 32;
/** Each ASCII character has a pile, and all others share the last. */
const LAST_PILE = 128;
/** What follows each key in its strip. */
const END = 0;

/** Puts keys in the order of their UTF-16 code units, by a stable radix sort in which only their positions move. */
export class KeyOrder {
  /** The positions of the keys, in sorted order. */
  readonly positions: Int32Array;
  readonly #keys: Strip;
  readonly #text: string;
  readonly #starts: Int32Array;
  readonly #spare: Int32Array;
  readonly #piles: Uint8Array;
  readonly #counts = new Int32Array(LAST_PILE + 1);
  /** Unsorted stretches of `positions`, in threes: from, to, and the length of the beginning that their keys share. */
  readonly #pending: number[] = [];
  #hasMetEqualKeys = false;

  constructor(keys: Strip) {
    const count = keys.starts.length - 1;
    this.#keys = keys;
    this.#text = keys.text;
    this.#starts = keys.starts;
    this.#spare = new Int32Array(count);
    this.#piles = new Uint8Array(count);
    this.positions = new Int32Array(count);
    for (let position = 0; position < count; position++) this.positions[position] = position;
    this.#sort();
  }

  /** For each position whose key came before, the position where it first did. */
  repeats(): Map<number, number> {
    const { positions } = this;
    const firsts = new Map<number, number>();
    if (!this.#hasMetEqualKeys) return firsts;
    for (let at = 1, first = positions[0] as number; at < positions.length; at++) {
      const position = positions[at] as number;
      if (this.#compare(first, position, 0) === 0) firsts.set(position, first);
      else first = position;
    }
    return firsts;
  }

  /** The positions of the keys that start with `start`. */
  startingWith(start: string): number[] {
    const { positions } = this;
    const keyAt = (at: number): string => this.#keys.at(positions[at] as number);
    let from = 0;
    for (let to = positions.length; from < to; ) {
      const middle = (from + to) >>> 1;
      if (keyAt(middle) < start) from = middle + 1;
      else to = middle;
    }
    const found: number[] = [];
    for (let at = from; at < positions.length && keyAt(at).startsWith(start); at++) found.push(positions[at] as number);
    return found;
  }

  #sort(): void {
    const pending = this.#pending;
    pending.push(0, this.positions.length, 0);
    while (pending.length > 0) {
      const depth = pending.pop() as number;
      const to = pending.pop() as number;
      const from = pending.pop() as number;
      if (to - from > FEW) this.#deal(from, to, this.#sharedLength(from, to, depth));
      else for (let at = from + 1; at < to; at++) this.#insert(from, at, depth);
    }
  }

  #compare(a: number, b: number, depth: number): number {
    const text = this.#text;
    for (let x = (this.#starts[a] as number) + depth, y = (this.#starts[b] as number) + depth; ; x++, y++) {
      const code = text.charCodeAt(x);
      if (code !== text.charCodeAt(y)) return code - text.charCodeAt(y);
      if (code === END) break;
    }
    this.#hasMetEqualKeys = true;
    return 0;
  }

  #insert(from: number, last: number, depth: number): void {
    const { positions } = this;
    const position = positions[last] as number;
    let at = last;
    for (; at > from && this.#compare(positions[at - 1] as number, position, depth) > 0; at--)
      positions[at] = positions[at - 1] as number;
    positions[at] = position;
  }

  #sharedLength(from: number, to: number, known: number): number {
    const text = this.#text;
    const position = this.positions[from] as number;
    const first = this.#starts[position] as number;
    let shared = Math.min((this.#starts[position + 1] as number) - 1 - first, known + LOOK_AHEAD);
    for (let at = from + 1; at < to && shared > known; at++) {
      const start = this.#starts[this.positions[at] as number] as number;
      let length = known;
      while (length < shared && text.charCodeAt(start + length) === text.charCodeAt(first + length)) length++;
      shared = length;
    }
    return shared;
  }

  /** Orders a stretch by the character at `depth`. */
  #deal(from: number, to: number, depth: number): void {
    const { positions } = this;
    const text = this.#text;
    const starts = this.#starts;
    const piles = this.#piles;
    const spare = this.#spare;
    const counts = this.#counts;
    let least = LAST_PILE;
    let most = 0;
    for (let at = from; at < to; at++) {
      const position = positions[at] as number;
      const pile = Math.min(text.charCodeAt((starts[position] as number) + depth), LAST_PILE);
      spare[at] = position;
      piles[at] = pile;
      (counts[pile] as number)++;
      if (pile < least) least = pile;
      if (pile > most) most = pile;
    }
    if ((counts[END] as number) > 1) this.#hasMetEqualKeys = true;
    const others = to - (counts[LAST_PILE] as number);
    // Each count becomes the place of its pile's next key.
    for (let pile = least, start = from; pile <= most; pile++) {
      const count = counts[pile] as number;
      if (count > 1 && pile !== END && pile !== LAST_PILE) this.#pending.push(start, start + count, depth + 1);
      counts[pile] = start;
      start += count;
    }
    for (let at = from; at < to; at++) positions[(counts[piles[at] as number] as number)++] = spare[at] as number;
    for (let pile = least; pile <= most; pile++) counts[pile] = 0;
    if (others < to) positions.subarray(others, to).sort((a, b) => this.#compare(a, b, depth));
  }
}
