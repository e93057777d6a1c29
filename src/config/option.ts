// What an option is. Its row says how it is spelled, checked and merged, and the types of its values follow from that.

import { UsageError } from "../diagnostics/diagnostic.ts";
import { didYouMean } from "../diagnostics/suggest.ts";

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

export interface Option<Given = unknown, Value = unknown> {
  flag: string;
  alias?: string;
  /** What stands for the value in the help. */
  hint?: string;
  schema: Schema;
  /** Whether it is a path or a list of them, which start from the working folder or from the file that has them. */
  holdsPaths?: boolean;
  /** Its value, from all that was given for it, the weakest first. */
  merge(given: Given[]): Value;
}

export type OptionTable = Record<string, Option>;

/** What a user may give for the options of a table. */
export type Given<Table extends OptionTable> = {
  [Key in keyof Table]?: Parameters<Table[Key]["merge"]>[0][number];
};

/** What they come to, with the defaults filled in. */
export type Merged<Table extends OptionTable> = { [Key in keyof Table]: ReturnType<Table[Key]["merge"]> };

export const TEXT: Schema = { type: "string" };
export const LIST: Schema = { type: "array", items: TEXT };

export function toggle(flag: string, description: string): Option<boolean, boolean> {
  return { flag, schema: { description, type: "boolean" }, merge: (given) => given.at(-1) ?? false };
}

export function text<Text extends string = string>(
  flag: string,
  hint: string,
  description: string,
  schema = TEXT,
): Option<Text, Text | undefined> {
  return { flag, hint, schema: { description, ...schema }, merge: (given) => given.at(-1) };
}

export function list(flag: string, hint: string, description: string, schema = LIST): Option<string[], string[]> {
  return { flag, hint, schema: { description, ...schema }, merge: (given) => given.at(-1) ?? [] };
}

/** Unlike the others, a stronger map adds to a weaker one. */
export function pairs(
  flag: string,
  hint: string,
  description: string,
  values: Schema,
): Option<Record<string, string>, ReadonlyMap<string, string>> {
  const schema = { description, type: "object", additionalProperties: values };
  return { flag, hint, schema, merge: (given) => new Map(given.flatMap((each) => Object.entries(each))) };
}

export function withDefault<Value>(
  option: Option<Value, Value | undefined>,
  fallback: NoInfer<Value>,
): Option<Value, Value> {
  return { ...option, merge: (given) => option.merge(given) ?? fallback };
}

/** The values of a table's options. Of the layers, the weakest comes first. */
export function merge<Table extends OptionTable>(table: Table, ...layers: (Given<Table> | undefined)[]): Merged<Table> {
  const givenFor = (key: string): unknown[] => layers.map((layer) => layer?.[key]).filter((each) => each !== undefined);
  const entries = Object.entries(table).map(([key, option]) => [key, option.merge(givenFor(key))]);
  return Object.fromEntries(entries);
}

/** Only what was given for a table's options, with each path put through `respell`. */
export function withPaths<Table extends OptionTable>(
  table: Table,
  given: Given<Table>,
  respell: (path: string) => string,
): Given<Table> {
  const entries = Object.entries(table).map(([key, { holdsPaths }]) => {
    const value = given[key];
    if (holdsPaths && typeof value === "string") return [key, respell(value)];
    return [key, holdsPaths && Array.isArray(value) ? value.map(respell) : value];
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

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
