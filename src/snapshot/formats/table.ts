import { extname } from "node:path";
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
} satisfies Record<string, Format>;

export type FormatName = keyof typeof FORMATS;

export const FORMAT_NAMES = Object.keys(FORMATS) as FormatName[];

const BY_EXTENSION: Record<string, FormatName> = {
  ".json": "json",
  ".properties": "properties",
  ".sh": "shell",
  ".ts": "typescript",
  ".mk": "make",
};

export const formatFor = (path: string): FormatName => BY_EXTENSION[extname(path).toLowerCase()] ?? "env";
