// Turns an invocation and antenv.json into the list of builds that a command covers.

import { join, resolve } from "node:path";
import { within } from "../common/paths.ts";
import { CONFIG_NAME } from "../config/file.ts";
import type { Invocation } from "../config/invocation.ts";
import { type ConfigReader, findRoot, namedRoot, type Root, readConfig } from "../config/locate.ts";
import { findModules, type Module } from "../config/modules.ts";
import { destinationFor, type PlannedOutput, planOutputs } from "../config/outputs.ts";
import { type Build, mergeSettings } from "../config/settings.ts";
import {
  type Diagnostic,
  labelOf,
  listed,
  orRefusal,
  Refusal,
  UsageError,
  warning,
} from "../diagnostics/diagnostic.ts";
import { shortPath } from "../diagnostics/position.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import { isFile, type Output } from "../snapshot/output.ts";
import { disk } from "../sources/file-system.ts";
import { Sources } from "../sources/sources.ts";

/** `one` is for commands that give values; `outputs` adds the builds behind every output; `all` is every profile. */
export type BuildScope = "one" | "outputs" | "all";

export interface Plan {
  /** Of `antenv.json`, or else of the build. */
  folder: string;
  builds: Build[];
  /** The errors of modules whose settings cannot be read. */
  faults: Diagnostic[];
  /** False if the invocation picks only some of the modules or profiles. */
  isWhole: boolean;
}

type FoundModule = ReturnType<typeof findModules>[number];

/** One settings file, with all its modules. */
interface Project {
  root: Root;
  found: FoundModule[];
}

function projectAt(root: Root, invocation: Invocation, sources: Sources, read: ConfigReader): Project {
  // A build file that is named with -f is the one build that is meant.
  const whole = { name: undefined, folder: root.folder, config: root.config };
  const found = invocation.sources && !invocation.modules ? [whole] : findModules(root, sources, read);
  if (found.length > 0) return { root, found };
  const message = `no folder that "modules" names in ${join(root.folder, CONFIG_NAME)} has a build file`;
  throw new Refusal("config", message, 'Correct the globs, which are relative to that file; "." is its own folder.');
}

function namedModule(name: string, cwd: string, { root, found }: Project): FoundModule | undefined {
  const folders = [cwd, root.folder].map((base) => resolve(base, name));
  return folders.flatMap((folder) => found.filter((each) => each.name !== undefined && each.folder === folder))[0];
}

function checkModules({ modules, cwd }: Invocation, projects: Project[]): void {
  const unknown = modules?.find((name) => !projects.some((project) => namedModule(name, cwd, project)));
  if (unknown === undefined) return;
  const names = projects.flatMap(({ found }) => found).flatMap((each) => each.name ?? []);
  const otherwise =
    names.length > 0 ? `The modules are: ${listed(names)}.` : 'List them under "modules" in antenv.json.';
  throw new UsageError(`there is no module "${unknown}"`, didYouMean(unknown, names, otherwise));
}

function pickModules(invocation: Invocation, project: Project, needsOne: boolean): FoundModule[] {
  const modules = project.found;
  const named = invocation.modules?.flatMap((name) => namedModule(name, invocation.cwd, project) ?? []);
  // The root's own module is around every other, so standing in it picks it only where one must be picked.
  const around = modules.filter(
    ({ folder, name }) => within(folder, invocation.cwd) !== undefined && (name !== "." || needsOne),
  );
  const innermost = around.toSorted((a, b) => b.folder.length - a.folder.length).slice(0, 1);
  const picked = [...new Set(named ?? (innermost.length > 0 ? innermost : modules))];
  if (!needsOne || picked.length === 1) return picked;
  const remedy = `Pick one with --module FOLDER, or run antenv inside it: ${listed(picked.flatMap(({ name }) => name ?? []))}.`;
  throw new UsageError(`this needs one module, and there are ${picked.length}`, remedy);
}

const profileNames = ({ config }: Module): string[] => [...(config?.profiles?.keys() ?? [])];

function checkProfiles({ profiles, env }: Invocation, modules: Module[], needsOne: boolean): void {
  const names = [...new Set(modules.flatMap(profileNames))];
  // The variable may be set for another repository, so one without profiles pays it no heed.
  const fromEnvironment = names.length > 0 && env.ANTENV_PROFILE ? [env.ANTENV_PROFILE] : [];
  const unknown = (profiles ?? fromEnvironment).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    const otherwise =
      names.length > 0 ? `The profiles are: ${listed(names)}.` : 'Add "profiles" to antenv.json, or run antenv init.';
    const origin = profiles ? "" : ", which ANTENV_PROFILE names";
    throw new UsageError(`there is no profile "${unknown}"${origin}`, didYouMean(unknown, names, otherwise));
  }
  if (needsOne && new Set(profiles).size > 1) throw new UsageError("this needs one profile", "Give --profile once.");
}

