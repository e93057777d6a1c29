// Finds the ways in which a build is run for each stage: a property that picks a file, or a target for each.

import { basename, dirname, isAbsolute } from "node:path";
import type { Element } from "../ant/project/element.ts";
import type { Resolution } from "../ant/project/resolution.ts";
import { withSources } from "../ant/properties/expand-entries.ts";
import { attributeOf, loadBy, tagOf } from "../ant/uses/elements.ts";
import { groupBy } from "../common/collections.ts";
import type { Profile } from "../config/file.ts";
import { isProfileName } from "../config/schema.ts";
import type { Outcome } from "../pipeline/outcome.ts";
import { isStageWord, isTranslation, variantFiles } from "../rules/causes/nearby-files.ts";
import { withDependencies } from "../rules/causes/target-hints.ts";
import { disk } from "../sources/file-system.ts";
import { Repository } from "../sources/git.ts";
import { keysInFile } from "../sources/peek.ts";
import { type Draft, isOwn, LENIENT, loads, ownNames } from "./draft.ts";
import { propertyFilesIn } from "./project-files.ts";

export type DraftProfiles = Record<string, Omit<Profile, "require">>;

export interface Stages {
  profiles: DraftProfiles;
  /** How the build tells them apart, for the user. */
  how: string;
  /** The stage that the build's default target leads to. */
  usual?: string | undefined;
}

const MOST_TRIED = 8;
const isSharedWord = (word: string): boolean => /^(build|project|common|defaults?)$/i.test(word);
const isLocal = (word: string): boolean => /^local(host)?$/i.test(word);
/** These name kinds of tests as often as they name stages. */
const isKindOfTest = (word: string): boolean => /^(test|int|ci)/i.test(word);
const wordsOf = (name: string): string[] => name.split(/[._-]|(?<=[a-z])(?=[A-Z])/);

/** The most harmless first. */
export function inOrder(stages: Iterable<string>): string[] {
  const rank = (stage: string): number =>
    [/^(dev|local)/i.test(stage), !/^(prod|live)/i.test(stage), true].indexOf(true);
  return [...new Set(stages)].filter(isProfileName).toSorted((a, b) => rank(a) - rank(b));
}

/** Stages that hold only in one target or build file, with the settings that lead there. */
export function foundIn(where: string, { profiles, how }: Stages, settings: DraftProfiles[string]): Stages {
  const entries = Object.entries(profiles).map(([stage, profile]) => [stage, { ...settings, ...profile }]);
  return { profiles: Object.fromEntries(entries), how: `in ${where} ${how}` };
}

/** A property that is part of the name of a file that the build loads. */
interface Picker {
  name: string;
  path: string;
  /** What stands for it in the path. */
  current: string;
  isSet: boolean;
}

function pickersIn(resolution: Resolution): Picker[] {
  return resolution.chain.flatMap(({ path, uses }) =>
    // The name may come through another property. The innermost is the one that people set.
    withSources(uses)
      .toReversed()
      // The user's name or the system's is no stage, and -D on the command line has settled the matter.
      .filter(({ write }) => !write || write.step.kind === "environment" || isOwn(write, resolution))
      .map(({ name, write }) => ({
        name,
        path,
        current: String(write?.value ?? `\${${name}}`),
        isSet: Boolean(write),
      })),
  );
}

/** The values of the property that would pick a stage's file. */
function stagesPickedBy({ path, current }: Picker, resolution: Resolution): string[] {
  const variants = [...variantFiles(disk, path, current)];
  const models = [path, ...variants.filter(([stage]) => isStageWord(stage)).map(([, file]) => file)];
  const isLike = (file: string, model: string): boolean => {
    const wanted = new Set(keysInFile(disk, model));
    return keysInFile(disk, file).filter((key) => wanted.has(key)).length >= Math.max(1, wanted.size / 2);
  };
  const isLikeOthers = (file: string): boolean => models.some((model) => model !== file && isLike(file, model));
  const isStage = ([stage, file]: [string, string]): boolean => {
    const isLoadedAnyway = file !== path && loads(resolution, file);
    // Such a file may be the fallback of the other stages, or have nothing to do with them.
    if (isStageWord(stage)) return !isLoadedAnyway || isLikeOthers(file);
    if (isLoadedAnyway || wordsOf(stage).some(isSharedWord) || isTranslation(file)) return false;
    // An ignored file under any other name is one person's own.
    return (file === path || isLikeOthers(file)) && !Repository.around(resolution.baseDir)?.ignores(file);
  };
  return inOrder([...(isStageWord(current) ? [current] : []), ...variants.filter(isStage).map(([stage]) => stage)]);
}

/** The stages that a property picks among, as the build names a file with it. */
export function stagesByProperty({ resolution }: Outcome): Stages | undefined {
  for (const picker of pickersIn(resolution)) {
    const { name, current, isSet } = picker;
    const stages = stagesPickedBy(picker, resolution);
    const isAboutStages = stages.some(isStageWord) || /stage|env|profile|mode|target|deploy/i.test(name);
    if (!isAboutStages || stages.every((stage) => stage === current)) continue;
    return {
      profiles: Object.fromEntries(stages.map((stage) => [stage, { defines: { [name]: stage } }])),
      how: `"${name}" picks one of those files${isSet ? "" : ", and nothing in the build sets it"}`,
    };
  }
  return undefined;
}

