import { printable } from "../diagnostics/printable.ts";

const WIDEST_COLUMN = 48;

/** Lines up the cells of each row. One that is wider than `widest` does not widen its column. */
export function aligned(rows: string[][], widest = Infinity): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) {
    for (const [index, { length }] of row.entries())
      if (length <= widest) widths[index] = Math.max(widths[index] ?? 0, length);
  }
  const padded = (cell: string, index: number): string => cell.padEnd(widths[index] ?? 0);
  return cells.map((row) => row.map(padded).join("  ").trimEnd());
}

/** Rows as they stand under a heading. */
export const columns = (rows: string[][]): string[] => aligned(rows, WIDEST_COLUMN).map((line) => `  ${line}`);

export const asText = (lines: string[]): string => lines.map((line) => `${line}\n`).join("");
