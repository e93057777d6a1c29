// antenv init: works out the build file, its target, its stages, its modules and its reader, and says what it chose.

import { basename, join, resolve, sep } from "node:path";
import { asWord } from "../common/shell-words.ts";
import { BUILD_FILE_NAME, CONFIG_NAME } from "../config/file.ts";
import type { Invocation } from "../config/invocation.ts";
import { findRoot, readConfig } from "../config/locate.ts";
import { findModules } from "../config/modules.ts";
import { withPaths } from "../config/option.ts";
import { BUILD_OPTIONS, OUTPUT_OPTIONS } from "../config/options.ts";
import { destinationFor } from "../config/outputs.ts";
import { listed, orRefusal, Refusal } from "../diagnostics/diagnostic.ts";
import { findBuildFiles } from "../rules/causes/build-files.ts";
import { isTranslation } from "../rules/causes/nearby-files.ts";
import { hasHeader } from "../snapshot/ownership.ts";
import { disk } from "../sources/file-system.ts";
import { entriesInFolder, peek } from "../sources/peek.ts";
import { Sources } from "../sources/sources.ts";
import { chooseTarget } from "./choose-target.ts";
import { countOwnProperties, type Draft } from "./draft.ts";
import { moduleCandidates, moduleGlobs } from "./find-modules.ts";
import { chooseOutput } from "./find-reader.ts";
import { type DraftProfiles, filesByStage, stagesBeside, stagesByProperty } from "./stages.ts";

const SCHEMA = "./node_modules/antenv/docs/antenv.schema.json";
const USUAL_BUILD_FILES = ["build.xml", "ant/build.xml", "build/build.xml"];

/** What the folder's builds come to. */
interface Layout {
  sources?: string[] | undefined;
  modules?: string[] | undefined;
  targets?: string[] | undefined;
  profiles?: DraftProfiles | undefined;
}

/** The files of settings in a folder. Translations and templates are none. */
function propertyFilesIn(folder: string): string[] {
  const names = entriesInFolder(disk, folder).map(({ name }) => name);
  const bundles = new Set(
    names.filter(isTranslation).map((name) => name.replace(/_[a-z]{2}(_[A-Z]{2})?(?=\.properties$)/, "")),
  );
  const isSettings = (name: string): boolean =>
    !isTranslation(name) && !bundles.has(name) && !/sample|example|template/i.test(name);
  return names.filter(
    (name) => name.endsWith(".properties") && isSettings(name) && !hasHeader(peek(disk, join(folder, name))),
  );
}

/** The first write wins, so personal files go first, then a stage's own, and defaults last. */
function layoutWithoutBuild(draft: Draft): Layout {
  const names = propertyFilesIn(draft.folder);
  if (names.length === 0) {
    const remedy = "Run antenv init beside build.xml, or name the file with -f.";
    throw new Refusal("missing-source", "this folder has no Ant build file and no property file", remedy);
  }
  const stages = filesByStage(names);
  const staged = [...stages.values()].flat();
  const shared = names.filter((name) => !staged.includes(name));
  const personal = shared.filter((name) => /local|user|private|override/i.test(name));
  const defaults = shared.filter((name) => /default|common|base/i.test(name) && !personal.includes(name));
  const others = shared.filter((name) => !personal.includes(name) && !defaults.includes(name));
  const chain = (own: string[]): string[] => [...personal, ...own, ...others, ...defaults];
  const [first = []] = stages.values();
  draft.remarks.push(
    `there is no build file, so these are loaded in order, and the first write wins: ${listed(chain(first))}`,
  );
  if (stages.size === 0) return { sources: chain([]) };
  draft.remarks.push(`profiles: ${[...stages.keys()].join(", ")}, each with its own file; the first is the default`);
  return { profiles: Object.fromEntries([...stages].map(([stage, own]) => [stage, { sources: chain(own) }])) };
}

/** The target and the stages of one build, and the settings that they come to by default. */
async function examine(draft: Draft, sources: string[]): Promise<Layout & { settings: Partial<Invocation> }> {
  const { invocation } = draft;
  const lenient = { ignoreFail: true, ignoreMissing: true };
  const early = stagesByProperty(draft, await draft.tryOut(sources, lenient));
  const defaultDefines = (profiles?: DraftProfiles): Invocation["defines"] => ({
    ...Object.values(profiles ?? {})[0]?.defines,
    ...invocation.defines,
  });
  const target = invocation.targets ? undefined : await chooseTarget(draft, sources, defaultDefines(early));
  const targets = invocation.targets ?? (target === undefined ? undefined : [target]);
  const whole = await draft.tryOut(sources, { ...lenient, targets });
  const beside = invocation.propertyFiles || invocation.sources ? [] : propertyFilesIn(whole.resolution.baseDir);
  const profiles = early ?? stagesByProperty(draft, whole) ?? stagesBeside(draft, whole, beside);
  return { targets, profiles, settings: { targets, defines: defaultDefines(profiles) } };
}

