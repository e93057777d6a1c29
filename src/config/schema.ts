import { WARNING_RULES } from "../diagnostics/rules.ts";
import { LIST, type OptionTable, type Schema, TEXT } from "./option.ts";
import { BUILD_OPTIONS, OUTPUT_OPTIONS, PROFILE_OPTIONS, SCALAR, VARIABLE_OPTIONS } from "./options.ts";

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
  pattern: { description: "A JavaScript regular expression that the whole value must match", ...TEXT },
});

const REQUIRE: Schema = {
  description: "Properties that must be set and known: a list of names, or an object with what each value must be",
  type: ["object", "array"],
  items: TEXT,
  additionalProperties: { ...REQUIREMENT, type: ["object", "boolean"] },
};

const PROFILE = object({ ...schemasIn(PROFILE_OPTIONS), require: REQUIRE });

const SEVERITY: Schema = { ...TEXT, enum: ["off", "warn", "error"] };

const IGNORE: Schema = {
  ...object({
    rule: { ...TEXT, enum: WARNING_RULES },
    property: { description: "A glob for the property that the warning is about", ...TEXT },
    file: { description: "A glob for the file that it stands in, from this file's folder", ...TEXT },
  }),
  required: ["rule"],
};

/** Both what editors are given and what the file is checked against. */
export const CONFIG_SCHEMA: Schema = object({
  $schema: { description: "For editors", ...TEXT },
  ...schemasIn(BUILD_OPTIONS),
  modules: { description: "Globs for the folders that each hold a build; . is this file's own", ...LIST, minItems: 1 },
  inherit: { description: "Start each module from the properties of the build in this folder", type: "boolean" },
  profiles: {
    description: "The stages, by name. The first is the default",
    type: "object",
    additionalProperties: PROFILE,
  },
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
  ignore: { description: "Single warnings that are accepted", type: "array", items: IGNORE },
  require: REQUIRE,
});
