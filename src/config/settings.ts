import { delimiter, join, resolve } from "node:path";
import { paths } from "../ant/java/paths.ts";
import type { Request } from "../ant/project/resolution.ts";
import type { BuildLabel, Diagnostic } from "../diagnostics/diagnostic.ts";
import { isWholeFile, type Output, outputKey, type Selection } from "../snapshot/output.ts";
import { asksForBuiltIns } from "../snapshot/select.ts";
import { encodingNamed } from "../syntax/decode.ts";
import { BUILD_FILE_NAME, type Config, type Profile, type Requirement } from "./file.ts";
import type { IgnoreEntry } from "./ignore.ts";
import type { Invocation } from "./invocation.ts";
import type { Root } from "./locate.ts";
import type { Module } from "./modules.ts";
import { type Merged, merge, withPaths } from "./option.ts";
import { BUILD_OPTIONS, VARIABLE_OPTIONS } from "./options.ts";
import { PROFILE_SLOT } from "./outputs.ts";

/** What tells a build from every other. */
interface BuildIdentity extends BuildLabel {
  /** Its `antenv.json`, or the one that it would have. */
  settingsFile: string;
  folder: string;
}

/** The unit of work: one module under one profile. It says what to resolve, and what to make of the result. */
export interface Build extends BuildIdentity {
  /** What the evaluator needs, beside every option of the build. */
  request: Request & Merged<typeof BUILD_OPTIONS>;
  /** For a module under `inherit`: the build in the folder of the settings. */
  top?: Build | undefined;
  /** The definitions that it has only because its profile is the first, and nobody asked for one. */
  defaultDefines?: string[];
  outputs: Output[];
  /** What the flags select, for the commands that have no outputs. */
  selection: Selection;
  rules: NonNullable<Config["rules"]>;
  ignore: IgnoreEntry[];
  require: Requirement[];
  /** About the settings themselves. */
  warnings: Diagnostic[];
}

/** Equal for the profiles of one module. */
export const moduleKey = ({ settingsFile, folder }: BuildIdentity): string => `${settingsFile}\0${folder}`;

export const buildKey = (build: BuildIdentity): string => `${moduleKey(build)}\0${build.profile}`;

/** The build of an earlier revision that this one continues. Its settings may have moved, and its profiles may be new. */
export function predecessorOf<Earlier extends { build: Build }>(build: Build, earlier: Earlier[]): Earlier | undefined {
  const inFolder = earlier.filter((each) => each.build.folder === build.folder);
  const sameModule = inFolder.filter((each) => moduleKey(each.build) === moduleKey(build));
  const candidates = sameModule.length > 0 ? sameModule : inFolder;
  const under = (profile: string | undefined): Earlier | undefined =>
    candidates.find((each) => each.build.profile === profile);
  return under(build.profile) ?? under(undefined);
}

function allowedPrograms({ allowExec = [], env, cwd }: Invocation): string[] {
  const fromEnvironment = env.ANTENV_ALLOW_EXEC?.split(new RegExp(`\\s*[,${delimiter}]\\s*`)).filter(Boolean) ?? [];
  return [...allowExec, ...fromEnvironment].map((name) => (/[\\/]/.test(name) ? paths.resolve(cwd, name) : name));
}

/** A module's own settings may have profiles that the top's lack. */
function topBuild(invocation: Invocation, root: Root, profile: string | undefined): Build {
  const names = [...(root.config?.profiles?.keys() ?? [])];
  const top = { name: ".", folder: root.folder, config: root.config && { ...root.config, inherit: true } };
  return mergeSettings(invocation, root, top, names.find((name) => name === profile) ?? names[0], []);
}

function startingFrom(folder: string): (path: string) => string {
  return (path) => resolve(folder, path.replaceAll("\\", "/"));
}

export function mergeSettings(
  invocation: Invocation,
  root: Root,
  { name, folder, config }: Module,
  profile: string | undefined,
  outputs: Output[],
): Build {
  const ownProfile = profile === undefined ? undefined : config?.profiles?.get(profile);
  const inFolder = startingFrom(folder);
  const forProfile = (path: string): string => path.replaceAll(PROFILE_SLOT, profile ?? PROFILE_SLOT);
  const inherits = config?.inherit === true && name !== undefined && name !== ".";
  /** Ant reads a `-propertyfile` once, where the top build is started. */
  const placed = (layer: Profile = {}, tops: Profile = {}): Profile => {
    const isTops = inherits && layer.propertyFiles === tops.propertyFiles;
    const propertyFiles = layer.propertyFiles?.map(startingFrom(isTops ? root.folder : folder));
    return { ...withPaths(BUILD_OPTIONS, layer, inFolder), propertyFiles };
  };
  const settings = merge(
    BUILD_OPTIONS,
    placed(config, root.config),
    placed(ownProfile, root.config?.profiles?.get(profile ?? "")),
    withPaths(BUILD_OPTIONS, invocation, (path) => resolve(invocation.cwd, path)),
  );
  const selection = { ...merge(VARIABLE_OPTIONS, invocation.output), granted: new Set<string>() };
  const require = [...(config?.require ?? []), ...(ownProfile?.require ?? [])];
  const isAskedFor = invocation.profiles !== undefined || Boolean(invocation.env.ANTENV_PROFILE);
  const isDefaultProfile = !isAskedFor && profile === config?.profiles?.keys().next().value;
  const request = {
    ...settings,
    cwd: inherits ? root.folder : name !== undefined || root.isAbove ? folder : invocation.cwd,
    env: invocation.env,
    files: settings.sources.length > 0 || invocation.sources ? settings.sources : [join(folder, BUILD_FILE_NAME)],
    encoding: (settings.encoding && encodingNamed(settings.encoding)) || "auto",
    allowExec: allowedPrograms(invocation),
    secrets: config?.secrets ?? [],
    isTop: config?.inherit === true && name === ".",
    templates: (config?.outputs ?? []).flatMap(({ template, tokens = [] }) =>
      template === undefined ? [] : { path: inFolder(forProfile(template)), tokens },
    ),
    wholeFiles: outputs.filter(isWholeFile).map((output) => {
      const { template, tokens, from } = output;
      return {
        key: outputKey(output),
        from: from && forProfile(from),
        template: template === undefined ? undefined : { path: forProfile(template), tokens },
      };
    }),
    allBuiltIns: [selection, ...outputs].some(asksForBuiltIns),
    alsoLookUp: require.map((each) => each.name),
  };
  return {
    config: root.label,
    module: name,
    profile,
    settingsFile: root.settingsFile,
    folder,
    request,
    top: inherits ? topBuild(invocation, root, profile) : undefined,
    defaultDefines: isDefaultProfile
      ? Object.keys(ownProfile?.defines ?? {}).filter((key) => !(key in (invocation.defines ?? {})))
      : [],
    outputs,
    selection,
    rules: config?.rules ?? {},
    ignore: config?.ignore ?? [],
    require,
    warnings: [...(invocation.warnings ?? []), ...(config?.warnings ?? [])],
  };
}
