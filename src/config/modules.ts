import { join, relative, resolve, sep } from "node:path";
import { matchesGlob, PathPattern } from "../common/globs.ts";
import { orRefusal, Refusal, warning } from "../diagnostics/diagnostic.ts";
import { enforce } from "../diagnostics/limits.ts";
import type { FolderEntry } from "../sources/file-system.ts";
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

type FoundModule = Module & { fault?: Refusal };

const globParts = (glob: string): string[] => glob.split(/[\\/]/).filter((part) => part !== "" && part !== ".");

/** Wildcards pass by hidden folders and installed packages. */
const isSearched = (name: string): boolean => !name.startsWith(".") && name !== "node_modules";

export function matchesModule(glob: string, name: string): boolean {
  return new PathPattern(globParts(glob).join("/"), true).matches(globParts(name));
}

/** Links can lead to one folder by ever more paths, so the folders beyond them are counted. */
function foldersMatching(top: string, glob: string, sources: Sources): Set<string> {
  const beyondLinks = new Set<string>();
  const subfolders = (folder: string): FolderEntry[] => {
    const entries = (sources.list(folder) ?? []).filter(({ name, kind }) => kind === "folder" && isSearched(name));
    for (const { name, isLink } of entries) if (isLink || beyondLinks.has(folder)) beyondLinks.add(join(folder, name));
    enforce("module search", beyondLinks.size, "the search for modules");
    return entries;
  };
  const withAllBelow = (folders: string[]): string[] => {
    const found = new Set<string>();
    const visit = (folder: string): void => {
      if (found.has(folder)) return;
      found.add(folder);
      // A link could lead in a circle.
      for (const { name, isLink } of subfolders(folder)) if (!isLink) visit(join(folder, name));
    };
    for (const folder of folders) visit(folder);
    return [...found];
  };
  const follow = (folders: string[], part: string): string[] => {
    if (part === "**") return withAllBelow(folders);
    if (!/[*?]/.test(part)) return [...new Set(folders.map((folder) => join(folder, part)))];
    return folders.flatMap((folder) =>
      subfolders(folder).flatMap(({ name }) => (matchesGlob(part, name) ? join(folder, name) : [])),
    );
  };
  return new Set(globParts(glob).reduce(follow, [top]));
}

function hasBuildFile(folder: string, config: Config, sources: Sources): boolean {
  const [firstProfile] = config.profiles?.values() ?? [];
  const files = config.sources ?? firstProfile?.sources ?? [BUILD_FILE_NAME];
  const buildFile = files.find((file) => /\.xml$/i.test(file)) ?? (files.at(-1) as string);
  if (sources.exists(resolve(folder, buildFile.replaceAll("\\", "/")))) return true;
  // In a folder that may not be entered every file seems missing, so the listing has to bear that out, or refuse.
  sources.list(folder);
  return false;
}

/** The modules of a root. One whose folder or own `antenv.json` cannot be read comes with that refusal, and holds back no other. */
export function findModules(
  root: Pick<Root, "folder" | "config">,
  sources: Sources,
  read: ConfigReader,
): FoundModule[] {
  const { config } = root;
  if (!config?.modules) return [{ name: undefined, folder: root.folder, config }];
  const byGlob = new Map(config.modules.map((glob) => [glob, foldersMatching(root.folder, glob, sources)]));
  const folders = new Set([...byGlob.values()].flatMap((each) => [...each]));
  const modules = [...folders].flatMap((folder): FoundModule | FoundModule[] => {
    const name = relative(root.folder, folder).replaceAll(sep, "/") || ".";
    const own = name === "." ? undefined : orRefusal(() => read(join(folder, CONFIG_NAME), sources));
    if (own instanceof Refusal) return { name, folder, config, fault: own };
    const ignore = [...(config.ignore ?? []), ...(own?.ignore ?? [])];
    const secrets = [...(config.secrets ?? []), ...(own?.secrets ?? [])];
    const merged = { ...config, ...own, ignore, secrets, warnings: [...config.warnings, ...(own?.warnings ?? [])] };
    const isModule = orRefusal(() => hasBuildFile(folder, merged, sources));
    if (isModule instanceof Refusal) return { name, folder, config, fault: isModule };
    return isModule ? { name, folder, config: merged } : [];
  });
  const unmatched = config.modules
    .filter((glob) => !modules.some(({ folder }) => byGlob.get(glob)?.has(folder)))
    .map((glob) => {
      const message = `"${glob}" under "modules" names no folder that has a build file`;
      return warning("unmatched-pattern", message, `Correct it in ${join(root.folder, CONFIG_NAME)}, or take it out.`);
    });
  return modules.map((module) => ({
    ...module,
    config: module.config && { ...module.config, warnings: [...module.config.warnings, ...unmatched] },
  }));
}
