import { WARNING_RULES } from "../diagnostics/rules.ts";
import { FORMAT_NAMES } from "../snapshot/formats/table.ts";
import { VARIABLE_NAME } from "../snapshot/output.ts";

/** The part of JSON Schema that `antenv.json` needs. */
export interface Schema {
  description?: string;
  type?: string | string[];
  enum?: readonly string[];
  pattern?: string;
  minItems?: number;
  items?: Schema;
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | false;
  required?: string[];
}

export const VALUE_TYPES = ["integer", "boolean", "port", "url"] as const;

const text = (description: string): Schema => ({ description, type: "string" });
const flag = (description: string): Schema => ({ description, type: "boolean" });
const list = (description: string): Schema => ({ description, type: "array", items: { type: "string" } });
const object = (properties: Record<string, Schema>): Schema => ({
  type: "object",
  properties,
  additionalProperties: false,
});
const scalar: Schema = { type: ["string", "number", "boolean"] };
const variable: Schema = { type: "string", pattern: VARIABLE_NAME.source };

const output: Schema = {
  ...object({
    path: text("The file to write. It must lie inside the git work tree, or this file's folder where there is none."),
    format: {
      description: "By default from the extension (.json, .properties, .sh), else env.",
      type: "string",
      enum: FORMAT_NAMES,
    },
    include: list("Export only the properties that match one of these globs."),
    exclude: list("Leave out the properties that match one of these globs."),
    all: flag("Also export built-ins and the environment."),
    prefix: {
      description: "Text before each variable name, as in VITE_.",
      type: "string",
      pattern: "^([A-Za-z_][A-Za-z0-9_]*)?$",
    },
    rename: { description: "Variable names, by property name.", type: "object", additionalProperties: variable },
    mode: { description: 'The mode of a new file, in octal, as in "0644".', type: "string", pattern: "^0?[0-7]{3}$" },
    inPlace: flag("Keep the file's inode, for single-file bind mounts."),
  }),
  required: ["path"],
};

const requirement: Schema = {
  ...object({
    type: { type: "string", enum: VALUE_TYPES },
    values: { description: "The allowed values.", type: "array", items: scalar, minItems: 1 },
    pattern: text("A JavaScript regular expression that the whole value must match."),
  }),
  type: ["object", "boolean"],
};

/** Both what editors are given and what the file is checked against. */
export const CONFIG_SCHEMA: Schema = object({
  $schema: text("For editors."),
  sources: {
    ...list("Build files and property files, loaded in order. Paths are relative to this file."),
    minItems: 1,
  },
  defines: {
    description: "Properties that win over the build, as with -D.",
    type: "object",
    additionalProperties: scalar,
  },
  propertyFiles: list("Files that win over the build, as with -propertyfile."),
  targets: list("Targets to evaluate after the top level."),
  encoding: text('The encoding of property files. By default "auto".'),
  lib: list("Folders and jars for <property resource>."),
  offline: flag("Take URLs from the cache only."),
  ignoreFail: flag("A <fail> that fires becomes a warning."),
  strict: flag("Every warning is an error."),
  outputs: {
    description: "The snapshots to write. By default one .env beside this file.",
    type: "array",
    items: output,
  },
  rules: {
    description: "The severity of each warning.",
    ...object(
      Object.fromEntries(WARNING_RULES.map((rule) => [rule, { type: "string", enum: ["off", "warn", "error"] }])),
    ),
  },
  require: {
    description: "Properties that must be set and known: a list of names, or an object with what each value must be.",
    type: ["object", "array"],
    items: { type: "string" },
    additionalProperties: requirement,
  },
});
