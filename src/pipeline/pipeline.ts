// The one path from an invocation to findings, which every command and the library take:
// invocation -> builds -> resolutions -> snapshots and findings. Nothing here writes an output.

import type { Request, Resolution } from "../ant/project/resolution.ts";
import { resolveBuild } from "../ant/resolve.ts";
import { remembered } from "../common/collections.ts";
import { pathAndAncestors } from "../common/paths.ts";
import type { Invocation } from "../config/invocation.ts";
import { type Build, buildKey } from "../config/settings.ts";
import { type Diagnostic, describeBuild } from "../diagnostics/diagnostic.ts";
import type { ResolvedBuild } from "../rules/rule.ts";
import { isFile, pathOf } from "../snapshot/output.ts";
import { CachedFiles } from "../sources/cached-files.ts";
import { disk, type FileSystem } from "../sources/file-system.ts";
import { Repository } from "../sources/git.ts";
import { Clock } from "../sources/host.ts";
import { portableView } from "../sources/portable-view.ts";
import { type Lookup, Sources, urlsAmong } from "../sources/sources.ts";
import { UrlLoader } from "../sources/url-loader.ts";
import { realPath } from "../system/links.ts";
import { type JudgeOptions, judge, mergeFindings, type Outcome } from "./outcome.ts";
import { type BuildScope, type Plan, planBuilds } from "./plan.ts";

const DEFAULT_TIMEOUT_MS = 10_000;

type Resolver = (build: Build) => Promise<Resolution>;

export interface RunOptions extends JudgeOptions {
  /** What the command needs beyond the user's settings. */
  request?: Partial<Request>;
  /** By default the disk. */
  files?: FileSystem;
  /** Builds that are not run now, for the rules that compare builds. */
  otherBuilds?: readonly ResolvedBuild[];
  /** Files that antenv writes in the build's place, beside those that the builds name. */
  ownOutputs?: readonly string[];
}

export interface Report {
  outcomes: Outcome[];
  /** Those of all builds, each once. */
  findings: Diagnostic[];
  /** For masking secrets. */
  resolutions: Resolution[];
  /** All that was looked at. */
  lookups: Lookup[];
}

const outputsFromBuild = (builds: readonly Build[]): string[] =>
  builds.flatMap(({ outputs }) => outputs.flatMap((each) => (each.from && pathOf(each)) || []));

/** The root of the checkout, spelled as the build's own paths are, which may be through a link. */
function checkoutOf({ folder, outputs }: Build, repository: Repository | undefined, files: FileSystem): string {
  if (!repository) return outputs.filter(isFile).find(({ confinedTo }) => confinedTo)?.confinedTo ?? folder;
  return pathAndAncestors(folder).find((each) => realPath(each, files) === repository.root) ?? repository.root;
}

/** Builds that run through one pipeline share one moment of the clock, and one read of each file and URL. */
export class Pipeline {
  readonly invocation: Invocation;
  readonly urls: UrlLoader;
  readonly disk = new CachedFiles(disk);
  readonly #clock = new Clock();

  /** `isResilient` is for the daemon, which outlasts a server's failure. */
  constructor(invocation: Invocation, isResilient = false) {
    this.invocation = invocation;
    this.urls = new UrlLoader({
      timeoutMs: invocation.timeoutMs ?? DEFAULT_TIMEOUT_MS,
      env: invocation.env,
      isResilient,
    });
  }

  plan(scope: BuildScope, sources = new Sources(this.disk)): Plan {
    return planBuilds(this.invocation, scope, sources);
  }

  async run(builds: readonly Build[], options: RunOptions = {}): Promise<Outcome[]> {
    const outcomes = await this.#run(builds, options).finally(() => this.invocation.onProgress?.(undefined));
    options.git?.repository.rejectTimeout();
    return outcomes;
  }

