import { basename, dirname, join } from "node:path";
import { CONFIG_NAME } from "../config/file.ts";
import type { Invocation } from "../config/invocation.ts";
import type { Repository } from "../sources/git.ts";

/**
 * An invocation for each project in a work tree: one for every settings file, and one for a build at the top that has
 * none. A file that only adjusts a module is part of the project above it.
 */
export function findProjects(invocation: Invocation, repository: Repository): Invocation[] {
  const foldersWith = (name: string): string[] => {
    const tracked = [...repository.index().keys()].filter((path) => path === name || path.endsWith(`/${name}`));
    const files = [...tracked, ...repository.untrackedFilesNamed(name)].filter(
      (path) => !path.includes("node_modules/"),
    );
    return files.map((path) => dirname(join(repository.root, path)));
  };
  const named = (invocation.configs || []).map((path) => basename(path));
  if (named.length > 0)
    return named.flatMap((name) => foldersWith(name).map((cwd) => ({ ...invocation, cwd, configs: [name] })));
  // ANTENV_PROFILE may suit one project and not the next, and every profile is checked anyway.
  const env = { ...invocation.env, ANTENV_PROFILE: undefined };
  return [...new Set([repository.root, ...foldersWith(CONFIG_NAME).sort()])].map((cwd) => ({
    ...invocation,
    cwd,
    env,
  }));
}
