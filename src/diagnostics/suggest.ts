/** A suggestion costs a pass over all names, so of many findings only the first get one. */
export const MOST_SUGGESTIONS = 20;

/** Edit distance in which swapping two neighbours is one edit. Past `reach`, it gives up. */
function distance(a: string, b: string, reach: number): number {
  let twoAbove: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? twoAbove[j - 2] : undefined;
      row[j] = Math.min(
        (above[j] as number) + 1,
        (row[j - 1] as number) + 1,
        (above[j - 1] as number) + (a[i - 1] === b[j - 1] ? 0 : 1),
        (swapped ?? Infinity) + 1,
      );
    }
    if (Math.min(...row, ...above) > reach) return Infinity;
    [twoAbove, above] = [above, row];
  }
  return above[b.length] as number;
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
    // Names often share a long start, which costs nothing to skip.
    const other = fold(candidate);
    let shared = 0;
    while (shared < folded.length && folded[shared] === other[shared]) shared++;
    const edits = distance(folded.slice(shared), other.slice(shared), reach);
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
