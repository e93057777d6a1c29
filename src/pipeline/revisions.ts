import type { Config, Profile } from "../config/file.ts";
import type { Invocation } from "../config/invocation.ts";
import { type ConfigReader, readConfig } from "../config/locate.ts";
import type { Build } from "../config/settings.ts";
import { orRefusal, Refusal, UsageError } from "../diagnostics/diagnostic.ts";
import { disk, type FileSystem } from "../sources/file-system.ts";
import type { GitView } from "../sources/git-view.ts";
import { Sources } from "../sources/sources.ts";
import { planBuilds } from "./plan.ts";

/** Reads `antenv.json` from a view of git. One that was never added still says what the build's sources are. */
export function readStagedConfig(path: string, sources: Sources): Config | undefined {
  return readConfig(path, sources) ?? readConfig(path, new Sources(disk));
}

/**
 * The builds of an earlier revision. Where that had no `antenv.json`, or a broken one, today's stands in, so that both
 * sides read the same sources; its `require` is new, though, and does not count as old.
 */
export function planAtRevision(invocation: Invocation, view: GitView, today: FileSystem): Build[] {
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
  for (const attempt of [invocation, unpicked]) {
    try {
      const { builds } = planBuilds(attempt, "all", new Sources(view), read);
      return builds.map((build) => ({ ...build, request: { ...build.request, env: invocation.env } }));
    } catch (thrown) {
      if (!(thrown instanceof UsageError || thrown instanceof Refusal)) throw thrown;
    }
  }
  return [];
}
