import type { Resolution } from "../ant/project/resolution.ts";
import { targetSetting } from "../ant/project/target-hints.ts";
import type { Use, Write } from "../ant/properties/write.ts";
import { type Diagnostic, type Place, warning } from "../diagnostics/diagnostic.ts";
import { nearNames } from "../diagnostics/suggest.ts";
import type { Rule } from "./rule.ts";

/** Looking for a near name costs a pass over all names, so only the first findings get one. */
const MOST_NAMES_COMPARED = 100_000;

/** Narrows a place to the reference itself, where that is written nearby. */
function pointAt(place: Place | undefined, name: string): Place | undefined {
  const nearby = place?.source.text
    .slice(place.offset, place.offset + 2000)
    .split(place.source.syntax === "xml" ? "/>" : /(?<!\\\r?)\n/)[0];
  const index = nearby?.indexOf(`\${${name}}`) ?? -1;
  return place && index >= 0 ? { source: place.source, offset: place.offset + index } : place;
}

function hintFor(
  name: string,
  holder: string | undefined,
  { properties, targets, hostPrefixes }: Resolution,
): string | undefined {
  const prefix = hostPrefixes.find((each) => name.startsWith(each));
  if (prefix)
    return `Set ${name.slice(prefix.length)} in the environment, or give "${name}" a default above its first use.`;
  const near = nearNames(name, properties.keys()).find((each) => each !== holder);
  if (near) return `Did you mean "${near}"?`;
  if (name.startsWith("env.")) return 'Add <property environment="env"/> above it.';
  const target = targetSetting(name, targets);
  return target && `The target "${target}" sets it, but too late or not in this run; set it above its first use.`;
}

/** One finding for a reference that stayed as text in `what`. */
function finding(
  name: string,
  what: string,
  from: { place: Place | undefined; property?: string },
  resolution: Resolution,
  hint: () => string | undefined,
): Diagnostic {
  const details = { ...from, place: pointAt(from.place, name) };
  if (name.includes("${")) {
    const remedy = "Use a <macrodef> with ${@{name}}, or ant-contrib's <propertycopy>.";
    return warning(
      "nested-reference",
      `Ant does not expand a reference inside a reference, so ${what} keeps the text`,
      remedy,
      details,
    );
  }
  const later = resolution.properties.get(name);
  if (
    later &&
    later.name !== from.property &&
    later.step.place !== resolution.properties.get(from.property ?? "")?.step.place
  ) {
    const notes = [{ place: later.place, text: `"${name}" is set here` }];
    return warning(
      "late-definition",
      `"${name}" is used before it is set, so ${what} keeps the text \${${name}}`,
      "Move the definition above its first use.",
      { ...details, notes },
    );
  }
  const remedy = hint() ?? `Set it above its first use, or pass -D${name}=…; write $\${ if the text is meant.`;
  return warning(
    "unresolved-reference",
    `"${name}" is not set, so ${what} keeps the text \${${name}}`,
    remedy,
    details,
  );
}

/** The references that nothing answered, and that so stayed in `text`. */
export const unresolvedNames = (uses: readonly Use[], text: string): Set<string> =>
  new Set(
    uses.filter(({ name, write, tested }) => !write && !tested && text.includes(`\${${name}}`)).map(({ name }) => name),
  );

const holdsReference = ({ value }: Write): boolean => typeof value === "string" && value.includes("${");

/** Reports each `${name}` that reaches an output once, at the write that brought it in. */
export const unresolvedReferences: Rule = function* ({ resolution, exported }) {
  const reached = new Set(exported.filter((write) => write.uses.length > 0 && holdsReference(write)));
  let hints = 0;
  const hint = (name: string, holder?: string) => () =>
    hints++ * resolution.properties.size < MOST_NAMES_COMPARED ? hintFor(name, holder, resolution) : undefined;
  for (const write of reached) {
    for (const use of write.uses) if (use.write && holdsReference(use.write)) reached.add(use.write);
    for (const name of unresolvedNames(write.uses, write.value as string)) {
      yield finding(
        name,
        `"${write.name}"`,
        { place: write.place, property: write.name },
        resolution,
        hint(name, write.name),
      );
    }
  }
  // A file name with an unset reference is how a file is made optional, so only a late definition is a fault.
  for (const { path, place, uses } of resolution.chain) {
    for (const name of unresolvedNames(uses, path)) {
      if (resolution.properties.has(name) || name.includes("${"))
        yield finding(name, "the name of this file", { place, property: `\${${name}}` }, resolution, hint(name));
    }
  }
};
