import { type Place, Refusal } from "../diagnostics/diagnostic.ts";
import type { WarningRule } from "../diagnostics/rules.ts";
import type { FormatName } from "../snapshot/formats/table.ts";
import { decodeText } from "../syntax/decode.ts";
import { type JsonNode, parseJson } from "../syntax/json.ts";
import { CONFIG_SCHEMA, type VALUE_TYPES } from "./schema.ts";
import { validated } from "./validate.ts";

export const CONFIG_NAME = "antenv.json";

export interface OutputConfig {
  path: string;
  format?: FormatName;
  include?: string[];
  exclude?: string[];
  all?: boolean;
  prefix?: string;
  rename?: Record<string, string>;
  mode?: string;
  inPlace?: boolean;
}

export interface Requirement {
  name: string;
  place: Place;
  type?: (typeof VALUE_TYPES)[number] | undefined;
  values?: string[] | undefined;
  pattern?: string | undefined;
}

export interface Config {
  sources?: string[];
  defines?: Record<string, string>;
  propertyFiles?: string[];
  targets?: string[];
  encoding?: string;
  lib?: string[];
  offline?: boolean;
  ignoreFail?: boolean;
  strict?: boolean;
  outputs?: OutputConfig[];
  rules?: Partial<Record<WarningRule, "off" | "warn" | "error">>;
  require?: Requirement[];
}

const membersOf = (node: JsonNode | undefined): Map<string, JsonNode> =>
  node?.value instanceof Map ? node.value : new Map();

export const wholeMatch = (pattern: string): RegExp => new RegExp(`^(?:${pattern})$`);

function requirementsIn(node: JsonNode | undefined): Requirement[] {
  if (Array.isArray(node?.value)) return node.value.map((item) => ({ name: item.value as string, place: item }));
  return [...membersOf(node)]
    .filter(([, { value }]) => value !== false)
    .map(([name, place]) => {
      const rules = membersOf(place);
      const pattern = rules.get("pattern")?.value as string | undefined;
      try {
        new RegExp(pattern ?? "");
      } catch {
        throw new Refusal(
          "config",
          `the pattern for "${name}" is not a valid regular expression`,
          "Correct it; in JSON each backslash is doubled.",
          { place: rules.get("pattern") },
        );
      }
      const values = (rules.get("values")?.value as JsonNode[] | undefined)?.map(textOf);
      return { name, place, type: rules.get("type")?.value as Requirement["type"], values, pattern };
    });
}

/** A number counts as it is written, so that the version 1.10 does not become 1.1. */
const textOf = ({ value, written }: JsonNode): string => written ?? String(value);

export function parseConfig(bytes: Uint8Array, path: string): Config {
  const { text } = decodeText(bytes, "auto", { path, syntax: "json" });
  const root = parseJson({ path, text, syntax: "json" });
  const config = validated(root, CONFIG_SCHEMA, CONFIG_NAME) as Config;
  const members = membersOf(root);
  const defines = Object.fromEntries(
    [...membersOf(members.get("defines"))].map(([name, node]) => [name, textOf(node)]),
  );
  return { ...config, defines, require: requirementsIn(members.get("require")) };
}
