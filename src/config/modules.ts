import { join, relative, resolve, sep } from "node:path";
import { matchesGlob, PathPattern } from "../common/globs.ts";
import { orRefusal, Refusal } from "../diagnostics/diagnostic.ts";
import type { Sources } from "../sources/sources.ts";
import { BUILD_FILE_NAME, CONFIG_NAME, type Config } from "./file.ts";
import type { ConfigReader, Root } from "./locate.ts";

/** A folder that holds a build, with the settings that hold there. */
export interface Module {
  /** Its path from the folder of `antenv.json`. Undefined if that file has no modules. */
  name: string | undefined;
  folder: string;
  config: Config | undefined;
}

const globParts = (glob: string): string[] => glob.split(/[\\/]/).filter((part) => part !== "" && part !== ".");

/** Wildcards pass by hidden folders and installed packages. */
const isSearched = (name: string): boolean => !name.startsWith(".") && name !== "node_modules";

export function matchesModule(glob: string, name: string): boolean {
  return new PathPattern(globParts(glob).join("/"), true).matches(globParts(name));
}

function foldersMatching(folder: string, [part, ...rest]: string[], sources: Sources): string[] {
  if (part === undefined) return [folder];
  if (!/[*?]/.test(part)) return foldersMatching(join(folder, part), rest, sources);
  const entries = (sources.list(folder) ?? []).filter(({ name, kind }) => kind === "folder" && isSearched(name));
  if (part !== "**") {
    const matching = entries.filter(({ name }) => matchesGlob(part, name));
    return matching.flatMap(({ name }) => foldersMatching(join(folder, name), rest, sources));
  }
  // A link could lead in a circle.
  const below = entries
    .filter(({ isLink }) => !isLink)
    .flatMap(({ name }) => foldersMatching(join(folder, name), [part, ...rest], sources));
  return [...foldersMatching(folder, rest, sources), ...below];
}

function hasBuildFile(folder: string, config: Config, sources: Sources): boolean {
  const [firstProfile] = config.profiles?.values() ?? [];
  const files = config.sources ?? firstProfile?.sources ?? [BUILD_FILE_NAME];
  const buildFile = files.find((file) => /\.xml$/i.test(file)) ?? (files.at(-1) as string);
  return sources.probe(resolve(folder, buildFile.replaceAll("\\", "/"))) !== undefined;
}

/** The modules of a root. One whose own `antenv.json` is broken comes with that refusal, and holds back no other. */
export function findModules(
  root: Pick<Root, "folder" | "config">,
  sources: Sources,
  read: ConfigReader,
): (Module & { fault?: Refusal })[] {
  const { config } = root;
  if (!config?.modules) return [{ name: undefined, folder: root.folder, config }];
  const folders = new Set(config.modules.flatMap((glob) => foldersMatching(root.folder, globParts(glob), sources)));
  return [...folders].flatMap((folder) => {
    const name = relative(root.folder, folder).replaceAll(sep, "/") || ".";
    const own = name === "." ? undefined : orRefusal(() => read(join(folder, CONFIG_NAME), sources));
    if (own instanceof Refusal) return { name, folder, config, fault: own };
    const ignore = [...(config.ignore ?? []), ...(own?.ignore ?? [])];
    const merged = { ...config, ...own, ignore, warnings: [...config.warnings, ...(own?.warnings ?? [])] };
    return hasBuildFile(folder, merged, sources) ? { name, folder, config: merged } : [];
  });
}
