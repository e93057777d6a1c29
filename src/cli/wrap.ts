// Fits text to a terminal. A word is never split, so that a path can still be copied.

const COLOR = /\x1b\[[\d;]+m/g;
/** What a row has before its last column. The lines that continue it start below that column. */
const LEADING_COLUMNS = /^\s*(?:\S+(?: \S+)* {2,})*/;

export const withoutColor = (text: string): string => text.replace(COLOR, "");
const widthOf = (text: string): number => [...withoutColor(text)].length;

function wrapLine(line: string, width: number): string[] {
  if (widthOf(line) <= width) return [line];
  const [indent = "", columns = ""] = [/^ */.exec(line)?.[0], LEADING_COLUMNS.exec(line.slice(0, 400))?.[0]];
  const hanging =
    columns.trim() !== "" && widthOf(columns) <= width / 2 ? " ".repeat(widthOf(columns)) : `${indent}    `;
  const lines: string[] = [];
  let current = "";
  for (const word of line.trimEnd().match(/ *[^ ]+/g) ?? []) {
    if (current === "" || widthOf(current + word) <= width) current += word;
    else {
      lines.push(current);
      current = hanging + word.trimStart();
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
