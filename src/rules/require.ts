import { hasSecretName, unresolvedNames } from "../ant/project/provenance.ts";
import type { Write } from "../ant/properties/write.ts";
import { remembered } from "../common/collections.ts";
import { asWord } from "../common/shell-words.ts";
import type { Requirement } from "../config/file.ts";
import { error } from "../diagnostics/diagnostic.ts";
import { didYouMean, MOST_SUGGESTIONS } from "../diagnostics/suggest.ts";
import { matchesWhole } from "../system/whole-match.ts";
import { oncePerRun, type Rule, type RuleInput } from "./rule.ts";

const TYPES: Record<NonNullable<Requirement["type"]>, [description: string, fits: (value: string) => boolean]> = {
  integer: ["a whole number", (value) => /^[-+]?\d+$/.test(value)],
  boolean: ["true, false, yes, no, on or off", (value) => /^(true|false|yes|no|on|off)$/i.test(value)],
  port: ["a port from 1 to 65535", (value) => /^\d+$/.test(value) && Number(value) >= 1 && Number(value) <= 65_535],
  // "localhost:8080" parses as a URL with the scheme "localhost", which nobody means.
  url: [
    "a URL with a scheme",
    (value) =>
      /^([a-z][a-z0-9+.-]*:)+(\/\/[^\s/]|(?<=file:)\/|(?<=^(jdbc:\w+|mailto|urn):))\S*$/i.test(value) &&
      URL.canParse(value),
  ],
};

/** Builds share their requirements, so a run tries each pattern on each value once. */
const verdictsIn = oncePerRun(() => new Map<string, boolean | undefined>());

function fitsPattern({ pattern }: Requirement, value: string, peers: RuleInput["peers"]): boolean | undefined {
  if (pattern === undefined) return true;
  return remembered(verdictsIn({ peers }), JSON.stringify([pattern, value]), () => matchesWhole(pattern, value));
}

function unmet({ type, values }: Requirement, write: Write, value: string): string | undefined {
  if (unresolvedNames(write.uses, value).size > 0) return "free of unresolved references";
  if (type && !TYPES[type][1](value)) return TYPES[type][0];
  return values && !values.includes(value) ? `one of ${values.join(", ")}` : undefined;
}

export const requireRule: Rule = function* ({ resolution, build, causes, peers }) {
  let unsetCount = 0;
  for (const requirement of resolution.isComplete ? build.require : []) {
    const { name, place } = requirement;
    const write = resolution.properties.get(name);
    if (!write) {
      const names = unsetCount++ < MOST_SUGGESTIONS ? resolution.properties.keys() : [];
      const remedy =
        causes.forUnset(name)?.remedy ?? didYouMean(name, names, `Set it in the build, or pass -D${asWord(name)}=….`);
      yield error("require", `"${name}" is required, but is not set`, remedy, { place, property: name });
      continue;
    }
    const { value } = write;
    const details = {
      place: write.place ?? place,
      notes: write.place && [{ place, text: "it is required here" }],
      property: name,
    };
    if (typeof value !== "string") {
      yield error("require", `"${name}" is required, but is unknown, as ${value.reason}`, value.remedy, details);
      continue;
    }
    const lacking = unmet(requirement, write, value);
    const fits = lacking === undefined && fitsPattern(requirement, value, peers);
    if (fits === undefined) {
      const message = `the pattern for "${name}" backtracks too much, so it and later requirements are not checked`;
      const remedy = "Rewrite it without a repeat inside a repeat, such as (a+)+.";
      yield error("require", message, remedy, { place, property: name });
      return;
    }
    const wanted = lacking ?? `a match for ${requirement.pattern}`;
    const shown = hasSecretName(write, resolution.request) ? "" : `, but is "${value.length > 200 ? "…" : value}"`;
    if (!fits) yield error("require", `"${name}" must be ${wanted}${shown}`, "Correct the value.", details);
  }
};
