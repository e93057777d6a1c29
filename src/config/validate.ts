import { Refusal } from "../diagnostics/diagnostic.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import type { JsonNode } from "../syntax/json.ts";
import { remedyForText, type Schema } from "./option.ts";

const COMMAND_LINE_ONLY = ["allowExec", "allow-exec", "force", "onChange", "on-change", "showSecrets"];

/** For each key, the words that people reach for, which no edit distance leads back from. */
const SYNONYMS = new Map([
  ["path", ["file", "out"]],
  ["sources", ["file", "files"]],
  ["outputs", ["out"]],
  ["values", ["enum", "oneOf", "allowed"]],
]);

function remedyForKey(key: string, keys: string[]): string {
  if (COMMAND_LINE_ONLY.includes(key)) return "A file in a repository cannot grant this; pass it on the command line.";
  const meant = keys.find((each) => SYNONYMS.get(each)?.includes(key));
  return meant ? `Did you mean "${meant}"?` : didYouMean(key, keys, `The keys are: ${keys.join(", ")}.`);
}

function typeOf({ value }: JsonNode): string {
  return Array.isArray(value) ? "array" : value === null ? "null" : typeof value;
}

export const membersOf = ({ value }: JsonNode): Map<string, JsonNode> => (value instanceof Map ? value : new Map());

type Converting = Schema & { convert?(plain: unknown, node: JsonNode): unknown };

/** For a key that needs more than its plain value, such as its place or the order of its members. */
export function converting<Plain>(schema: Schema, convert: (plain: Plain, node: JsonNode) => unknown): Converting {
  return { ...schema, convert };
}

/** Checks a node against a schema and returns its value. */
export function validated(node: JsonNode, schema: Converting, name: string): unknown {
  const plain = plainValue(node, schema, name);
  return schema.convert ? schema.convert(plain, node) : plain;
}

function plainValue(node: JsonNode, schema: Schema, name: string): unknown {
  const refuse = (message: string, remedy: string, place = node): never => {
    throw new Refusal("config", message, remedy, { place });
  };
  const { value } = node;
  const types = [schema.type].flat();
  if (!types.includes(typeOf(node))) {
    const example = {
      array: "Write it as a list: […].",
      string: "Put it in double quotes.",
      object: "Write it as { … }.",
    }[types[0] as string];
    refuse(
      `${name} must be of type ${types.join(" or ")}, not ${typeOf(node)}`,
      example ?? "Write true or false, without quotes.",
    );
  }
  if (typeof value === "string") {
    const remedy = remedyForText(schema, value);
    if (remedy) refuse(`${name} cannot be "${value}"`, remedy);
    if (value.includes("\0")) refuse(`${name} holds a NUL character`, "Delete it.");
  }
  if (Array.isArray(value)) {
    if (value.length < (schema.minItems ?? 0)) refuse(`${name} is empty`, "Add an item, or delete the key.");
    return value.map((item) => validated(item, schema.items as Schema, `each item of ${name}`));
  }
  // A number counts as it is written, so that the version 1.10 does not become 1.1.
  if (types.includes("number")) return node.written ?? value;
  if (!(value instanceof Map)) return value;
  const { properties = {}, additionalProperties } = schema;
  const members = [...value].map(([key, member]) => {
    const own = Object.hasOwn(properties, key) ? properties[key] : additionalProperties;
    if (own) return [key, validated(member, own, `"${key}"`)];
    return refuse(`"${key}" is not a key of ${name}`, remedyForKey(key, Object.keys(properties)), member);
  });
  for (const key of schema.required ?? []) if (!value.has(key)) refuse(`${name} needs the key "${key}"`, "Add it.");
  return Object.fromEntries(members);
}
