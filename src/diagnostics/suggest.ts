/** A suggestion costs a pass over all names, so of many findings only the first get one. */
export const MOST_SUGGESTIONS = 20;

/** Edit distance in which swapping two neighbours is one edit. Past `reach`, it gives up. */
function distance(a: string, b: string, reach: number): number {
  // A cell further than `reach` from the diagonal is out of reach, so a row holds only the band around it.
  const cell = (row: number[], band: number): number => row[band] ?? Infinity;
  let twoAbove: number[] = [];
  let above: number[] = [];
  for (let i = 0; i <= a.length; i++) {
    const row: number[] = [];
    for (let band = 0; band <= 2 * reach; band++) {
      const j = i + band - reach;
      if (j < 0 || j > b.length) row[band] = Infinity;
      else if (i === 0 || j === 0) row[band] = i + j;
      else {
        const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
        row[band] = Math.min(
          cell(above, band + 1) + 1,
          band > 0 ? cell(row, band - 1) + 1 : Infinity,
          cell(above, band) + (a[i - 1] === b[j - 1] ? 0 : 1),
          isSwap ? cell(twoAbove, band) + 1 : Infinity,
        );
      }
    }
    if (Math.min(...row, ...above) > reach) return Infinity;
    [twoAbove, above] = [above, row];
  }
  return cell(above, b.length - a.length + reach);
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
