// Fits text to a terminal. A word is never split, so that a path can still be copied.

const COLOR = /\x1b\[[\d;]+m/g;
/** What a row has before its last column. The lines that continue it start below that column. */
const LEADING_COLUMNS = /^\s*(?:\S+(?: \S+)* {2,})*/;
const BEFORE_GAP = /(?<=[^ ])(?= {2})/;

export const withoutColor = (text: string): string => text.replace(COLOR, "");
const widthOf = (text: string): number => [...withoutColor(text)].length;

/** What the lines that continue this one start with. The trunks of a tree run on through them. */
function hangingIndent(line: string, width: number): string {
  const indent = (/^[ │├└─]*/.exec(line)?.[0] ?? "").replaceAll("├", "│").replace(/[└─]/g, " ");
  const columns = LEADING_COLUMNS.exec(line.slice(0, 400))?.[0] ?? "";
  const isNarrow = widthOf(columns) > indent.length && widthOf(columns) <= width / 2;
  return indent.padEnd(isNarrow ? widthOf(columns) : indent.length + 4);
}

function wrapLine(line: string, width: number): string[] {
  if (widthOf(line) <= width) return [line];
  const hanging = hangingIndent(line, width);
  const lines: string[] = [];
  let current = "";
  for (const cell of line.trimEnd().split(BEFORE_GAP)) {
    // A cell that would be torn at the right edge reads better whole, on the next line.
    const startsAnew = widthOf(current) + cell.search(/[^ ]/) > width / 2 && widthOf(current + cell) > width;
    for (const [index, word] of (cell.match(/ *[^ ]+/g) ?? []).entries()) {
      const fits = !(index === 0 && startsAnew) && widthOf(current + word) <= width;
      if (current === "" || fits) current += word;
      else {
        lines.push(current);
        current = hanging + word.trimStart();
      }
    }
  }
  return [...lines, current];
}

/** With no width, as for a file or a pipe, the text stays as it is. */
export function wrapped(text: string, width: number | undefined): string {
  return width
    ? text
        .split("\n")
        .flatMap((line) => wrapLine(line, width))
        .join("\n")
    : text;
}
