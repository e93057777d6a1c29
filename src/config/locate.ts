import { lstatSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { pathAndAncestors, within } from "../common/paths.ts";
import { orRefusal, Refusal } from "../diagnostics/diagnostic.ts";
import { Repository } from "../sources/git.ts";
import type { Sources } from "../sources/sources.ts";
import { tryCall } from "../system/system-errors.ts";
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

/** Whether these belong to the user, to root, or to whoever owns the working folder and so decides there anyway. */
function haveTrustedOwners(paths: string[], cwd: string): boolean {
  // A link has an owner of its own. A path that ends in "/." asks for that of the folder behind it.
  const ownerOf = (path: string): number | undefined => tryCall(() => lstatSync(path).uid);
  const user = tryCall(() => process.geteuid?.());
  const trusted = [0, user, user === 0 ? Number(process.env.SUDO_UID) : user, ownerOf(`${cwd}/.`)];
  return paths.map(ownerOf).every((owner) => owner === undefined || trusted.includes(owner));
}

/** Anyone may leave a file in a shared folder above. To pass it over in silence could give wrong values, though. */
function requireTrust(file: string, cwd: string): void {
  const repository = Repository.around(cwd);
  // On Windows, only git can tell owners apart.
  const isTrusted =
    process.platform === "win32" ? !repository?.hasOtherOwner() : haveTrustedOwners([file, `${dirname(file)}/.`], cwd);
  if (isTrusted || repository?.isDeclaredSafe()) return;
  const remedy = `Name the file that you mean with --config or -f. ${repository?.howToTrust ?? ""}`;
  throw new Refusal(
    "config",
    `${file} lies above the working folder, and it or its folder is another user's`,
    remedy.trim(),
  );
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
  const rootIn = (folder: string, config: Config | undefined): Root => {
    const isAbove = folder !== cwd;
    if (isAbove) requireTrust(join(folder, config ? CONFIG_NAME : BUILD_FILE_NAME), cwd);
    return { folder, settingsFile: join(folder, CONFIG_NAME), config, isAbove };
  };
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

/** A folder in the repository that holds the project. --config and -f can name one in another than the working folder's. */
export function folderForGit({ cwd, configs, sources = [] }: Invocation): string {
  const rootAround = (folder: string): string | undefined => Repository.around(folder)?.root;
  const folderOf = (path: string): string => dirname(resolve(cwd, path));
  const named = (configs || []).map(folderOf);
  if (new Set(named.map(rootAround)).size > 1)
    throw new Refusal("config", "the files that --config names are not in one repository", "Run antenv once for each.");
  const roots = sources.map(folderOf).flatMap((folder) => rootAround(folder) ?? []);
  return named[0] ?? (roots.some((root) => root === rootAround(cwd)) ? cwd : (roots[0] ?? cwd));
}
