// Every option that more than one front end has. The flags, the keys of antenv.json and the library's options are all
// made from these tables, and their values are checked against the same schemas.

import { UsageError } from "../diagnostics/diagnostic.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import { FORMAT_NAMES } from "../snapshot/formats/table.ts";
import { encodingNamed } from "../syntax/decode.ts";

/** The part of JSON Schema that the options need. */
export interface Schema {
  description?: string;
  type: string | string[];
  enum?: readonly string[];
  pattern?: string;
  minItems?: number;
  items?: Schema;
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | false;
  required?: string[];
  /** A test for text that no pattern can express. Editors do not get it. */
  accepts?(text: string): boolean;
  /** What to say when `pattern` or `accepts` fails. */
  remedy?: string;
}

export interface OptionSpec {
  flag: string;
  alias?: string;
  /** What stands for the value in the help. */
  hint?: string;
  schema: Schema;
}

export type OptionTable = Record<string, OptionSpec>;

export const TEXT: Schema = { type: "string" };
export const LIST: Schema = { type: "array", items: TEXT };
export const SCALAR: Schema = { type: ["string", "number", "boolean"] };
const VARIABLE: Schema = {
  ...TEXT,
  pattern: "^[A-Za-z_][A-Za-z0-9_]*$",
  remedy: "A variable name has only letters, digits and _, and does not start with a digit.",
};
const PREFIX: Schema = { ...VARIABLE, pattern: "^([A-Za-z_][A-Za-z0-9_]*)?$" };
const MODE: Schema = { ...TEXT, pattern: "^0?[0-7]{3}$", remedy: "Give it in octal, as in 0644." };
const ENCODING: Schema = {
  ...TEXT,
  accepts: (name) => name === "auto" || encodingNamed(name) !== undefined,
  remedy: "That encoding is not known. Use auto, utf-8, iso-8859-1, windows-1252, shift_jis or the like.",
};

const mapOf = (values: Schema): Schema => ({ type: "object", additionalProperties: values });

function option(flag: string, hint: string, schema: Schema, description: string, alias?: string): OptionSpec {
  return { flag, hint, alias, schema: { description, ...schema } };
}

const onOrOff = (flag: string, description: string): OptionSpec => option(flag, "", { type: "boolean" }, description);

export const BUILD_OPTIONS = {
  sources: option(
    "file",
    "FILE",
    { ...LIST, minItems: 1 },
    "Build and property files, in order (default build.xml)",
    "f",
  ),
  defines: option("define", "name=value", mapOf(SCALAR), "Properties that win over the build, as in -Dname=value", "D"),
  propertyFiles: option("propertyfile", "FILE", LIST, "Files that win over the build, as with Ant's -propertyfile"),
  targets: option("target", "NAME", LIST, "Targets to evaluate after the top level, with their dependencies"),
  encoding: option("encoding", "NAME", ENCODING, "Of property files (default auto; iso-8859-1 is Ant's reading)"),
  lib: option("lib", "PATH", LIST, "Folders and jars for <property resource>"),
  offline: onOrOff("offline", "Take URLs from the cache only"),
  ignoreFail: onOrOff("ignore-fail", "Make a <fail> that fires a warning"),
  ignoreMissing: onOrOff("ignore-missing", "Make a missing import, file or folder a warning"),
  strict: onOrOff("strict", "Fail on warnings"),
} satisfies OptionTable;

/** What only the user can say, and no file in a repository. */
export const PERSONAL_OPTIONS = {
  allowExec: option("allow-exec", "PROGRAM", LIST, "Programs that <exec> may run, to learn their output"),
  config: option("config", "FILE", TEXT, "Settings file (default antenv.json, here or above)"),
  profile: option("profile", "NAME", TEXT, "A profile of antenv.json (default $ANTENV_PROFILE, or the first)"),
  module: option("module", "FOLDER", TEXT, "Only this module of antenv.json; repeatable"),
} satisfies OptionTable;

export const SELECTION_OPTIONS = {
  include: option("include", "GLOB", LIST, "Only the properties whose names match"),
  exclude: option("exclude", "GLOB", LIST, "Leave out the properties whose names match"),
  all: onOrOff("all", "Also built-ins and the environment"),
} satisfies OptionTable;

export const NAMING_OPTIONS = {
  stripPrefix: option("strip-prefix", "TEXT", TEXT, "Text to take off the front of each name that has it"),
  prefix: option("prefix", "TEXT", PREFIX, "Text before each variable name, as in VITE_"),
  rename: option("rename", "name=VARIABLE", mapOf(VARIABLE), "The variables of single properties"),
} satisfies OptionTable;

export const RENDER_OPTIONS = {
  format: option("format", "NAME", { ...TEXT, enum: FORMAT_NAMES }, "By default from the extension, else env"),
  ...SELECTION_OPTIONS,
  ...NAMING_OPTIONS,
} satisfies OptionTable;

export const OUTPUT_OPTIONS = {
  ...RENDER_OPTIONS,
  mode: option("mode", "OCTAL", MODE, "Mode of a new file (default 0600)"),
  portable: onOrOff("portable", "Leave out all that differs between machines, for a committed snapshot"),
  inPlace: onOrOff("in-place", "Keep the inode, for single-file bind mounts"),
} satisfies OptionTable;

/** The remedy, if the schema does not allow this text. */
export function remedyForText(schema: Schema, text: string): string | undefined {
  if (schema.enum && !schema.enum.includes(text))
    return didYouMean(text, schema.enum, `Use one of: ${schema.enum.join(", ")}.`);
  const fits = new RegExp(schema.pattern ?? "").test(text) && (schema.accepts?.(text) ?? true);
  return fits ? undefined : schema.remedy;
}

/** Throws a usage error for the first text in a flag's or a library option's value that its schema does not allow. */
export function checkOptionValue(name: string, schema: Schema, value: unknown): void {
  const inner = schema.items ?? schema.additionalProperties;
  for (const text of inner ? Object.values(value ?? {}) : [value]) {
    const remedy = typeof text === "string" && remedyForText(inner || schema, text);
    if (remedy) throw new UsageError(`${name} cannot be "${text}"`, remedy);
  }
}