  #tellProgress(doing: string, build: Build, index: number, count: number): void {
    const position = count > 1 ? ` (${index + 1} of ${count})` : "";
    this.invocation.onProgress?.(`${doing} ${describeBuild(build) || "the build"}${position}`);
  }

  async #run(builds: readonly Build[], options: RunOptions): Promise<Outcome[]> {
    const files = options.files ?? this.disk;
    const everyBuild = [...builds, ...(options.otherBuilds ?? []).map(({ build }) => build)];
    const ownOutputs = [...outputsFromBuild(everyBuild), ...(options.ownOutputs ?? [])];
    const onThisMachine = this.#resolver(builds, files, ownOutputs, () => options.request);
    const portableResolvers = new Map<string, Resolver>();
    const resolved: ResolvedBuild[] = [];
    for (const [index, build] of builds.entries()) {
      this.#tellProgress("resolving", build, index, builds.length);
      const resolution = await onThisMachine(build);
      if (!resolution.isComplete || !build.outputs.some(({ portable }) => portable)) {
        resolved.push({ build, resolution });
        continue;
      }
      const repository = options.git?.repository ?? Repository.around(build.folder);
      const portableRoot = checkoutOf(build, repository, files);
      const onEveryMachine = remembered(portableResolvers, portableRoot, () =>
        this.#resolver(builds, portableView(files, portableRoot, repository), ownOutputs, ({ folder, top }) => ({
          ...options.request,
          portableRoot,
          cwd: top?.folder ?? folder,
          env: {},
          allowExec: [],
        })),
      );
      resolved.push({ build, resolution, portable: await onEveryMachine(build) });
    }
    const peers = [...resolved, ...(options.otherBuilds ?? [])];
    return resolved.map((each, index) => {
      this.#tellProgress("checking", each.build, index, builds.length);
      return judge(each, { peers, files }, options);
    });
  }

  /** Caches the bodies behind a resolution, unless they broke it. */
  saveUrls({ isComplete, lookups }: Resolution): void {
    if (isComplete) this.urls.save(urlsAmong(lookups));
  }

  /** Resolves builds in one state of the files. A top build is resolved once for itself and all its modules. */
  #resolver(
    builds: readonly Build[],
    files: FileSystem,
    ownOutputs: readonly string[],
    extraFor: (build: Build) => Partial<Request> | undefined,
  ): Resolver {
    const tops = new Map(builds.flatMap(({ top }) => (top ? [[buildKey(top), top] as const] : [])));
    for (const build of builds) if (tops.has(buildKey(build))) tops.set(buildKey(build), build);
    const resolutions = new Map<Build, Promise<Resolution>>();
    const resolve: Resolver = (asked) => {
      const top = tops.get(buildKey(asked));
      const build = top ?? asked;
      return remembered(resolutions, build, async () => {
        const request = { ...build.request, ...extraFor(build) };
        const inheritance = build.top && { top: await resolve(build.top), folder: build.folder };
        const sources = new Sources(files, this.urls.access(request.offline));
        for (const path of ownOutputs) sources.addOwnOutput(path);
        return resolveBuild(request, sources, this.#clock, inheritance);
      });
    };
    return resolve;
  }
}

/** Plans and runs the builds on the disk once, and caches what they fetched. */
export async function runOnce(invocation: Invocation, scope: BuildScope, options: RunOptions = {}): Promise<Report> {
  const pipeline = new Pipeline(invocation);
  const sources = new Sources(pipeline.disk);
  const { builds, faults } = pipeline.plan(scope, sources);
  const outcomes = await pipeline.run(builds, options);
  for (const { resolution } of outcomes) pipeline.saveUrls(resolution);
  const findings = mergeFindings([...faults, ...outcomes.flatMap(({ diagnostics }) => diagnostics)]);
  const lookups = [...sources.lookups, ...outcomes.flatMap((outcome) => outcome.lookups)];
  return { outcomes, findings, lookups, resolutions: outcomes.flatMap(({ resolutions }) => resolutions) };
}

/** For the commands that work on exactly one build. */
export async function runOne(invocation: Invocation, options: RunOptions = {}): Promise<Outcome> {
  const { outcomes, lookups } = await runOnce(invocation, "one", options);
  return { ...(outcomes[0] as Outcome), lookups };
}

/** Under `--force`, which replaces what antenv did not write: the templates and files of every profile, run now or not. */
export async function sourcesAtRisk(invocation: Invocation, running: readonly Build[]): Promise<Lookup[]> {
  if (!invocation.output?.force) return [];
  // Nobody asked for these builds, so they make no request and start no program.
  const env = { ...invocation.env, ANTENV_PROFILE: undefined, ANTENV_ALLOW_EXEC: undefined };
  const harmless = { env, offline: true, allowExec: [] };
  // A build that stops still has the files that it would load further on.
  const toTheEnd = { ignoreFail: true, ignoreMissing: true };
  const pipeline = new Pipeline({ ...invocation, ...harmless, ...toTheEnd, profiles: undefined, outputs: [] });
  const { builds } = pipeline.plan("all");
  const templates = builds.flatMap(({ request }) => request.templates ?? []);
  const withProfiles = builds.filter(({ profile }) => profile !== undefined);
  const outcomes = await pipeline.run(withProfiles, { rules: [], ownOutputs: outputsFromBuild(running) });
  const loaded = outcomes.flatMap(({ resolution: { chain, lookups } }) => {
    const found = new Set(chain.filter(({ found }) => found).map(({ path }) => path));
    return lookups.filter(({ path }) => found.has(path));
  });
  return [...loaded, ...templates.map(({ path }): Lookup => ({ how: "read", path, found: true, seen: undefined }))];
}