/** The same, where the property holds a whole name such as app.properties, and app-prod.properties lies beside that. */
export function stagesByFileName({ resolution }: Outcome): Stages | undefined {
  const stemOf = (file: string): string =>
    wordsOf(file)
      .filter((word) => !isStageWord(word) && !isLocal(word))
      .join();
  for (const { name, path, current } of pickersIn(resolution)) {
    const own = basename(path);
    // An absolute path would hold only in this clone.
    if (basename(current) !== own || isAbsolute(current)) continue;
    const stages = filesByStage(propertyFilesIn(dirname(path)).filter((file) => stemOf(file) === stemOf(own)));
    if (stages.size === 0) continue;
    const folder = current.slice(0, -own.length);
    return {
      profiles: Object.fromEntries(
        [...stages].map(([stage, [file]]) => [stage, { defines: { [name]: folder + file } }]),
      ),
      how: `"${name}" names one of those files`,
    };
  }
  return undefined;
}

/** The stages that a property picks among, where only a target loads that file. */
export async function stagesByPropertyInTarget(draft: Draft, { resolution }: Outcome): Promise<Stages | undefined> {
  const picksFile = (step: Element): boolean => loadBy(step, false)?.file?.includes("${") === true;
  const loading = [...resolution.targets.values()].filter(({ element }) => element.children.some(picksFile));
  for (const { name } of loading.filter((target) => !isDeploying(resolution, target.name)).slice(0, MOST_TRIED)) {
    const stages = stagesByProperty(await draft.tryOut(resolution.request.files, { ...LENIENT, targets: [name] }));
    if (stages) return foundIn(`the target ${name},`, stages, { targets: [name] });
  }
  return undefined;
}

/** Whether the target, or one that it depends on, has a step that sends the product somewhere. */
export function isDeploying(resolution: Resolution, target: string): boolean {
  const steps = [...withDependencies(resolution, target)].flatMap(
    (name) => resolution.targets.get(name)?.element.children ?? [],
  );
  return steps.some((step) => /deploy|^(scp|sshexec|ftp)$/.test(tagOf(step)));
}

/** The stage in a target's name, or else in that of a file that it loads. */
function stageOfTarget(name: string, element: Element | undefined): string | undefined {
  const files = element?.children.flatMap((step) => loadBy(step, false)?.file ?? []) ?? [];
  const words = [name, ...files.map((file) => basename(file))].flatMap(wordsOf);
  return (words.find(isStageWord) ?? words.find(isLocal))?.toLowerCase();
}

/** Targets such as init-dev and init-prod, which set the same names. */
export async function stagesByTarget(draft: Draft, topLevel: Outcome): Promise<Stages | undefined> {
  const { resolution, causes } = topLevel;
  const byStage = groupBy(
    causes.targets.targetsToTry(),
    (name) => stageOfTarget(name, resolution.targets.get(name)?.element) ?? "",
  );
  byStage.delete("");
  if (byStage.size < 2) return undefined;
  const trials: { stage: string; target: string; added: string[] }[] = [];
  for (const stage of inOrder(byStage.keys())) {
    const target = byStage.get(stage)?.[0] as string;
    const outcome = await draft.tryOut(resolution.request.files, { ...LENIENT, targets: [target] });
    const isFromTarget = (name: string): boolean => outcome.resolution.properties.get(name)?.step.target === target;
    trials.push({ stage, target, added: ownNames(outcome).filter(isFromTarget) });
  }
  const alike = trials.filter((trial) =>
    trials.some((other) => other !== trial && other.added.some((name) => trial.added.includes(name))),
  );
  if (alike.every(({ stage }) => isKindOfTest(stage))) return undefined;
  const byDefault = withDependencies(resolution, attributeOf(resolution.buildFiles[0], "default") ?? "");
  const usual = alike.filter(({ target }) => byDefault.has(target));
  // A default target that goes through several of them leaves the choice to their conditions.
  if (usual.length > 1) return undefined;
  return {
    profiles: Object.fromEntries(alike.map(({ stage, target }) => [stage, { targets: [target] }])),
    how: `each has its target: ${alike.map(({ target }) => target).join(", ")}`,
    usual: usual[0]?.stage,
  };
}

/** Groups files such as app-dev.properties by the stage in their names. Empty unless there are at least two stages. */
export function filesByStage(names: string[]): Map<string, string[]> {
  const stageIn = (name: string): string | undefined => name.split(/[._-]/).findLast(isStageWord);
  // build-local.properties is a stage beside build-prod.properties, while local.properties is a person's own.
  const isLocalStage = (name: string): boolean =>
    !/^local\./.test(name) &&
    names.some((other) => other !== name && other.replace(stageIn(other) ?? "\0", "local") === name);
  const groups = groupBy(names, (name) => stageIn(name) ?? (isLocalStage(name) ? "local" : ""));
  groups.delete("");
  const stages = groups.size < 2 ? [] : inOrder(groups.keys());
  return new Map(stages.map((stage) => [stage, groups.get(stage) ?? []]));
}
