// Searches many files for many names at once. Each name is filed under its rarest word, so a file is read through once.

import { groupBy } from "../common/collections.ts";

const WORD = /[\p{L}\p{N}]+/gu;

const isInWord = (character = ""): boolean => /[\p{L}\p{N}]/u.test(character);

/** Each spelling with the one of its words that the fewest others have. */
function withKeyWords(spellings: string[]): { spelling: string; word: string; index: number }[] {
  const counts = new Map<string, number>();
  for (const word of spellings.flatMap((each) => each.match(WORD) ?? [])) counts.set(word, (counts.get(word) ?? 0) + 1);
  const countOf = ([word]: RegExpExecArray): number => counts.get(word) ?? 0;
  return spellings.map((spelling) => {
    const [rarest] = [...spelling.matchAll(WORD)].toSorted((a, b) => countOf(a) - countOf(b));
    return { spelling, word: rarest?.[0] ?? "", index: rarest?.index ?? 0 };
  });
}

/** Gives a search for these spellings, which finds each that stands in a text and is no part of a longer word. */
export function mentionFinder(spellings: Iterable<string>): (text: string) => Set<string> {
  const byWord = groupBy(withKeyWords([...spellings]), ({ word }) => word);
  return (written) => {
    // In -Dname, the name follows a letter.
    const text = written.replace(/(?<![\w.])-D/g, "-D ");
    const found = new Set<string>();
    for (const { 0: word, index: at } of text.matchAll(WORD)) {
      for (const { spelling, index } of byWord.get(word) ?? []) {
        const start = at - index;
        if (text.startsWith(spelling, start) && !isInWord(text[start - 1]) && !isInWord(text[start + spelling.length]))
          found.add(spelling);
      }
    }
    return found;
  };
}
