import type { Request, Resolution } from "../ant/resolution.ts";
import { resolveBuild } from "../ant/resolve.ts";
import { type Choices, readConfig, type Settings, settingsOf } from "../config/settings.ts";
import { disk } from "../sources/file-system.ts";
import { Remote } from "../sources/remote.ts";
import { Sources } from "../sources/sources.ts";

export interface Evaluation {
  settings: Settings;
  resolution: Resolution;
}

/** Reads `antenv.json` and resolves the build on disk, once. */
export async function evaluate(choices: Choices, extra: Partial<Request> = {}, files = disk): Promise<Evaluation> {
  const sources = new Sources(disk);
  const settings = settingsOf(choices, readConfig(choices, sources));
  Object.assign(settings.request, extra);
  const remote = new Remote({ ...settings.remote, resilient: false });
  const resolution = await resolveBuild(settings.request, { remote, files });
  resolution.consulted.push(...sources.consulted);
  if (resolution.isComplete) await remote.save();
  return { settings, resolution };
}
