import { dirname, join } from "node:path";
import { pathAndAncestors, within } from "../common/paths.ts";
import { orRefusal, Refusal } from "../diagnostics/diagnostic.ts";
import { Repository } from "../sources/git.ts";
import type { Sources } from "../sources/sources.ts";
import { BUILD_FILE_NAME, CONFIG_NAME, type Config, parseConfig } from "./file.ts";
import type { Invocation } from "./invocation.ts";
import { matchesModule } from "./modules.ts";

/** Gives the settings in a file, or undefined if there is none. Git's views have readers of their own. */
export type ConfigReader = (path: string, sources: Sources) => Config | undefined;

/** The folder that a command starts from, with its settings. */
export interface Root {
  folder: string;
  settingsFile: string;
  config: Config | undefined;
  /** The settings file as the user named it, if it is one of several. */
  label?: string;
  /** Whether it was found by looking upward, and so stands in for the working folder. */
  isAbove: boolean;
}

export const readConfig: ConfigReader = (path, sources) => {
  const bytes = sources.read(path);
  return bytes && parseConfig(bytes, path);
};

export function namedRoot(path: string, sources: Sources, read: ConfigReader): Root {
  const config = read(path, sources);
  if (config) return { folder: dirname(path), settingsFile: path, config, isAbove: false };
  throw new Refusal("config", `the file ${path} does not exist`, "Correct --config, or run antenv init to write one.");
}

/** The settings in `folder`, if their modules take in `module`. A broken file matters only if it may speak of modules. */
function configOver(module: string, folder: string, sources: Sources, read: ConfigReader): Config | undefined {
  const config = orRefusal(() => read(join(folder, CONFIG_NAME), sources));
  if (config instanceof Refusal) {
    const text = config.diagnostic.place?.source.text;
    if (text === undefined || text.includes('"modules"')) throw config;
    return undefined;
  }
  return config?.modules?.some((glob) => matchesModule(glob, within(folder, module) ?? "")) ? config : undefined;
}

/** Looks for `antenv.json` or `build.xml` in the working folder and above it, as far as the top of the git work tree. */
export function findRoot(
  { cwd, configs, sources: named, searchTop }: Invocation,
  sources: Sources,
  read: ConfigReader,
): Root {
  const configIn = (folder: string): Config | undefined =>
    configs === false ? undefined : read(join(folder, CONFIG_NAME), sources);
  const top = named || configs === false ? cwd : (searchTop ?? Repository.around(cwd)?.root ?? cwd);
  const folders = pathAndAncestors(cwd).filter((folder) => folder === cwd || within(top, folder) !== undefined);
  const rootIn = (folder: string, config: Config | undefined): Root => ({
    folder,
    settingsFile: join(folder, CONFIG_NAME),
    config,
    isAbove: folder !== cwd,
  });
  for (const [index, folder] of folders.entries()) {
    const config = configIn(folder);
    if (!config && !sources.exists(join(folder, BUILD_FILE_NAME))) continue;
    for (const above of config?.modules ? [] : folders.slice(index + 1)) {
      const outer = configOver(folder, above, sources, read);
      if (outer) return rootIn(above, outer);
    }
    return rootIn(folder, config);
  }
  return rootIn(cwd, undefined);
}
