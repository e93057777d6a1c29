import { pointAtReference, type TextUse } from "../ant/uses/mention.ts";
import type { UseIndex } from "../ant/uses/use-index.ts";
import { placeKey } from "../diagnostics/position.ts";
import { type Location, locate, type View } from "../diagnostics/problem.ts";

export interface UseSummary extends Location {
  /** `name` is for a property set, a script or a third-party task that is given the name, and may read it. */
  how: "reference" | "test" | "name";
  /** The step. Missing for an entry of a property file. */
  by?: string;
  /** The property whose value holds it. */
  property?: string;
  target?: string;
  macro?: string;
}

const HOW: Record<TextUse["kind"], UseSummary["how"]> = {
  needed: "reference",
  optional: "reference",
  indirect: "reference",
  tested: "test",
  named: "name",
};

/** The steps and values that use a name, each once. */
export function usedBy(name: string, { uses }: UseIndex, view: View): UseSummary[] {
  const distinct = new Map(uses.get(name).map((use) => [placeKey(use.place), use]));
  return [...distinct.values()].map((use) => {
    const { kind, site, property, place } = use;
    const by = site && place.source.syntax === "xml" ? `<${site.step.qualifiedName}>` : undefined;
    return {
      how: HOW[kind],
      by,
      property,
      target: site?.target,
      macro: site?.macro,
      ...locate(pointAtReference(use), view),
    };
  });
}
