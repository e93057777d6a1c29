import { Refusal } from "../diagnostics/diagnostic.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import type { JsonNode } from "../syntax/json.ts";
import type { Schema } from "./schema.ts";

const COMMAND_LINE_ONLY = "A file in a repository cannot grant this; pass it on the command line.";

/** Keys that people reach for, which no edit distance leads back from. */
const MISTAKEN_KEYS = new Map<string, string>([
  ...["allowExec", "allow-exec", "force", "onChange", "on-change", "showSecrets"].map(
    (key) => [key, COMMAND_LINE_ONLY] as const,
  ),
  ...Object.entries({
    file: "sources",
    files: "sources",
    out: "outputs",
    enum: "values",
    oneOf: "values",
    allowed: "values",
  }).map(([key, meant]) => [key, `Did you mean "${meant}"?`] as const),
]);

function typeOf({ value }: JsonNode): string {
  return Array.isArray(value) ? "array" : value === null ? "null" : typeof value;
}

/** Checks a node against a schema and returns its plain value. */
export function validated(node: JsonNode, schema: Schema, name: string): unknown {
  const refuse = (message: string, remedy: string, place = node): never => {
    throw new Refusal("config", message, remedy, { place });
  };
  const { value } = node;
  const types = [schema.type ?? []].flat();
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
    if (schema.enum && !schema.enum.includes(value))
      refuse(`${name} cannot be "${value}"`, didYouMean(value, schema.enum, `Use one of: ${schema.enum.join(", ")}.`));
    if (schema.pattern && !new RegExp(schema.pattern).test(value))
      refuse(`${name} cannot be "${value}"`, `It must match ${schema.pattern}.`);
    if (value.includes("\0")) refuse(`${name} holds a NUL character`, "Delete it.");
  }
  if (Array.isArray(value)) {
    if (value.length < (schema.minItems ?? 0)) refuse(`${name} is empty`, "Add an item, or delete the key.");
    return value.map((item) => validated(item, schema.items as Schema, `each item of ${name}`));
  }
  if (!(value instanceof Map)) return value;
  const { properties = {}, additionalProperties } = schema;
  const members = [...value].map(([key, member]) => {
    const own = Object.hasOwn(properties, key) ? properties[key] : additionalProperties;
    const keys = Object.keys(properties);
    const mistaken = "path" in properties && /^(file|out)$/.test(key) ? 'Did you mean "path"?' : MISTAKEN_KEYS.get(key);
    return own
      ? [key, validated(member, own, `"${key}"`)]
      : refuse(
          `"${key}" is not a key of ${name}`,
          mistaken ?? didYouMean(key, keys, `The keys are: ${keys.join(", ")}.`),
          member,
        );
  });
  for (const key of schema.required ?? []) if (!value.has(key)) refuse(`${name} needs the key "${key}"`, "Add it.");
  return Object.fromEntries(members);
}
