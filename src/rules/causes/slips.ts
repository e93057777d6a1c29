// Finds the names that are one keystroke from a name: a character added, dropped, changed, or swapped with the next.
// Two such names are equal once at most one character is taken from each, so no name is compared with all the others.

import { addToGroup } from "../../common/collections.ts";
import { fold, nearNames } from "../../diagnostics/suggest.ts";

/** Names as short as this are one keystroke from many that are meant to differ. */
const SHORTEST = 3;
const LONGEST = 200;

function shortenings(name: string): string[] {
  const folded = fold(name);
  return [
    folded,
    ...Array.from({ length: folded.length }, (_, index) => folded.slice(0, index) + folded.slice(index + 1)),
  ];
}

/** `port1` is no slip for `port2`. */
const differInNumbers = (name: string, other: string): boolean => name.replace(/\d/g, "") === other.replace(/\d/g, "");

/** One keystroke leaves the first character or the last in its place. */
function shelvesFor(name: string, length: number): string[] {
  const folded = fold(name);
  return [`${length} from ${folded.at(0)}`, `${length} to ${folded.at(-1)}`];
}

export class SlipFinder {
  readonly #names = new Set<string>();
  /** Few names are asked about, so one is shortened only once it could be an answer. */
  readonly #shelves = new Map<string, string[]>();
  readonly #byShortening = new Map<string, string[]>();

  learn(names: Iterable<string>): void {
    for (const name of names) {
      if (this.#names.has(name) || name.length < SHORTEST || name.length > LONGEST) continue;
      this.#names.add(name);
      for (const shelf of shelvesFor(name, name.length)) addToGroup(this.#shelves, shelf, name);
    }
  }

  #shortenAround(name: string): void {
    for (const shelf of [-1, 0, 1].flatMap((more) => shelvesFor(name, name.length + more))) {
      for (const other of this.#shelves.get(shelf) ?? [])
        for (const shortening of shortenings(other)) addToGroup(this.#byShortening, shortening, other);
      this.#shelves.delete(shelf);
    }
  }

  /** The nearest name that was learned, and that `isMeant` accepts. */
  meantBy(name: string, isMeant: (other: string) => boolean): string | undefined {
    if (name.length > LONGEST) return undefined;
    this.#shortenAround(name);
    const candidates = new Set(shortenings(name).flatMap((shortening) => this.#byShortening.get(shortening) ?? []));
    const fitting = [...candidates].filter((other) => !differInNumbers(name, other) && isMeant(other));
    return nearNames(name, fitting, 1, 1)[0];
  }
}