function planModule(invocation: Invocation, root: Root, module: Module, scope: BuildScope): Build[] {
  const names = profileNames(module);
  const asked = invocation.profiles?.filter((name) => names.includes(name));
  const placed = planOutputs(invocation, module, root);
  // The variable is one person's choice, and a portable output is the same for everyone.
  const shared = asked?.[0] ?? names[0];
  const personal = asked?.[0] ?? names.find((name) => name === invocation.env.ANTENV_PROFILE) ?? names[0];
  const givesOutputs = placed.length > 0 && (scope !== "one" || invocation.destination !== undefined);
  const current = givesOutputs && placed.every(({ output }) => output.portable) ? shared : personal;
  const followedBy = ({ output, profile }: PlannedOutput): string | undefined =>
    profile ?? (output.portable ? shared : current);
  const profiles = names.length === 0 ? [undefined] : [...new Set(asked ?? [current, ...names])];
  return profiles.flatMap((profile) => {
    const own = placed.filter((each) => followedBy(each) === profile).map(({ output }) => output);
    const isCovered = profile === current || scope === "all" || (scope === "outputs" && own.length > 0);
    // What follows the current profile would hold this one's values after a switch, so it is checked with them too.
    const following = placed.filter(
      (each) => each.profile === undefined && followedBy(each) !== profile && scope === "all",
    );
    const previews = following.map(({ output }): Output => (isFile(output) ? { ...output, kind: "preview" } : output));
    return isCovered ? mergeSettings(invocation, root, module, profile, [...own, ...previews]) : [];
  });
}

function planProject(
  invocation: Invocation,
  { root, found }: Project,
  modules: FoundModule[],
  scope: BuildScope,
): Plan {
  const isWhole =
    modules.length === found.length && !invocation.profiles && !(invocation.sources && root.config?.modules);
  const plan: Plan = { folder: root.folder, builds: [], faults: [], isWhole };
  for (const module of modules) {
    const builds = module.fault ?? orRefusal(() => planModule(invocation, root, module, scope));
    if (!(builds instanceof Refusal)) plan.builds.push(...builds);
    else if (modules.length === 1) throw builds;
    else plan.faults.push({ ...builds.diagnostic, builds: [labelOf({ config: root.label, module: module.name })] });
  }
  if (
    invocation.outputs?.length &&
    plan.builds.length > 0 &&
    plan.builds.every(({ outputs }) => outputs.length === 0)
  ) {
    throw new UsageError(
      "the outputs that -o names follow another profile",
      "Leave out --profile, or name another file.",
    );
  }
  return plan;
}

/** Reads through `sources`, which so learns what the plan depends on. */
export function planBuilds(
  invocation: Invocation,
  scope: BuildScope,
  sources: Sources,
  read: ConfigReader = readConfig,
): Plan {
  const named = [...new Set((invocation.configs || []).map((path) => resolve(invocation.cwd, path)))];
  if (named.length > 1 && (scope === "one" || invocation.outputs?.length)) {
    const message = "--config is given more than once, and here only the last one counts";
    const warnings = [...(invocation.warnings ?? []), warning("ignored-option", message, "Run antenv once for each.")];
    return planBuilds({ ...invocation, configs: (invocation.configs || []).slice(-1), warnings }, scope, sources, read);
  }
  const labelled = (path: string): Root => ({
    ...namedRoot(path, sources, read),
    label: named.length > 1 ? shortPath(path, invocation.cwd) : undefined,
  });
  const [first = findRoot(invocation, sources, read), ...others] = named.map(labelled);
  const projects = [first, ...others].map((root) => projectAt(root, invocation, sources, read));
  const needsOne =
    scope === "one" ||
    (invocation.outputs ?? []).some(({ path }) => destinationFor(path, first.folder).kind === "stdout");
  // A module or a profile need be in only one of the files.
  checkModules(invocation, projects);
  const picked = new Map(projects.map((project) => [project, pickModules(invocation, project, needsOne)]));
  checkProfiles(invocation, [...picked.values()].flat(), needsOne);
  const plans = [...picked].map(([project, modules]) => planProject(invocation, project, modules, scope));
  return {
    folder: first.folder,
    builds: plans.flatMap(({ builds }) => builds),
    faults: plans.flatMap(({ faults }) => faults),
    isWhole: plans.every(({ isWhole }) => isWhole),
  };
}

/** A daemon waits for a broken file to be repaired, but no repair will come for a wrong flag. */
export function rejectUsageErrors(invocation: Invocation, scope: BuildScope): void {
  orRefusal(() => planBuilds(invocation, scope, new Sources(disk)));
}
