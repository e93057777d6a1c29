import { delimiter, join, resolve } from "node:path";
import { paths } from "../ant/java/paths.ts";
import type { Request } from "../ant/project/resolution.ts";
import type { BuildLabel, Diagnostic } from "../diagnostics/diagnostic.ts";
import type { Output, Selection } from "../snapshot/output.ts";
import { asksForBuiltIns } from "../snapshot/select.ts";
import { encodingNamed } from "../syntax/decode.ts";
import type { Config, Requirement } from "./file.ts";
import { BUILD_FILE_NAME } from "./file.ts";
import type { Invocation } from "./invocation.ts";
import type { Module } from "./modules.ts";
import { mergeSelection } from "./outputs.ts";

/** The unit of work: one module under one profile. It says what to resolve, and what to make of the result. */
export interface Build extends BuildLabel {
  folder: string;
  request: Request;
  outputs: Output[];
  /** What the flags select, for the commands that have no outputs. */
  selection: Selection;
  rules: NonNullable<Config["rules"]>;
  require: Requirement[];
  strict: boolean;
  offline: boolean;
  /** About the settings themselves. */
  warnings: Diagnostic[];
}

/** Tells builds apart, and finds the same one in another revision. */
export const buildKey = ({ folder, profile }: Build): string => `${folder}\0${profile}`;

/** The file's settings under a profile, whose `defines` and `require` add to them, and whose other keys replace them. */
function underProfile(config: Config | undefined, name: string | undefined): Partial<Config> {
  const profile = name === undefined ? undefined : config?.profiles?.get(name);
  const defines = { ...config?.defines, ...profile?.defines };
  return { ...config, ...profile, defines, require: [...(config?.require ?? []), ...(profile?.require ?? [])] };
}

function allowedPrograms({ allowExec = [], env, cwd }: Invocation): string[] {
  const fromEnvironment = (env.ANTENV_ALLOW_EXEC ?? "").split(new RegExp(`\\s*[,${delimiter}]\\s*`)).filter(Boolean);
  return [...allowExec, ...fromEnvironment].map((name) => (/[\\/]/.test(name) ? paths.resolve(cwd, name) : name));
}

export function mergeSettings(
  invocation: Invocation,
  module: Module,
  profile: string | undefined,
  outputs: Output[],
  antFolder: string,
): Build {
  const { folder } = module;
  const stored = underProfile(module.config, profile);
  const pathsIn = (key: "sources" | "propertyFiles" | "lib"): string[] | undefined =>
    invocation[key]?.map((path) => resolve(invocation.cwd, path)) ??
    stored[key]?.map((path) => resolve(folder, path.replaceAll("\\", "/")));
  const selection = mergeSelection(invocation.output ?? {});
  const { require = [], rules = {}, warnings = [] } = stored;
  const request: Request = {
    cwd: antFolder,
    env: invocation.env,
    files: pathsIn("sources") ?? [join(folder, BUILD_FILE_NAME)],
    defines: new Map(Object.entries({ ...stored.defines, ...invocation.defines })),
    propertyFiles: pathsIn("propertyFiles") ?? [],
    targets: invocation.targets ?? stored.targets ?? [],
    encoding: encodingNamed(invocation.encoding ?? stored.encoding ?? "auto") ?? "auto",
    lib: pathsIn("lib") ?? [],
    allowExec: allowedPrograms(invocation),
    ignoreFail: invocation.ignoreFail ?? stored.ignoreFail ?? false,
    ignoreMissing: invocation.ignoreMissing ?? stored.ignoreMissing ?? false,
    secrets: stored.secrets ?? [],
    allBuiltIns: [selection, ...outputs].some(asksForBuiltIns),
    alsoLookUp: require.map(({ name }) => name),
  };
  return {
    module: module.name,
    profile,
    folder,
    request,
    outputs,
    selection,
    rules,
    require,
    strict: invocation.strict ?? stored.strict ?? false,
    offline: invocation.offline ?? stored.offline ?? false,
    warnings: [...(invocation.warnings ?? []), ...warnings],
  };
}
