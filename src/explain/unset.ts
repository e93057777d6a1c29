import { pointAtReference } from "../ant/uses/mention.ts";
import { useIndexFor } from "../ant/uses/use-index.ts";
import { listed, plural, Refusal } from "../diagnostics/diagnostic.ts";
import { nearNames } from "../diagnostics/suggest.ts";
import type { Outcome } from "../pipeline/outcome.ts";
import { variableName } from "../snapshot/variables.ts";

/** The refusal for a name that nothing set, with the likeliest reason. */
export function notSet(name: string, { resolution, causes }: Outcome): Refusal {
  const { properties, missingSource } = resolution;
  const names = [...properties.keys()];
  const related = names.filter(
    (each) => variableName(each) === name || each.startsWith(`${name}.`) || each.endsWith(`.${name}`),
  );
  const near = [...new Set([...nearNames(name, names), ...related])].map((each) => `"${each}"`);
  const cause = causes.forUnset(name);
  const reason = cause?.reason ?? (missingSource && `${missingSource.reason}, which may have set it`);
  const remedies = [cause?.remedy, near.length > 0 && `Did you mean ${listed(near, 4)}?`].filter(Boolean);
  const remedy = remedies.join(" ") || "Run antenv explain to see every property.";
  return new Refusal("unset", `"${name}" is not set${reason ? `, because ${reason}` : ""}`, remedy, { property: name });
}

const MOST_USES = 10;

/** Adds the places that use the name, which matter most when nothing sets it. */
export function withUses(refusal: Refusal, name: string, { resolution, files }: Outcome): Refusal {
  const uses = useIndexFor(resolution, files).uses.get(name);
  const notes = uses.slice(0, MOST_USES).map((use) => ({ place: pointAtReference(use), text: "it is used here" }));
  const rest = uses.length > MOST_USES ? [{ text: `It has ${plural(uses.length - MOST_USES, "more use")}.` }] : [];
  refusal.diagnostic.notes = [...notes, ...rest];
  return refusal;
}
