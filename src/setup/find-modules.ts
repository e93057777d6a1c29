import { basename, dirname, join } from "node:path";
import { groupBy, type NonEmpty } from "../common/collections.ts";
import { BUILD_FILE_NAME } from "../config/file.ts";
import type { Invocation } from "../config/invocation.ts";
import { findModules } from "../config/modules.ts";
import { listed } from "../diagnostics/diagnostic.ts";
import { disk } from "../sources/file-system.ts";
import { Sources } from "../sources/sources.ts";
import { type Draft, hasOwnWrites } from "./draft.ts";

export function moduleFolders(folder: string, modules: string[] | undefined): string[] {
  const root = { folder, config: { modules, warnings: [] } };
  return findModules(root, new Sources(disk), () => undefined).map((module) => module.folder);
}

/** The build files that stand side by side with others, as modules do. */
export function moduleCandidates(buildFiles: string[], top: string): NonEmpty<string>[] {
  const below = buildFiles.filter((path) => basename(path) === BUILD_FILE_NAME && dirname(path) !== top);
  return [...groupBy(below, (path) => dirname(dirname(path))).values()].filter((siblings) => siblings.length > 1);
}

/** The globs for those of the candidates that load under the draft's settings and set something. */
export async function moduleGlobs(
  draft: Draft,
  groups: NonEmpty<string>[],
  inherit: boolean,
  settings: Partial<Invocation>,
): Promise<string[]> {
  const globs: string[] = [];
  const leftOut: string[] = [];
  for (const siblings of groups) {
    const sound: string[] = [];
    const folders = siblings.map((path) => draft.nameFor(dirname(path)));
    for (const outcome of await draft.tryModules(folders, inherit, settings)) {
      const isSound = outcome.resolution.isComplete && hasOwnWrites(outcome);
      (isSound ? sound : leftOut).push(draft.nameFor(outcome.build.folder));
    }
    // A stray build among many that do not load is no sign of a repository of modules.
    if (sound.length <= siblings.length / 2) {
      leftOut.push(...sound);
      continue;
    }
    const glob = draft.nameFor(join(dirname(dirname(siblings[0])), "*"));
    globs.push(...(sound.length === moduleFolders(draft.folder, [glob]).length ? [glob] : sound));
  }
  if (leftOut.length > 0 && globs.length > 0) {
    draft.remarks.push(`not modules, as they set nothing or do not load with these settings: ${listed(leftOut, 5)}`);
  }
  return globs;
}
