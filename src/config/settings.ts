import { delimiter, dirname, resolve } from "node:path";
import type { Request } from "../ant/project/resolution.ts";
import { Refusal } from "../diagnostics/diagnostic.ts";
import { type FormatName, formatFor } from "../snapshot/formats/table.ts";
import { type Output, type Selection, STANDARD_OUTPUT } from "../snapshot/output.ts";
import { asksForBuiltIns } from "../snapshot/select.ts";
import { Repository } from "../sources/git.ts";
import type { Environment } from "../sources/host.ts";
import type { Lookup, Sources } from "../sources/sources.ts";
import { encodingNamed } from "../syntax/decode.ts";
import { CONFIG_NAME, type Config, type OutputConfig, parseConfig } from "./file.ts";

type Maybe<T> = { [Key in keyof T]?: T[Key] | undefined };

export type OutputChoices = Maybe<Omit<OutputConfig, "path"> & { force: boolean }>;

/** What the user asked for in person, on the command line or through the library. It wins over `antenv.json`. */
export interface Choices extends Maybe<Omit<Config, "outputs" | "rules" | "require">> {
  cwd: string;
  env: Environment;
  /** False reads none. */
  config?: string | false | undefined;
  allowExec?: string[] | undefined;
  timeoutMs?: number | undefined;
  /** These replace the file's outputs. */
  outputs?: OutputConfig[] | undefined;
  /** These apply to every output. */
  output?: OutputChoices;
}

/** The unit of work: what to resolve, and what to make of the result. */
export interface Build {
  request: Request;
  outputs: Output[];
  rules: NonNullable<Config["rules"]>;
  require: NonNullable<Config["require"]>;
  strict: boolean;
  offline: boolean;
  /** The reads that its settings came from. */
  configLookups: Lookup[];
}

export const configPath = ({ cwd, config }: Choices): string => resolve(cwd, config || CONFIG_NAME);

export function readConfig(choices: Choices, sources: Sources): Config | undefined {
  if (choices.config === false) return undefined;
  const path = configPath(choices);
  const bytes = sources.read(path);
  if (!bytes && choices.config !== undefined)
    throw new Refusal(
      "config",
      `the file ${path} does not exist`,
      "Correct --config, or run antenv init to write one.",
    );
  return bytes && parseConfig(bytes, path);
}

export function mergeSelection(own: OutputChoices, stored: Partial<OutputConfig> = {}): Selection {
  return {
    include: own.include ?? stored.include ?? [],
    exclude: own.exclude ?? stored.exclude ?? [],
    all: own.all ?? stored.all ?? false,
    prefix: own.prefix ?? stored.prefix ?? "",
    rename: new Map(Object.entries({ ...stored.rename, ...own.rename })),
    granted: new Set(Object.values(own.rename ?? {})),
  };
}

function outputOf(path: string, own: OutputChoices, stored: Partial<OutputConfig> = {}): Output {
  const format: FormatName = own.format ?? stored.format ?? formatFor(path);
  const mode = Number.parseInt(own.mode ?? stored.mode ?? "600", 8);
  return {
    ...mergeSelection(own, stored),
    path,
    format,
    mode,
    inPlace: own.inPlace ?? stored.inPlace ?? false,
    force: own.force ?? false,
    isDefault: false,
  };
}

function outputsOf({ cwd, outputs, output = {} }: Choices, config: Config | undefined, folder: string): Output[] {
  const place = (base: string, path: string): string =>
    path === STANDARD_OUTPUT || path === "/dev/stdout" ? STANDARD_OUTPUT : resolve(base, path);
  const stored = (config?.outputs ?? []).map((each) => ({ ...each, path: place(folder, each.path) }));
  if (outputs) {
    // Naming one of the file's outputs picks it, with its format and selection.
    return outputs.map(({ path, ...own }) =>
      outputOf(
        place(cwd, path),
        { ...output, ...own },
        stored.find((each) => each.path === place(cwd, path)),
      ),
    );
  }
  const confinedTo = config && (Repository.around(folder)?.root ?? folder);
  if (config?.outputs) return stored.map((each) => ({ ...outputOf(each.path, output, each), confinedTo }));
  return [{ ...outputOf(resolve(folder, ".env"), output), confinedTo, isDefault: true }];
}

export function mergeSettings(choices: Choices, config: Config | undefined): Build {
  const { cwd, env } = choices;
  const folder = config ? dirname(configPath(choices)) : cwd;
  const pathsOf = (key: "sources" | "propertyFiles" | "lib"): string[] | undefined =>
    choices[key]?.map((path) => resolve(cwd, path)) ??
    config?.[key]?.map((path) => resolve(folder, path.replaceAll("\\", "/")));
  const encoding = choices.encoding ?? config?.encoding ?? "auto";
  const outputs = outputsOf(choices, config, folder);
  const request: Request = {
    cwd,
    env,
    files: pathsOf("sources") ?? [resolve(folder, "build.xml")],
    defines: new Map(Object.entries({ ...config?.defines, ...choices.defines })),
    propertyFiles: pathsOf("propertyFiles") ?? [],
    targets: choices.targets ?? config?.targets ?? [],
    encoding: encodingNamed(encoding) ?? "auto",
    lib: pathsOf("lib") ?? [],
    allowExec: [
      ...(choices.allowExec ?? []),
      ...(env.ANTENV_ALLOW_EXEC ?? "").split(new RegExp(`\\s*[,${delimiter}]\\s*`)).filter(Boolean),
    ],
    ignoreFail: choices.ignoreFail ?? config?.ignoreFail ?? false,
    allBuiltIns: outputs.some(asksForBuiltIns),
    alsoLookUp: config?.require?.map(({ name }) => name) ?? [],
  };

  return {
    request,
    configLookups: [],
    outputs,
    rules: config?.rules ?? {},
    require: config?.require ?? [],
    strict: choices.strict ?? config?.strict ?? false,
    offline: choices.offline ?? config?.offline ?? false,
  };
}
