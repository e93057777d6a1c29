import { WARNING_RULES } from "../diagnostics/rules.ts";
import type { OptionTable, Schema } from "./options.ts";
import { BUILD_OPTIONS, OUTPUT_OPTIONS, SCALAR, TEXT } from "./options.ts";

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

const SEVERITY: Schema = { ...TEXT, enum: ["off", "warn", "error"] };

/** Both what editors are given and what the file is checked against. */
export const CONFIG_SCHEMA: Schema = object({
  $schema: { description: "For editors", ...TEXT },
  ...schemasIn(BUILD_OPTIONS),
  outputs: { description: "The snapshots to write (default .env)", type: "array", items: OUTPUT },
  rules: {
    description: "The severity of each warning",
    ...object(Object.fromEntries(WARNING_RULES.map((rule) => [rule, SEVERITY]))),
  },
  require: REQUIRE,
});
