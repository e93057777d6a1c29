/**
 * Many short texts side by side in one, each ended by a NUL, which every format escapes or refuses. On a large chain,
 * sorting spends its time fetching scattered strings from memory, so keys and entries are put in order in this form.
 */
export class Strip {
  readonly text: string;
  /** Where each text starts, and then where one more would. */
  readonly starts: Int32Array;

  constructor(text: string, count: number) {
    const starts = new Int32Array(count + 1);
    for (let at = 0; at < count; at++) starts[at + 1] = text.indexOf("\0", starts[at]) + 1;
    this.text = text;
    this.starts = starts;
  }

  at(position: number): string {
    return this.text.slice(this.starts[position], (this.starts[position + 1] as number) - 1);
  }
}

export const stripOf = (texts: readonly string[]): Strip => new Strip(texts.concat("").join("\0"), texts.length);
