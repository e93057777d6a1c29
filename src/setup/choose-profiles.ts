// Works out one build's target and profiles. The profiles are resolved before they are offered, and the first of them
// must give what the build gives with no antenv.json.

import { join, resolve } from "node:path";
import { listed } from "../diagnostics/diagnostic.ts";
import type { Outcome } from "../pipeline/outcome.ts";
import { USUAL_TARGETS, withDependencies } from "../rules/causes/target-hints.ts";
import { stagesByCall } from "./called-stages.ts";
import { chooseTarget } from "./choose-target.ts";
import { type Draft, LENIENT, loads, ownNames } from "./draft.ts";
import { propertyFilesIn } from "./project-files.ts";
import {
  type DraftProfiles,
  filesByStage,
  foundIn,
  type Stages,
  stagesByFileName,
  stagesByProperty,
  stagesByPropertyInTarget,
  stagesByTarget,
} from "./stages.ts";

export interface Ways {
  targets?: string[] | undefined;
  profiles?: DraftProfiles | undefined;
}

/** Some projects keep their stages in a build file of its own, beside the everyday one. */
async function stagesInOtherBuild(draft: Draft, files: string[]): Promise<Stages | undefined> {
  for (const path of files) {
    const outcome = await draft.tryOut([path], LENIENT);
    const stages = (await stagesByTarget(draft, outcome)) ?? (await stagesByCall(draft, outcome));
    const name = draft.nameFor(path);
    if (stages) return foundIn(name, stages, { sources: [name] });
  }
  return undefined;
}

/** Nothing in the build says how these are loaded, so only the user can make profiles of them. */
async function stagesBeside(draft: Draft, { resolution }: Outcome): Promise<Stages | undefined> {
  const { baseDir } = resolution;
  const groups = [...filesByStage(propertyFilesIn(baseDir))].flatMap(([stage, names]) => {
    const unloaded = names.map((name) => join(baseDir, name)).filter((path) => !loads(resolution, path));
    return unloaded.length > 0 ? [[stage, { propertyFiles: unloaded.map(draft.nameFor) }] as const] : [];
  });
  const isPickedByFlag = resolution.chain.some(({ uses }) => uses.some(({ write }) => write?.step.label === "-D"));
  if (groups.length === 0 || draft.invocation.propertyFiles || isPickedByFlag) return undefined;
  const files = listed(groups.flatMap(([, { propertyFiles }]) => propertyFiles));
  if ((await draft.choose(`Do you give Ant ${files} with -propertyfile?`, ["no", "yes"])) === "yes")
    return { profiles: Object.fromEntries(groups), how: "each has its file for -propertyfile" };
  draft.remarks.push(
    `cannot tell how these are loaded: ${files}; if with -propertyfile, give each a profile with "propertyFiles"`,
  );
  return undefined;
}

function keepsValues(plain: Outcome, { resolution }: Outcome): boolean {
  const textOf = ({ properties }: Outcome["resolution"], name: string): string => String(properties.get(name)?.value);
  return ownNames(plain).every((name) => textOf(plain.resolution, name) === textOf(resolution, name));
}

/** The profiles that load, behind a `default` that leaves the choice to the build. */
async function checkedProfiles(draft: Draft, plain: Outcome, stages: Stages): Promise<DraftProfiles | undefined> {
  const { files, targets } = plain.resolution.request;
  const inFolder = (path: string): string => resolve(draft.folder, path);
  const sound = new Map<string, Outcome>();
  for (const [stage, profile] of Object.entries(stages.profiles)) {
    const outcome = await draft.tryOut(profile.sources?.map(inFolder) ?? files, {
      targets: profile.targets ?? targets,
      defines: { ...profile.defines, ...draft.invocation.defines },
      propertyFiles: profile.propertyFiles?.map(inFolder) ?? draft.invocation.propertyFiles,
    });
    if (outcome.resolution.isComplete || !plain.resolution.isComplete) sound.set(stage, outcome);
    else draft.remarks.push(`no profile for the stage ${stage}, as the build does not load with it here`);
  }
  const first = [stages.usual ?? "", ...sound.keys()].find((stage) => sound.has(stage));
  if (first === undefined) return undefined;

  // A stage can come first only where the build is never run without one.
  const firstOutcome = sound.get(first) as Outcome;
  const { targets: ownTargets, sources } = stages.profiles[first] ?? {};
  const isRunByTarget = ownTargets && !sources && (first === stages.usual || ownNames(plain).length === 0);
  const canLead = plain.resolution.isComplete
    ? isRunByTarget && ((first === stages.usual && targets.length > 0) || keepsValues(plain, firstOutcome))
    : firstOutcome.resolution.isComplete;
  const leader = canLead ? first : "default";
  draft.remarks.push(
    `profiles: ${[...sound.keys()].join(", ")}, as ${stages.how}`,
    canLead ? `with no --profile you get ${first}` : "with no --profile you get what the build itself chooses",
  );
  const profiles = [...sound.keys()].map((stage) => [stage, stages.profiles[stage]]);
  return { [leader]: {}, ...Object.fromEntries(profiles.filter(([stage]) => canLead || stage !== leader)) };
}

/** `neighbours` are the other build files in its folder. */
export async function chooseWays(draft: Draft, sources: string[], neighbours: string[]): Promise<Ways> {
  const named = draft.invocation.targets;
  const topLevel = await draft.tryOut(sources, { ...LENIENT, targets: [] });
  const { resolution, causes } = topLevel;
  const early = stagesByProperty(topLevel);
  const byTarget = early || named ? undefined : await stagesByTarget(draft, topLevel);
  const stageTargets = Object.values(byTarget?.profiles ?? {}).flatMap(({ targets = [] }) => targets);
  const picksStage = (name: string): boolean =>
    stageTargets.some((each) => withDependencies(resolution, name).has(each));
  const target = named ? undefined : await chooseTarget(draft, sources, picksStage);
  const targets = named ?? (target === undefined ? undefined : [target]);
  // A target that loads the stage's file sets nothing by itself, and so is not chosen.
  const setByStages = stageTargets.flatMap((name) => [...causes.targets.addedBy(name)]);
  const loadsStage = (name: string): boolean =>
    resolution.targets.has(name) && !picksStage(name) && causes.targets.loadsFileNamedBy(name, setByStages);
  const afterStage = target ?? USUAL_TARGETS.find(loadsStage);
  if (byTarget && afterStage !== undefined) {
    // A profile's targets replace the file's, so it names both, as in `ant prod init`.
    for (const profile of Object.values(byTarget.profiles)) {
      const [own = ""] = profile.targets ?? [];
      if (!withDependencies(resolution, own).has(afterStage)) profile.targets = [own, afterStage];
    }
  }

  const whole = await draft.tryOut(sources, { ...LENIENT, targets });
  const unloaded = neighbours.filter((path) => !loads(whole.resolution, path));
  const stages =
    early ??
    stagesByProperty(whole) ??
    byTarget ??
    (named
      ? undefined
      : ((await stagesByCall(draft, whole)) ??
        (await stagesByPropertyInTarget(draft, whole)) ??
        (await stagesInOtherBuild(draft, unloaded)))) ??
    stagesByFileName(whole) ??
    (await stagesBeside(draft, whole));
  const profiles = stages && (await checkedProfiles(draft, await draft.tryOut(sources, { targets }), stages));
  return { targets, profiles };
}
