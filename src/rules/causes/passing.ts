// How a name can be given from outside depends on what the build does with it.

import type { Element } from "../../ant/project/element.ts";
import type { Step } from "../../ant/properties/write.ts";
import { attributeOf, elementsIn } from "../../ant/uses/elements.ts";
import { remembered } from "../../common/collections.ts";
import { asWord } from "../../common/shell-words.ts";
import { placeKey } from "../../diagnostics/position.ts";

/** Where a name is looked up: at a step, and under the macro call that runs it. */
export type Where = Pick<Step, "place" | "caller">;

interface Treatment {
  locals: Set<string>;
  /** By local name, once it is asked about: the keys of the places in its scopes. */
  scopes: Map<string, Set<string>>;
  /** The texts that are taken for true or false. */
  booleans: Set<string>;
}

/** Many builds import the same file. */
const treatments = new WeakMap<Element, Treatment>();

export function localsDeclaredBy(element: Element): string[] {
  if (element.name !== "local") return [];
  const nested = element.children.flatMap(({ text }) => text.split(/\s+/));
  return [attributeOf(element, "name") ?? [], nested].flat();
}

function treatmentIn(root: Element): Treatment {
  return remembered(treatments, root, () => {
    const elements = elementsIn([root]);
    const booleans = new Set<string>();
    for (const element of elements) {
      const testsTruth = element.name === "istrue" || element.name === "isfalse";
      for (const { name, value } of element.attributes)
        if (testsTruth || name === "if" || name === "unless") booleans.add(value);
    }
    return { locals: new Set(elements.flatMap(localsDeclaredBy)), scopes: new Map(), booleans };
  });
}

/** A `<local>` holds from where it stands to the end of the element around it. */
function elementsUnderLocal(name: string, { children }: Element): Element[] {
  const declared = children.findIndex((child) => localsDeclaredBy(child).includes(name));
  const start = declared < 0 ? children.length : declared;
  const inEarlier = children.slice(0, start).flatMap((child) => elementsUnderLocal(name, child));
  return [...inEarlier, ...elementsIn(children.slice(start))];
}

/** Whether a `<local>` hides the name there from all that is set outside. */
export function isLocalAt(name: string, { place, caller }: Where, buildFiles: readonly Element[]): boolean {
  return buildFiles.some((root) => {
    const { locals, scopes } = treatmentIn(root);
    if (!locals.has(name)) return false;
    const scope = remembered(scopes, name, () => new Set(elementsUnderLocal(name, root).map(placeKey)));
    return [place, caller].some((each) => each && scope.has(placeKey(each)));
  });
}

/** The `-D` that sets a name. */
export function defineFor(name: string, buildFiles: readonly Element[]): string {
  // An unset name counts as false, and so does nearly any value.
  const isBoolean = buildFiles.some((root) => treatmentIn(root).booleans.has(`\${${name}}`));
  return `-D${asWord(name)}=${isBoolean ? "true" : "…"}`;
}