/** Of the build files nearest to the top, the one that sets the most. `build.xml` goes before other names. */
async function richestOfNearest(draft: Draft, files: string[]): Promise<string | undefined> {
  const rank = (path = ""): string => `${path.split(sep).length} ${basename(path) === BUILD_FILE_NAME}`;
  let best: { path: string; count: number } | undefined;
  for (const path of files.filter((each) => rank(each) === rank(files[0]))) {
    const outcome = await draft.tryOut([path], { ignoreFail: true, ignoreMissing: true });
    const [target = ""] = outcome.causes.targets.targetsToTry();
    const count = countOwnProperties(outcome) + outcome.causes.targets.addedBy(target).size;
    if (!best || count > best.count) best = { path, count };
  }
  return best?.path;
}

function remarkOnOthers(draft: Draft, others: string[]): void {
  const flags = others.map((path) => `-f ${asWord(draft.nameFor(path))}`);
  if (flags.length > 0)
    draft.remarks.push(`for another build file, run antenv init --force with one of: ${listed(flags, 5)}`);
}

async function findLayout(draft: Draft): Promise<Layout> {
  const { folder, invocation } = draft;
  if (invocation.sources) return examine(draft, invocation.sources);
  const files = findBuildFiles(folder);
  const main =
    USUAL_BUILD_FILES.map((name) => join(folder, name)).find((path) => files.includes(path)) ??
    (await richestOfNearest(draft, files));
  if (main === undefined) return layoutWithoutBuild(draft);

  const groups = moduleCandidates(files, folder);
  const isOnTop = main === join(folder, BUILD_FILE_NAME);
  const isOneOfMany =
    groups.some((siblings) => siblings.includes(main)) && !USUAL_BUILD_FILES.includes(draft.nameFor(main));
  if (!isOneOfMany) draft.remarks.push(`build file: ${draft.nameFor(main)}`);
  const { settings, ...layout } = await examine(draft, [main]);
  // A file for -propertyfile lies in one folder, so those profiles cannot hold for other modules.
  const isShareable = Object.values(layout.profiles ?? {}).every(({ propertyFiles }) => !propertyFiles);
  const globs = (isOnTop || isOneOfMany) && isShareable ? await moduleGlobs(draft, groups, settings) : [];
  if (globs.length === 0) {
    const loaded = new Set(
      (await draft.tryOut([main], { ignoreMissing: true })).resolution.chain.map(({ path }) => path),
    );
    if (isOneOfMany) draft.remarks.push(`build file: ${draft.nameFor(main)}`);
    remarkOnOthers(
      draft,
      files.filter((path) => !loaded.has(path)),
    );
    return { ...layout, sources: [draft.nameFor(main)] };
  }
  // A build at the top that only calls its modules has no values of its own.
  const topCounts = isOnTop && countOwnProperties(await draft.tryOut([main], settings)) > 0;
  const modules = [...(topCounts ? ["."] : []), ...globs];
  draft.remarks.push(`modules: ${listed(modules)}; each gets its own outputs`);
  return { ...layout, modules };
}

/** An `antenv.json` from the flags that were given and from what is in its folder. */
export async function draftConfig(draft: Draft): Promise<Record<string, unknown>> {
  const { invocation, folder } = draft;
  const { sources, modules, targets, profiles } = await findLayout(draft);
  const nameFor = (path: string): string => draft.nameFor(path);
  const root = { folder, config: { modules, warnings: [] } };
  const folders = findModules(root, new Sources(disk), () => undefined).map((module) => module.folder);
  const outputs = invocation.outputs?.map(({ path }) => ({
    path: destinationFor(path, folder).kind === "file" ? nameFor(path) : path,
  })) ?? [chooseOutput(draft, folders)];
  return {
    $schema: disk.stat(join(folder, SCHEMA)) && SCHEMA,
    sources,
    modules,
    targets,
    ...withPaths(BUILD_OPTIONS, invocation, nameFor),
    profiles,
    outputs: outputs.map((output) => ({ ...output, ...withPaths(OUTPUT_OPTIONS, invocation.output ?? {}, nameFor) })),
  };
}

/** Where `init` puts the file: in the working folder, unless that has nothing and lies inside a project. */
export function configPathForInit(invocation: Invocation): string {
  const named = (invocation.configs || []).at(-1);
  if (named !== undefined) return resolve(invocation.cwd, named);
  const root = orRefusal(() => findRoot(invocation, new Sources(disk), readConfig));
  const isInsideProject = !(root instanceof Refusal) && root.isAbove && !disk.stat(join(invocation.cwd, CONFIG_NAME));
  const hasOwn = (): boolean => findBuildFiles(invocation.cwd).length + propertyFilesIn(invocation.cwd).length > 0;
  return join(isInsideProject && (root.config?.modules || !hasOwn()) ? root.folder : invocation.cwd, CONFIG_NAME);
}
