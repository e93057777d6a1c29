import { unresolvedNames } from "../ant/project/provenance.ts";
import type { Resolution } from "../ant/project/resolution.ts";
import type { Write } from "../ant/properties/write.ts";
import { pointAtReference } from "../ant/uses/mention.ts";
import { type Details, type Diagnostic, isError, warning } from "../diagnostics/diagnostic.ts";
import { MOST_SUGGESTIONS, nearNames } from "../diagnostics/suggest.ts";
import type { Where } from "./causes/passing.ts";
import type { Rule, RuleInput } from "./rule.ts";

/** A remedy for a name whose absence nothing else explains. */
function guessRemedy(name: string, holder: string | undefined, { resolution }: RuleInput): string | undefined {
  const near = nearNames(name, resolution.properties.keys()).find((each) => each !== holder);
  if (near) return `Did you mean "${near}"?`;
  return name.startsWith("env.") ? 'Add <property environment="env"/> above it.' : undefined;
}

const plainRemedy = (define: string): string =>
  `Set it above its first use, or pass ${define}; write $\${ if the text is meant.`;

/** The write of a name that a step found unset. Behind a `<local>`, it may have been there all along. */
function lateWrite(name: string, where: Where, { resolution, causes }: RuleInput): Write | undefined {
  const write = resolution.properties.get(name);
  return write && !causes.isLocal(name, where) ? write : undefined;
}

type Holder = Pick<Details, "place" | "property"> & { step: Where };

/** One finding for a reference that stayed as text in `what`. */
function finding(name: string, what: string, from: Holder, input: RuleInput, mayGuess: boolean): Diagnostic {
  const { resolution, causes } = input;
  const { place, property, step } = from;
  const details = { place: place && pointAtReference({ place, name }), property, cause: name };
  if (name.includes("${")) {
    const remedy = "Use a <macrodef> with ${@{name}}, or ant-contrib's <propertycopy>.";
    return warning(
      "nested-reference",
      `Ant does not expand a reference inside a reference, so ${what} keeps the text`,
      remedy,
      details,
    );
  }
  const later = lateWrite(name, step, input);
  if (later && later.name !== property && later.step.place !== resolution.properties.get(property ?? "")?.step.place) {
    const notes = [{ place: later.place, text: `"${name}" is set here` }];
    return warning(
      "late-definition",
      `"${name}" is used before it is set, so ${what} keeps the text \${${name}}`,
      "Move the definition above its first use.",
      { ...details, notes },
    );
  }
  const message = `"${name}" is not set, so ${what} keeps the text \${${name}}`;
  const cause = causes.forUnset(name, step);
  if (cause) {
    const { reason, remedy, isMachineSpecific } = cause;
    return warning("unresolved-reference", `${message}: ${reason}`, remedy, { ...details, isMachineSpecific });
  }
  const guess = mayGuess ? guessRemedy(name, property, input) : undefined;
  return warning("unresolved-reference", message, guess ?? causes.howToSet(name, step, plainRemedy), details);
}

const holdsReference = ({ value }: Write): boolean => typeof value === "string" && value.includes("${");

/** The names that a file would have set, had an error not stopped its loading. That error is the cause to fix. */
function namesLostToErrors({ diagnostics, propertyFiles, properties }: Resolution): Set<string> {
  const faulty = new Set(diagnostics.filter(isError).map(({ place }) => place?.source));
  const files = propertyFiles.filter(({ source }) => faulty.has(source));
  const names = files.flatMap(({ entries }) => entries.map(({ name }) => name));
  return new Set(names.filter((name) => !properties.has(name)));
}

/** Reports each `${name}` that reaches an output once, at the write that brought it in. */
export const unresolvedReferences: Rule = function* (input) {
  const { resolution, exported } = input;
  const reached = new Set(exported.filter((write) => write.uses.length > 0 && holdsReference(write)));
  const lost = namesLostToErrors(resolution);
  let count = 0;
  for (const write of reached) {
    for (const use of write.uses) if (use.write && holdsReference(use.write)) reached.add(use.write);
    for (const name of unresolvedNames(write.uses, write.value as string)) {
      if (lost.has(name)) continue;
      const from = { place: write.place, property: write.name, step: write.step };
      yield finding(name, `"${write.name}"`, from, input, count++ < MOST_SUGGESTIONS);
    }
  }
  // A file name with an unset reference is how a file is made optional, so only a late definition is a fault.
  for (const { path, place, uses } of resolution.chain) {
    for (const name of unresolvedNames(uses, path)) {
      const from = { place, property: `\${${name}}`, step: { place } };
      if (lateWrite(name, from.step, input) || name.includes("${"))
        yield finding(name, "the name of this file", from, input, false);
    }
  }
};
