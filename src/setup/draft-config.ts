// antenv init: works out the build file, its target, its stages, its modules and its reader, and says what it chose.

import { basename, dirname, join, resolve, sep } from "node:path";
import { asWord } from "../common/shell-words.ts";
import { BUILD_FILE_NAME, CONFIG_NAME } from "../config/file.ts";
import type { Invocation } from "../config/invocation.ts";
import { findRoot, readConfig } from "../config/locate.ts";
import { withPaths } from "../config/option.ts";
import { BUILD_OPTIONS, OUTPUT_OPTIONS } from "../config/options.ts";
import { destinationFor } from "../config/outputs.ts";
import { listed, orRefusal, Refusal, UsageError } from "../diagnostics/diagnostic.ts";
import { findBuildFiles } from "../rules/causes/build-files.ts";
import { disk } from "../sources/file-system.ts";
import { peek } from "../sources/peek.ts";
import { Sources } from "../sources/sources.ts";
import { chooseWays, type Ways } from "./choose-profiles.ts";
import { type Draft, LENIENT, loads, ownNames } from "./draft.ts";
import { moduleCandidates, moduleFolders, moduleGlobs } from "./find-modules.ts";
import { chooseOutput } from "./find-reader.ts";
import { modulesInherit, remarkOnInheritance, sortModules, withoutWithheld } from "./inheritance.ts";
import { propertyFilesIn } from "./project-files.ts";
import { filesByStage } from "./stages.ts";

