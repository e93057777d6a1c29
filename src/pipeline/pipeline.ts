// The one path from a user's choices to findings, which every command and the library take:
// choices -> builds -> resolutions -> snapshots and findings. Nothing here writes an output.

import type { Request, Resolution } from "../ant/project/resolution.ts";
import { resolveBuild } from "../ant/resolve.ts";
import type { Build, Choices } from "../config/settings.ts";
import { mergeSettings, readConfig } from "../config/settings.ts";
import type { FileSystem } from "../sources/file-system.ts";
import { disk } from "../sources/file-system.ts";
import { Clock } from "../sources/host.ts";
import { Sources, urlsAmong } from "../sources/sources.ts";
import { UrlLoader } from "../sources/url-loader.ts";
import type { JudgeOptions, Outcome } from "./outcome.ts";
import { judge } from "./outcome.ts";

const DEFAULT_TIMEOUT_MS = 10_000;

export interface RunOptions extends JudgeOptions {
  /** What the command needs beyond the user's settings. */
  request?: Partial<Request>;
  /** By default the disk. */
  files?: FileSystem;
}

/** Builds that run through one pipeline see one moment of the clock, and one answer from each URL. */
export class Pipeline {
  readonly choices: Choices;
  readonly urls: UrlLoader;
  readonly #clock = new Clock();

  /** `isResilient` is for the daemon, which outlasts a server's failure. */
  constructor(choices: Choices, isResilient = false) {
    this.choices = choices;
    this.urls = new UrlLoader({ timeoutMs: choices.timeoutMs ?? DEFAULT_TIMEOUT_MS, env: choices.env, isResilient });
  }

  /** The builds that the choices and `antenv.json` ask for. */
  plan(sources = new Sources(disk)): Build[] {
    const config = readConfig(this.choices, sources);
    return [{ ...mergeSettings(this.choices, config), configLookups: sources.lookups }];
  }

  async run(build: Build, options: RunOptions = {}): Promise<Outcome> {
    const request = { ...build.request, ...options.request };
    const sources = new Sources(options.files ?? disk, this.urls.access(build.offline));
    const resolution = await resolveBuild(request, sources, this.#clock);
    resolution.lookups.push(...build.configLookups);
    return judge(resolution, { ...build, request }, options);
  }

  async runAll(builds: Build[], options: RunOptions = {}): Promise<Outcome[]> {
    const outcomes: Outcome[] = [];
    for (const build of builds) outcomes.push(await this.run(build, options));
    return outcomes;
  }

  /** Caches the bodies behind a resolution, unless they broke it. */
  async saveUrls({ isComplete, lookups }: Resolution): Promise<void> {
    if (isComplete) await this.urls.save(urlsAmong(lookups));
  }
}

/** Runs the builds on the disk once, and caches what they fetched. */
export async function runOnce(choices: Choices, options: RunOptions = {}): Promise<Outcome[]> {
  const pipeline = new Pipeline(choices);
  const outcomes = await pipeline.runAll(pipeline.plan(), options);
  for (const { resolution } of outcomes) await pipeline.saveUrls(resolution);
  return outcomes;
}

/** For the commands that work on exactly one build. */
export async function runOne(choices: Choices, options: RunOptions = {}): Promise<Outcome> {
  return (await runOnce(choices, options))[0] as Outcome;
}
