import type { Config, Profile } from "../config/file.ts";
import type { Invocation } from "../config/invocation.ts";
import { type ConfigReader, readConfig } from "../config/locate.ts";
import { orRefusal, Refusal, UsageError } from "../diagnostics/diagnostic.ts";
import { isWholeFile, pathOf } from "../snapshot/output.ts";
import type { IsOutputAtHead } from "../snapshot/ownership.ts";
import { disk, type FileSystem } from "../sources/file-system.ts";
import { GitView } from "../sources/git-view.ts";
import { Sources } from "../sources/sources.ts";
import { type Plan, planBuilds } from "./plan.ts";

/** Reads `antenv.json` from a view of git. One that was never added still says what the build's sources are. */
export function readStagedConfig(path: string, sources: Sources): Config | undefined {
  return readConfig(path, sources) ?? readConfig(path, new Sources(disk));
}

/** Undefined if a revision's settings are broken, or lack the module or profile that is asked for. */
export function planOrNothing(invocation: Invocation, view: FileSystem, read: ConfigReader): Plan | undefined {
  try {
    return planBuilds(invocation, "all", new Sources(view), read);
  } catch (thrown) {
    if (thrown instanceof UsageError || thrown instanceof Refusal) return undefined;
    throw thrown;
  }
}

/**
 * The builds of an earlier revision. Where that had no `antenv.json`, or a broken one, today's stands in, so that both
 * sides read the same sources; its `require` is new, though, and does not count as old.
 */
export function planAtRevision(
  invocation: Invocation,
  view: FileSystem,
  today: FileSystem,
): Pick<Plan, "builds" | "isWhole"> {
  const read: ConfigReader = (path, sources) => {
    const old = orRefusal(() => readConfig(path, sources));
    if (old && !(old instanceof Refusal)) return old;
    const current = readStagedConfig(path, new Sources(today));
    const profiles = [...(current?.profiles ?? [])].map(([name, profile]): [string, Profile] => [
      name,
      { ...profile, require: [] },
    ]);
    return current && { ...current, require: [], ...(current.profiles && { profiles: new Map(profiles) }) };
  };
  // The module or profile that is asked for may be new.
  const unpicked = {
    ...invocation,
    modules: undefined,
    profiles: undefined,
    env: { ...invocation.env, ANTENV_PROFILE: undefined },
  };
  const plan = planOrNothing(invocation, view, read) ?? planOrNothing(unpicked, view, read);
  const builds = (plan?.builds ?? []).map((build) => ({
    ...build,
    request: { ...build.request, env: invocation.env },
  }));
  return { builds, isWhole: plan?.isWhole ?? false };
}

/** Plans the last commit when that is first asked about, and again only after it has changed. */
export function outputsAtHead({ cwd, configs, searchTop, sources, modules }: Invocation): IsOutputAtHead {
  let known: { treeId: string | undefined; paths: Set<string | undefined> } | undefined;
  return (path, repository) => {
    const treeId = repository.treeId("HEAD");
    if (!known || known.treeId !== treeId) {
      const view = new GitView(repository, repository.requiredTree("HEAD"));
      // The view has the ignored files too, which no commit vouches for.
      const read: ConfigReader = (file, sources) => (view.tracks(file) ? readConfig(file, sources) : undefined);
      const plan = planOrNothing({ cwd, env: {}, configs, searchTop, sources, modules }, view, read);
      repository.rejectTimeout();
      const outputs = plan?.builds.flatMap((build) => build.outputs.filter(isWholeFile));
      known = { treeId, paths: new Set(outputs?.map(pathOf)) };
    }
    return known.paths.has(path);
  };
}
