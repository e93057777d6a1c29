// Searches many files for many names at once. Each name is filed under its longest word, so a file is read through once.

import { groupBy } from "../common/collections.ts";

const WORD = /[\p{L}\p{N}]+/gu;

const isInWord = (character = ""): boolean => /[\p{L}\p{N}]/u.test(character);

function keyWord(spelling: string): { word: string; index: number } {
  const [longest] = [...spelling.matchAll(WORD)].toSorted((a, b) => b[0].length - a[0].length);
  return { word: longest?.[0] ?? "", index: longest?.index ?? 0 };
}

/** Gives a search for these spellings, which finds each that stands in a text and is no part of a longer word. */
export function mentionFinder(spellings: Iterable<string>): (text: string) => Set<string> {
  const filed = [...spellings].map((spelling) => ({ spelling, ...keyWord(spelling) }));
  const byWord = groupBy(filed, ({ word }) => word);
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
