/** A suggestion costs a pass over all names, so of many findings only the first get one. */
export const MOST_SUGGESTIONS = 20;

/** Edit distance in which swapping two neighbours is one edit. Past `reach`, which is small, it gives up. */
function distance(a: string, b: string, reach: number): number {
  if (a === b) return 0;
  if (reach === 0 || Math.abs(a.length - b.length) > reach) return Infinity;
  let at = 0;
  while (a[at] === b[at]) at++;
  const after = (fromA: number, fromB: number): number => distance(a.slice(at + fromA), b.slice(at + fromB), reach - 1);
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at];
  return 1 + Math.min(after(1, 0), after(0, 1), after(1, 1), isSwap ? after(2, 2) : Infinity);
}

/** A name without what people most often vary in it. */
export const fold = (name: string): string => name.toLowerCase().replace(/[-_]/g, ".");

const usualReach = ({ length }: string): number => (length < 3 ? 0 : length < 8 ? 1 : 2);

/** The candidates that `word` could be a slip for, nearest first. */
export function nearNames(word: string, candidates: Iterable<string>, most = 3, reach = usualReach(word)): string[] {
  if (word.length > 200) return [];
  const folded = fold(word);
  const near: [string, number][] = [];
  for (const candidate of candidates) {
    if (candidate === word || Math.abs(candidate.length - word.length) > reach) continue;
    const edits = distance(folded, fold(candidate), reach);
    if (edits <= reach) near.push([candidate, edits]);
  }
  return near
    .sort((a, b) => a[1] - b[1])
    .slice(0, most)
    .map(([name]) => name);
}

/** A remedy: the nearest candidate as a question, or else `otherwise`. */
export function didYouMean(word: string, candidates: Iterable<string>, otherwise: string): string {
  const [near] = nearNames(word, candidates, 1);
  return near === undefined ? otherwise : `Did you mean "${near}"?`;
}
