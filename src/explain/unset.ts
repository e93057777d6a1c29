import type { Resolution } from "../ant/project/resolution.ts";
import { targetSetting } from "../ant/project/target-hints.ts";
import { listed, Refusal } from "../diagnostics/diagnostic.ts";
import { nearNames } from "../diagnostics/suggest.ts";
import { variableName } from "../snapshot/variables.ts";

/** The refusal for a name that nothing set, with the likeliest reason. */
export function notSet(name: string, { properties, targets }: Resolution, evaluated: string[]): Refusal {
  const names = [...properties.keys()];
  const related = names.filter(
    (each) => variableName(each) === name || each.startsWith(`${name}.`) || each.endsWith(`.${name}`),
  );
  const near = [...new Set([...nearNames(name, names), ...related])].map((each) => `"${each}"`);
  const target = targetSetting(name, targets);
  const remedies = [
    target !== undefined && !evaluated.includes(target) && `The target "${target}" can set it: try --target ${target}.`,
    near.length > 0 && `Did you mean ${listed(near, 4)}?`,
  ].filter(Boolean);
  return new Refusal(
    "unset",
    `"${name}" is not set`,
    remedies.join(" ") || "Run antenv explain to see every property.",
    { property: name },
  );
}
