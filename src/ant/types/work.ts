// Filters, selectors and patterns multiply: each goes through every character or name that it is given.

import { enforce } from "../../diagnostics/limits.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";

/** Handling one name or token costs about as much as going through this many characters. */
export const CHARACTERS_PER_ITEM = 100;

export function spendOnText({ project }: ExpandedElement, length: number): void {
  project.spend("matching work", length);
}

export function spendOnItems(node: ExpandedElement, count: number): void {
  spendOnText(node, count * CHARACTERS_PER_ITEM);
}

/** Like `replaceAll`, but it stops before a result that is too large fills the memory. */
export function replaceEach(text: string, pattern: string | RegExp, replace: (match: string) => string): string {
  let length = text.length;
  return text.replaceAll(pattern, (match) => {
    const replacement = replace(match);
    length += replacement.length - match.length;
    enforce("value size", length, "the filtered text");
    return replacement;
  });
}
