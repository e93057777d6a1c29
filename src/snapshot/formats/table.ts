import { compose } from "./compose.ts";
import { docker } from "./docker.ts";
import { env } from "./env.ts";
import { expand } from "./expand.ts";
import { exported } from "./export.ts";
import type { Format } from "./format.ts";
import { github } from "./github.ts";
import { json } from "./json.ts";
import { make } from "./make.ts";
import { properties } from "./properties.ts";
import { python } from "./python.ts";
import { shell } from "./shell.ts";
import { typescript } from "./typescript.ts";
import { yaml } from "./yaml.ts";

export const FORMATS = {
  env,
  expand,
  python,
  shell,
  export: exported,
  compose,
  docker,
  github,
  make,
  json,
  properties,
  typescript,
  yaml,
} satisfies Record<string, Format>;

export type FormatName = keyof typeof FORMATS;

export const FORMAT_NAMES = Object.keys(FORMATS) as FormatName[];

/** The format that a file's name asks for, if any does. */
export function formatOwning(path: string): FormatName | undefined {
  return FORMAT_NAMES.find((name) => FORMATS[name].extensions?.some((ending) => path.toLowerCase().endsWith(ending)));
}

export const formatFor = (path: string): FormatName => formatOwning(path) ?? "env";
