import { type Diagnostic, type Place, warning } from "../diagnostics/diagnostic.ts";
import type { RuleId } from "../diagnostics/rules.ts";
import { decodeText } from "../syntax/decode.ts";
import { type JsonNode, parseJson } from "../syntax/json.ts";
import type { IgnoreEntry } from "./ignore.ts";
import type { Given } from "./option.ts";
import type { BUILD_OPTIONS, OUTPUT_OPTIONS, PROFILE_OPTIONS, VARIABLE_OPTIONS } from "./options.ts";
import { CONFIG_SCHEMA, type VALUE_TYPES } from "./schema.ts";
import { membersOf, validated } from "./validate.ts";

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

function warningsAbout(root: JsonNode, encoding: string): Diagnostic[] {
  const { source } = root;
  const warnings: Diagnostic[] = [];
  if (encoding === "windows-1252") {
    const place = { source, offset: source.text.search(/[^\0-\x7f]/) };
    const message = "this file is not valid UTF-8, and is read as Windows-1252, which may garble its text";
    warnings.push(warning("encoding", message, "Save it as UTF-8.", { place }));
  }
  for (const output of (membersOf(root).get("outputs")?.value ?? []) as JsonNode[]) {
    const place = membersOf(output).get("mode");
    if (!place || (Number.parseInt(place.value as string, 8) & EXECUTE_BITS) === 0) continue;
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
  const config = validated(root, CONFIG_SCHEMA, CONFIG_NAME) as Omit<Config, "warnings">;
  return { ...config, warnings: warningsAbout(root, encoding) };
}