const SCHEMA = "./node_modules/antenv/docs/antenv.schema.json";
const IMPORTED_NAME = /<(?:import|include)\s[^>]*?([\w.-]+\.xml)["']/g;
const MOST_OFFERED = 8;
const USUAL_BUILD_FILES = ["build.xml", "ant/build.xml", "build/build.xml"];

/** What the folder's builds come to. */
interface Layout extends Ways {
  sources?: string[] | undefined;
  modules?: string[] | undefined;
  inherit?: true | undefined;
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

/** Leaves out the files, such as common.xml, that are there for other builds to import. */
function withoutImported(files: string[]): string[] {
  const imports = files.flatMap((path) => [...peek(disk, path).matchAll(IMPORTED_NAME)].map(([, name]) => name));
  const own = files.filter((path) => basename(path) === BUILD_FILE_NAME || !imports.includes(basename(path)));
  return own.length > 0 ? own : files;
}

/** Of the build files nearest to the top, the one that sets the most. `build.xml` goes before other names. */
async function richestOfNearest(draft: Draft, files: string[]): Promise<string | undefined> {
  const rank = (path = ""): string => `${path.split(sep).length} ${basename(path) === BUILD_FILE_NAME}`;
  let best: { path: string; count: number } | undefined;
  for (const path of files.filter((each) => rank(each) === rank(files[0]))) {
    const outcome = await draft.tryOut([path], LENIENT);
    const [target = ""] = outcome.causes.targets.targetsToTry();
    const count = ownNames(outcome).length + outcome.causes.targets.addedBy(target).size;
    if (!best || count > best.count) best = { path, count };
  }
  return best?.path;
}

/** Names the build files that the main one does not load. */
async function remarkOnOthers(draft: Draft, main: string, others: string[]): Promise<void> {
  const { resolution } = await draft.tryOut([main], { ignoreMissing: true });
  const flags = others.filter((path) => !loads(resolution, path)).map((path) => `-f ${asWord(draft.nameFor(path))}`);
  if (flags.length > 0)
    draft.remarks.push(`for another build file, run antenv init --force with one of: ${listed(flags, 5)}`);
}

/** The build files that a glob of `--module` names. */
function namedModules(folder: string, glob: string): string[] {
  const folders = moduleFolders(folder, [glob]);
  if (folders.length > 0) return folders.map((each) => join(each, BUILD_FILE_NAME));
  throw new UsageError(`no folder that --module ${glob} names has a build.xml`, "Correct the glob, and quote it.");
}

/** The modules around the main build, and whether they inherit. Undefined if it stands alone. */
async function findModuleLayout(draft: Draft, main: string, files: string[], ways: Ways): Promise<Layout | undefined> {
  const named = draft.invocation.modules?.map(draft.nameFor);
  const groups = moduleCandidates(files, draft.folder);
  const profiles = Object.values(ways.profiles ?? {});
  const settings = { targets: ways.targets, defines: { ...profiles[0]?.defines, ...draft.invocation.defines } };
  const top = dirname(main) === draft.folder ? await draft.tryOut([main], settings) : undefined;
  const folders = named ? moduleFolders(draft.folder, named) : groups.flat().map((path) => dirname(path));
  if (folders.length === 0) return undefined;
  const called = top ? sortModules(draft, top.resolution, folders) : { passed: [], withheld: [], doubts: [] };
  // An error in the top build would hold back every module.
  const inherit = top?.resolution.isComplete === true && (await modulesInherit(draft, called, folders.length));
  const found = named ?? (await moduleGlobs(draft, groups, inherit, settings));
  const byGlob = new Map(found.map((glob) => [glob, moduleFolders(draft.folder, [glob])]));
  const globs = inherit && !named ? withoutWithheld(draft, called, byGlob) : found;
  if (globs.length === 0) return undefined;
  // A profile's files lie in one folder, and its targets in one build, so they cannot hold for other modules.
  const isShareable = profiles.every((each) => !each.sources && !each.propertyFiles && (inherit || !each.targets));
  if (!isShareable && !named) {
    draft.remarks.push(`these profiles fit no other build, so run antenv init in each of: ${listed(globs)}`);
    return undefined;
  }
  // A build at the top that only calls its modules has no values of its own.
  const topCounts = !named && top !== undefined && ownNames(top).length > 0;
  const modules = [...(topCounts ? ["."] : []), ...globs];
  draft.remarks.push(`modules: ${listed(modules)}; each gets its own outputs`);
  remarkOnInheritance(draft, called, moduleFolders(draft.folder, globs), inherit);
  if (!isShareable) draft.remarks.push("the profiles are left out, as they do not fit every module");
  return {
    targets: ways.targets,
    profiles: isShareable ? ways.profiles : undefined,
    modules,
    inherit: inherit || undefined,
  };
}

async function findLayout(draft: Draft): Promise<Layout> {
  const { folder, invocation } = draft;
  const globs = invocation.modules?.map(draft.nameFor);
  if (invocation.sources && globs)
    throw new UsageError("init takes -f or --module, not both", "Each module's build file is its build.xml.");
  if (invocation.sources) return chooseWays(draft, invocation.sources, []);
  const onTop = join(folder, BUILD_FILE_NAME);
  const files = globs
    ? [...(disk.stat(onTop) ? [onTop] : []), ...globs.flatMap((glob) => namedModules(folder, glob))]
    : withoutImported(findBuildFiles(folder));
  const usual = USUAL_BUILD_FILES.map((name) => join(folder, name)).find((path) => files.includes(path));
  const likeliest = usual ?? (await richestOfNearest(draft, files));
  if (likeliest === undefined) return layoutWithoutBuild(draft);

  const isOneOfMany = !usual && moduleCandidates(files, folder).some((siblings) => siblings.includes(likeliest));
  const isSettled = usual || isOneOfMany || globs;
  const offered = new Set([likeliest, ...(isSettled ? [] : files.slice(0, MOST_OFFERED))]);
  const name = await draft.choose("Which is the build file?", [...offered].map(draft.nameFor));
  const main = resolve(folder, name as string);
  const others = files.filter((path) => path !== main);
  const neighbours = others.filter((path) => dirname(path) === dirname(main));
  const ways = await chooseWays(draft, [main], neighbours);
  const withModules =
    main === onTop || isOneOfMany || globs ? await findModuleLayout(draft, main, files, ways) : undefined;
  if (!withModules || main === onTop) draft.remarks.unshift(`build file: ${name}`);
  if (withModules) return withModules;
  await remarkOnOthers(draft, main, others);
  return { ...ways, sources: [draft.nameFor(main)] };
}

/** An `antenv.json` from the flags that were given and from what is in its folder. */
export async function draftConfig(draft: Draft): Promise<Record<string, unknown>> {
  const { invocation, folder, nameFor } = draft;
  const { sources, modules, inherit, targets, profiles } = await findLayout(draft);
  if (modules && invocation.outputs?.some(({ path }) => destinationFor(path, folder).kind === "stdout"))
    throw new UsageError(
      "the modules cannot all write to standard output",
      "Give -o a file, or pick one build with -f.",
    );
  const outputs = invocation.outputs?.map(({ path }) => ({
    path: destinationFor(path, folder).kind === "file" ? nameFor(path) : path,
  })) ?? [chooseOutput(draft, moduleFolders(folder, modules))];
  return {
    $schema: disk.stat(join(folder, SCHEMA)) && SCHEMA,
    sources,
    modules,
    inherit,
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
