import { type Diagnostic, type Place, Refusal, warning } from "../diagnostics/diagnostic.ts";
import type { RuleId } from "../diagnostics/rules.ts";
import { decodeText } from "../syntax/decode.ts";
import { type JsonNode, parseJson } from "../syntax/json.ts";
import type { IgnoreEntry } from "./ignore.ts";
import type { Given } from "./option.ts";
import type { BUILD_OPTIONS, OUTPUT_OPTIONS, PROFILE_OPTIONS, VARIABLE_OPTIONS } from "./options.ts";
import { CONFIG_SCHEMA, type VALUE_TYPES } from "./schema.ts";
import { validated } from "./validate.ts";

export const CONFIG_NAME = "antenv.json";
export const BUILD_FILE_NAME = "build.xml";
export const EXECUTE_BITS = 0o111;

export interface OutputConfig extends Given<typeof OUTPUT_OPTIONS> {
  path: string;
  profile?: string;
}

export interface Requirement {
  name: string;
  place: Place;
  type?: (typeof VALUE_TYPES)[number] | undefined;
  values?: string[] | undefined;
  pattern?: string | undefined;
}

export interface Profile extends Given<typeof PROFILE_OPTIONS> {
  require?: Requirement[];
}

/** It has only the keys that the file has, so that a module's file can win key by key. */
export interface Config extends Given<typeof BUILD_OPTIONS>, Profile {
  modules?: string[];
  inherit?: boolean;
  profiles?: Map<string, Profile>;
  outputs?: OutputConfig[];
  run?: Given<typeof VARIABLE_OPTIONS>;
  secrets?: string[];
  rules?: Partial<Record<RuleId, "off" | "warn" | "error">>;
  ignore?: IgnoreEntry[];
  /** About the file itself. */
  warnings: Diagnostic[];
}

const membersOf = (node: JsonNode | undefined): Map<string, JsonNode> =>
  node?.value instanceof Map ? node.value : new Map();

const itemsOf = (node: JsonNode | undefined): JsonNode[] | undefined =>
  Array.isArray(node?.value) ? node.value : undefined;

function requirementsIn(node: JsonNode | undefined): Requirement[] {
  if (Array.isArray(node?.value)) return node.value.map((item) => ({ name: textOf(item), place: item }));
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
      const values = itemsOf(rules.get("values"))?.map(textOf);
      return { name, place, type: rules.get("type")?.value as Requirement["type"], values, pattern };
    });
}

/** A number counts as it is written, so that the version 1.10 does not become 1.1. */
const textOf = ({ value, written }: JsonNode): string => written ?? String(value);

/** Fills in the two keys that need more than their plain value: numbers as written, and places. */
function withDefinesAndRequire<T extends Profile>(plain: T, node: JsonNode): T {
  const members = membersOf(node);
  const defines = [...membersOf(members.get("defines"))].map(([name, value]) => [name, textOf(value)]);
  return {
    ...plain,
    ...(members.has("defines") && { defines: Object.fromEntries(defines) }),
    ...(members.has("require") && { require: requirementsIn(members.get("require")) }),
  };
}

/** The name becomes part of a file's name, through {profile}. */
export const isProfileName = (name: string): boolean => /^[\p{L}\p{N}_][\p{L}\p{N}_.-]*$/u.test(name);

function profilesIn(node: JsonNode, plain: Record<string, Profile>): Map<string, Profile> {
  const profiles = [...membersOf(node)].map(([name, place]): [string, Profile] => {
    if (isProfileName(name)) return [name, withDefinesAndRequire(plain[name] as Profile, place)];
    throw new Refusal("config", `"${name}" cannot be the name of a profile`, "Use letters, digits, _, . and -.", {
      place,
    });
  });
  return new Map(profiles);
}

function warningsAbout(root: JsonNode, encoding: string): Diagnostic[] {
  const { source } = root;
  const warnings: Diagnostic[] = [];
  if (encoding === "windows-1252") {
    const place = { source, offset: source.text.search(/[^\0-\x7f]/) };
    const message = "this file is not valid UTF-8, and is read as Windows-1252, which may garble its text";
    warnings.push(warning("encoding", message, "Save it as UTF-8.", { place }));
  }
  for (const output of itemsOf(membersOf(root).get("outputs")) ?? []) {
    const place = membersOf(output).get("mode");
    if (!place || (Number.parseInt(textOf(place), 8) & EXECUTE_BITS) === 0) continue;
    const message = "a file in a repository cannot make an output executable, so that part of the mode is left out";
    warnings.push(
      warning("ignored-option", message, "Take it out, and pass --mode on the command line if it must be.", { place }),
    );
  }
  return warnings;
}

export function parseConfig(bytes: Uint8Array, path: string): Config {
  const { text, encoding } = decodeText(bytes, "auto", { path, syntax: "json" });
  const root = parseJson({ path, text, syntax: "json" });
  const plain = validated(root, CONFIG_SCHEMA, CONFIG_NAME) as Omit<Config, "profiles"> & {
    profiles?: Record<string, Profile>;
  };
  const { profiles, ...config } = withDefinesAndRequire(plain, root);
  const node = membersOf(root).get("profiles");
  return {
    ...config,
    ...(node && profiles && { profiles: profilesIn(node, profiles) }),
    ignore: config.ignore?.map((entry, index) => ({
      ...entry,
      place: itemsOf(membersOf(root).get("ignore"))?.[index] ?? root,
    })),
    warnings: warningsAbout(root, encoding),
  };
}
