// How a name can be given from outside depends on what the build does with it.

import type { Element } from "../../ant/project/element.ts";
import { attributeOf, attributesOf, elementsIn, tagOf } from "../../ant/uses/elements.ts";
import { asWord } from "../../common/shell-words.ts";

/** The texts that an element takes for true or false. */
function booleansOf(element: Element): string[] {
  return attributesOf(element, /^is(true|false)$/.test(tagOf(element)) ? ["value"] : ["if", "unless"]);
}

function localsOf(element: Element): string[] {
  if (tagOf(element) !== "local") return [];
  return [attributeOf(element, "name") ?? "", ...element.children.flatMap(({ text }) => text.split(/\s+/))];
}

/** Gives the `-D` that sets a name, or undefined for one that a `<local>` may hide it from. */
export function defineFinder(buildFiles: readonly Element[]): (name: string) => string | undefined {
  const elements = elementsIn(buildFiles);
  const locals = new Set(elements.flatMap(localsOf));
  const booleans = new Set(elements.flatMap(booleansOf));
  // An unset name counts as false, and so does nearly any value.
  return (name) => (locals.has(name) ? undefined : `-D${asWord(name)}=${booleans.has(`\${${name}}`) ? "true" : "…"}`);
}
