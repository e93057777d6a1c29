import { Refusal } from "../diagnostics/diagnostic.ts";
import { WARNING_RULES } from "../diagnostics/rules.ts";
import type { JsonNode } from "../syntax/json.ts";
import { tryCall } from "../system/system-errors.ts";
import { LIST, type OptionTable, type Schema, TEXT } from "./option.ts";
import { BUILD_OPTIONS, OUTPUT_OPTIONS, PROFILE_OPTIONS, SCALAR, VARIABLE_OPTIONS } from "./options.ts";
import { converting, membersOf } from "./validate.ts";

export const VALUE_TYPES = ["integer", "boolean", "port", "url"] as const;

const object = (properties: Record<string, Schema>): Schema => ({
  type: "object",
  properties,
  additionalProperties: false,
});

function schemasIn(table: OptionTable): Record<string, Schema> {
  return Object.fromEntries(Object.entries(table).map(([key, { schema }]) => [key, schema]));
}

const OUTPUT: Schema = {
  ...object({
    path: { description: "The file to write, inside the git work tree, or else inside this file's folder", ...TEXT },
    profile: { description: "The profile that this output always follows", ...TEXT },
    ...schemasIn(OUTPUT_OPTIONS),
  }),
  required: ["path"],
};

const REQUIREMENT = object({
  type: { ...TEXT, enum: VALUE_TYPES },
  values: { description: "The allowed values", type: "array", items: SCALAR, minItems: 1 },
  pattern: {
    description: "A JavaScript regular expression that the whole value must match",
    ...TEXT,
    accepts: (pattern) => tryCall(() => new RegExp(pattern)) !== undefined,
    remedy: "That is not a valid regular expression. Correct it; in JSON each backslash is doubled.",
  },
});

function requirementsIn(plain: Record<string, object>, node: JsonNode): object[] {
  if (Array.isArray(node.value)) return node.value.map((place) => ({ name: place.value, place }));
  const wanted = [...membersOf(node)].filter(([, { value }]) => value !== false);
  return wanted.map(([name, place]) => ({ name, place, ...plain[name] }));
}

const REQUIRE: Schema = {
  description: "Properties that must be set and known: a list of names, or an object with what each value must be",
  type: ["object", "array"],
  items: TEXT,
  additionalProperties: { ...REQUIREMENT, type: ["object", "boolean"] },
};

/** The name becomes part of a file's name, through {profile}. */
export const isProfileName = (name: string): boolean => /^[\p{L}\p{N}_][\p{L}\p{N}_.-]*$/u.test(name);

/** In the file's order, which an object would lose for a name such as 2024. */
function profilesIn(plain: Record<string, object>, node: JsonNode): Map<string, unknown> {
  for (const [name, place] of membersOf(node)) {
    const remedy = "Use letters, digits, _, . and -.";
    if (!isProfileName(name))
      throw new Refusal("config", `"${name}" cannot be the name of a profile`, remedy, { place });
  }
  return new Map([...membersOf(node).keys()].map((name) => [name, plain[name]]));
}

const PROFILES: Schema = {
  description: "The stages, by name. The first is the default",
  type: "object",
  additionalProperties: object({ ...schemasIn(PROFILE_OPTIONS), require: converting(REQUIRE, requirementsIn) }),
};

const SEVERITY: Schema = { ...TEXT, enum: ["off", "warn", "error"] };

const IGNORE: Schema = {
  ...object({
    rule: { ...TEXT, enum: WARNING_RULES },
    property: { description: "A glob for the property that the warning is about", ...TEXT },
    file: { description: "A glob for the file that it stands in, from this file's folder", ...TEXT },
  }),
  required: ["rule"],
};

const withPlace = (plain: object, place: JsonNode): object => ({ ...plain, place });

/** Both what editors are given and what the file is checked against. */
export const CONFIG_SCHEMA: Schema = object({
  $schema: { description: "For editors", ...TEXT },
  ...schemasIn(BUILD_OPTIONS),
  modules: { description: "Globs for the folders that each hold a build; . is this file's own", ...LIST, minItems: 1 },
  inherit: { description: "Start each module from the properties of the build in this folder", type: "boolean" },
  profiles: converting(PROFILES, profilesIn),
  run: {
    description: "The variables that antenv run sets",
    ...object(schemasIn(VARIABLE_OPTIONS)),
  },
  secrets: { description: "Globs for the names that are secret, beside those that look it", ...LIST },
  outputs: { description: "The snapshots to write (default .env)", type: "array", items: OUTPUT },
  rules: {
    description: "The severity of each warning",
    ...object(Object.fromEntries(WARNING_RULES.map((rule) => [rule, SEVERITY]))),
  },
  ignore: { description: "Single warnings that are accepted", type: "array", items: converting(IGNORE, withPlace) },
  require: converting(REQUIRE, requirementsIn),
});
