// Works out a module's outputs from the flags and antenv.json, and which profile each of them follows.

import { join, resolve } from "node:path";
import { within } from "../common/paths.ts";
import { orRefusal, Refusal, UsageError } from "../diagnostics/diagnostic.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import { formatFor } from "../snapshot/formats/table.ts";
import { type Destination, describeDestination, type Output, outputKey, pathOf } from "../snapshot/output.ts";
import { disk } from "../sources/file-system.ts";
import { Repository } from "../sources/git.ts";
import { realPath } from "../system/links.ts";
import { EXECUTE_BITS, type OutputConfig } from "./file.ts";
import type { Invocation, OutputFlags } from "./invocation.ts";
import type { Root } from "./locate.ts";
import type { Module } from "./modules.ts";
import { merge, withPaths } from "./option.ts";
import { OUTPUT_OPTIONS } from "./options.ts";

export const PROFILE_SLOT = "{profile}";

export interface PlannedOutput {
  output: Output;
  /** Undefined if it follows the current profile. */
  profile: string | undefined;
}

/** An entry of `outputs`, with the one place that it goes to. */
type Placed = OutputConfig & { destination: Destination };

/** Only the user can grant a reserved variable, so `own` is kept apart from what the file says. */
export function mergeOutput(
  destination: Destination,
  own: OutputFlags,
  stored: Omit<OutputConfig, "path"> = {},
): Output {
  const merged = merge(OUTPUT_OPTIONS, stored, own);
  const refuse = (fault: string, remedy: string): never => {
    throw new Refusal("config", `the output ${describeDestination(destination)} ${fault}`, remedy);
  };
  if (merged.template !== undefined && merged.from !== undefined)
    refuse('has both "template" and "from"', "Keep one of them.");
  if (merged.tokens.length > 2)
    refuse('has more than two "tokens"', "Give the delimiter before a name, and the one after it.");
  const mode = Number.parseInt(merged.mode, 8);
  return {
    ...destination,
    ...merged,
    format: merged.format ?? formatFor(pathOf(destination) ?? ""),
    isFormatNamed: merged.format !== undefined,
    isTemplateFromFlags: own.template !== undefined,
    mode: own.mode === undefined ? mode & ~EXECUTE_BITS : mode,
    granted: new Set(Object.values(own.rename ?? {})),
    force: own.force ?? false,
  };
}

export function destinationFor(path: string, base: string): Destination {
  if (path === "-" || path === "/dev/stdout") return { kind: "stdout" };
  // On Windows, every folder has the device NUL.
  const isNullDevice = path === "/dev/null" || (process.platform === "win32" && /(^|[\\/])nul:?$/i.test(path));
  return isNullDevice ? { kind: "nowhere" } : { kind: "file", path: resolve(base, path) };
}

/** One for each profile if the path has `{profile}`. */
function placed(given: OutputConfig, base: string, profiles: string[]): Placed[] {
  const output = { ...given, ...withPaths(OUTPUT_OPTIONS, given, (path) => resolve(base, path)) };
  const { path, profile } = output;
  if (profile !== undefined && !profiles.includes(profile)) {
    const remedy = didYouMean(profile, profiles, 'List it under "profiles", or delete the key.');
    throw new Refusal("config", `the output ${path} follows the profile "${profile}", which does not exist`, remedy);
  }
  if (!path.includes(PROFILE_SLOT) || profiles.length === 0)
    return [{ ...output, destination: destinationFor(path, base) }];
  const pathFor = (name: string): string => resolve(base, path.replaceAll(PROFILE_SLOT, name));
  const family = { glob: pathFor("*"), paths: profiles.map(pathFor) };
  return (profile === undefined ? profiles : [profile]).map((name) => ({
    ...output,
    profile: name,
    destination: { kind: "file", path: pathFor(name), family },
  }));
}

/** So that the modules of one plan share git's answers. */
const repositories = new WeakMap<Root, Repository>();

/** The folder that a write must stay inside, if the repository and not the user says where it goes. */
function confinementFor(path: string, root: Root, isFromConfig: boolean): string | undefined {
  if (!isFromConfig && disk.readLink(path) === undefined) return undefined;
  // Most outputs stay in the project's folder, and for those git need not be started.
  if (isFromConfig && within(realPath(root.folder, disk), realPath(path, disk)) !== undefined) return root.folder;
  const repository = repositories.get(root) ?? Repository.around(root.folder);
  if (!repository) return isFromConfig ? root.folder : undefined;
  repositories.set(root, repository);
  // An ignored project, such as a download, has no claim on the work tree. Nor has one that git cannot speak for.
  if (orRefusal(() => repository.disownsFolderOf(root.settingsFile)) !== false) return root.folder;
  return isFromConfig || repository.tracksLink(path) ? repository.root : undefined;
}

export function planOutputs(invocation: Invocation, { folder, config, name }: Module, root: Root): PlannedOutput[] {
  const { cwd, destination, output: given = {} } = invocation;
  const flags = { ...given, ...withPaths(OUTPUT_OPTIONS, given, (path) => resolve(cwd, path)) };
  const profiles = [...(config?.profiles?.keys() ?? [])];
  const stored = (config?.outputs ?? []).flatMap((each) => placed(each, folder, profiles));
  if (invocation.outputs || destination) {
    // A module is resolved as if antenv ran there, unless it does run somewhere inside.
    const base = name === undefined || within(folder, cwd) !== undefined ? cwd : folder;
    const named = (invocation.outputs ?? []).flatMap((each) => placed(each, base, profiles));
    const planned = named.map((own) => {
      // Naming one of the file's outputs picks it, with its format, selection and profile.
      const picked = stored.find((each) => outputKey(each.destination) === outputKey(own.destination));
      return {
        output: mergeOutput(own.destination, { ...flags, ...own }, picked),
        profile: own.profile ?? picked?.profile,
      };
    });
    const selection = destination?.kind === "environment" ? config?.run : undefined;
    return destination
      ? [{ output: mergeOutput(destination, flags, selection), profile: undefined }, ...planned]
      : planned;
  }
  if (flags.template !== undefined || flags.from !== undefined)
    throw new UsageError(
      "--template and --from need an output of their own",
      "Name it with -o FILE, or print it with -o -.",
    );
  const byDefault: Placed = {
    path: ".env",
    destination: { kind: "file", path: join(folder, ".env"), isDefault: true },
  };
  return (config?.outputs ? stored : [byDefault]).map((each) => ({
    output: {
      ...mergeOutput(each.destination, flags, each),
      confinedTo: confinementFor(pathOf(each.destination) ?? root.folder, root, config !== undefined),
    },
    profile: each.profile,
  }));
}
