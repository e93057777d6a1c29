// How a name can be given from outside depends on what the build does with it.

import type { Element } from "../../ant/project/element.ts";
import { attributeOf, elementsIn } from "../../ant/uses/elements.ts";
import { remembered } from "../../common/collections.ts";
import { asWord } from "../../common/shell-words.ts";

interface Treatment {
  locals: Set<string | undefined>;
  /** The texts that are taken for true or false. */
  booleans: Set<string>;
}

/** Many builds import the same file. */
const treatments = new WeakMap<Element, Treatment>();

function treatmentIn(root: Element): Treatment {
  const { locals, booleans }: Treatment = { locals: new Set(), booleans: new Set() };
  for (const element of elementsIn([root])) {
    const testsTruth = element.name === "istrue" || element.name === "isfalse";
    for (const { name, value } of element.attributes)
      if (testsTruth || name === "if" || name === "unless") booleans.add(value);
    if (element.name !== "local") continue;
    const nested = element.children.flatMap(({ text }) => text.split(/\s+/));
    for (const name of [attributeOf(element, "name"), ...nested]) locals.add(name);
  }
  return { locals, booleans };
}

/** The `-D` that sets a name. Undefined if a `<local>` may hide it. */
export function defineFor(name: string, buildFiles: readonly Element[]): string | undefined {
  const all = buildFiles.map((root) => remembered(treatments, root, () => treatmentIn(root)));
  if (all.some(({ locals }) => locals.has(name))) return undefined;
  // An unset name counts as false, and so does nearly any value.
  return `-D${asWord(name)}=${all.some(({ booleans }) => booleans.has(`\${${name}}`)) ? "true" : "…"}`;
}
