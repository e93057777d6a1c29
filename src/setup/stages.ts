// Finds a project's stages: the files that fit a name such as ${stage}.properties, or app-dev beside app-prod.

import { join } from "node:path";
import { groupBy } from "../common/collections.ts";
import { isProfileName, type Profile } from "../config/file.ts";
import type { Outcome } from "../pipeline/outcome.ts";
import { isStageWord, isTranslation, variantFiles } from "../rules/causes/nearby-files.ts";
import { isSetByBuild } from "../snapshot/select.ts";
import { disk } from "../sources/file-system.ts";
import { keysInFile } from "../sources/peek.ts";
import type { Draft } from "./draft.ts";

export type DraftProfiles = Record<string, Profile>;

/** The first profile is the default, so it is the build's own default, or else the most harmless. */
function inOrder(stages: string[], current: string | undefined): string[] {
  const rank = (stage: string): number =>
    [stage === current, /^(dev|local)/i.test(stage), !/^(prod|live)/i.test(stage), true].indexOf(true);
  return stages.filter(isProfileName).toSorted((a, b) => rank(a) - rank(b));
}

/** The stages that a property picks among, as the build names a file with it. */
export function stagesByProperty(draft: Draft, { resolution }: Outcome): DraftProfiles | undefined {
  const loaded = new Set(resolution.chain.map(({ path }) => path));
  for (const { path, uses } of resolution.chain) {
    for (const { name, write } of uses) {
      // The user's name or the system's is no stage, and -D on the command line has settled the matter.
      if (write && (!isSetByBuild(write, resolution) || write.step.kind === "command-line")) continue;
      const current = write ? String(write.value) : `\${${name}}`;
      const currentKeys = new Set(keysInFile(disk, path));
      const isStage = ([stage, file]: [string, string]): boolean => {
        if (file === path) return true;
        if (loaded.has(file) || isTranslation(file)) return false;
        const isAlike =
          currentKeys.size > 0 &&
          keysInFile(disk, file).filter((key) => currentKeys.has(key)).length >= currentKeys.size / 2;
        return isStageWord(stage) || isAlike;
      };
      const found = [...variantFiles(disk, path, current)].filter(isStage).map(([stage]) => stage);
      const stages = inOrder([...new Set([...(write ? [current] : []), ...found])], current);
      if (stages.length < 2 || !(stages.some(isStageWord) || /stage|env|profile|mode|target|deploy/i.test(name)))
        continue;
      draft.remarks.push(
        `profiles: ${stages.join(", ")}, as "${name}" picks one of those files; ${stages[0]} is the default`,
      );
      return Object.fromEntries(stages.map((stage) => [stage, { defines: { [name]: stage } }]));
    }
  }
  return undefined;
}

/** The stage in a name such as app-dev.properties or dev.properties. */
function stageIn(name: string): string | undefined {
  return name
    .replace(/\.properties$/, "")
    .split(/[._-]/)
    .findLast(isStageWord);
}

/** Groups property files by the stage in their names. Empty unless there are at least two stages. */
export function filesByStage(names: string[]): Map<string, string[]> {
  const groups = groupBy(names, (name) => stageIn(name) ?? "");
  groups.delete("");
  const stages = groups.size < 2 ? [] : inOrder([...groups.keys()], undefined);
  return new Map(stages.map((stage) => [stage, groups.get(stage) ?? []]));
}

/** Stage files that lie beside a build, which loads none of them, are meant for -propertyfile. */
export function stagesBeside(draft: Draft, { resolution }: Outcome, names: string[]): DraftProfiles | undefined {
  const { baseDir, chain } = resolution;
  const groups = filesByStage(names);
  const files = [...groups.values()].flat().map((name) => join(baseDir, name));
  if (groups.size === 0 || chain.some(({ path }) => files.includes(path))) return undefined;
  draft.remarks.push(
    `profiles: ${[...groups.keys()].join(", ")}, each with its own file ahead of the build, as with -propertyfile`,
  );
  const toPath = (name: string): string => draft.nameFor(join(baseDir, name));
  return Object.fromEntries([...groups].map(([stage, own]) => [stage, { propertyFiles: own.map(toPath) }]));
}
