import type { ExpandedElement } from "../project/expanded-element.ts";

const OUTCOMES = {
  equal: [0],
  eq: [0],
  greater: [1],
  gt: [1],
  more: [1],
  less: [-1],
  lt: [-1],
  ge: [0, 1],
  le: [-1, 0],
  ne: [-1, 1],
};

/** Compares as the element's `when` attribute asks. */
export function compares(node: ExpandedElement, actual: number, expected: number): boolean {
  const when = node.choice("when", Object.keys(OUTCOMES) as (keyof typeof OUTCOMES)[]) ?? "equal";
  return OUTCOMES[when].includes(Math.sign(actual - expected));
}

/** Text as the element's `casesensitive` attribute has it compared. */
export const foldCase = (node: ExpandedElement, text: string): string =>
  node.flag("casesensitive", true) ? text : text.toLowerCase();

/** Text as the element's `handledirsep` attribute has it compared. */
export const foldSlashes = (node: ExpandedElement, text: string): string =>
  node.flag("handledirsep") ? text.replaceAll("\\", "/") : text;
