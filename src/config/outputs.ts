// Works out a module's outputs from the flags and antenv.json, and which profile each of them follows.

import { join, resolve } from "node:path";
import { within } from "../common/paths.ts";
import { Refusal } from "../diagnostics/diagnostic.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import { formatFor } from "../snapshot/formats/table.ts";
import type { Output, Selection } from "../snapshot/output.ts";
import { NO_OUTPUT, STANDARD_OUTPUT } from "../snapshot/output.ts";
import { disk } from "../sources/file-system.ts";
import { Repository } from "../sources/git.ts";
import type { OutputConfig, SelectionConfig } from "./file.ts";
import { EXECUTE_BITS } from "./file.ts";
import type { Invocation, OutputFlags } from "./invocation.ts";
import type { Root } from "./locate.ts";
import type { Module } from "./modules.ts";

const PROFILE_SLOT = "{profile}";

export interface PlacedOutput {
  output: Output;
  /** Undefined if it follows the current profile. */
  profile: string | undefined;
}

export function mergeSelection(own: OutputFlags, stored: SelectionConfig = {}): Selection {
  return {
    include: own.include ?? stored.include ?? [],
    exclude: own.exclude ?? stored.exclude ?? [],
    all: own.all ?? stored.all ?? false,
    stripPrefix: own.stripPrefix ?? stored.stripPrefix ?? "",
    prefix: own.prefix ?? stored.prefix ?? "",
    rename: new Map(Object.entries({ ...stored.rename, ...own.rename })),
    granted: new Set(Object.values(own.rename ?? {})),
  };
}

function mergeOutput(path: string, own: OutputFlags, stored: Partial<OutputConfig> = {}): Output {
  const storedMode = Number.parseInt(stored.mode ?? "600", 8) & ~EXECUTE_BITS;
  return {
    ...mergeSelection(own, stored),
    path,
    format: own.format ?? stored.format ?? formatFor(path),
    mode: own.mode === undefined ? storedMode : Number.parseInt(own.mode, 8),
    inPlace: own.inPlace ?? stored.inPlace ?? false,
    portable: own.portable ?? stored.portable ?? false,
    force: own.force ?? false,
    isDefault: false,
  };
}

/** On Windows, every folder has the device NUL. */
const isNullDevice = (path: string): boolean =>
  path === NO_OUTPUT || (process.platform === "win32" && /(^|[\\/])nul:?$/i.test(path));

/** The output with an absolute path; one for each profile if that has `{profile}`. */
function placed<T extends OutputConfig>(output: T, base: string, profiles: string[]): T[] {
  const { path, profile } = output;
  if (profile !== undefined && !profiles.includes(profile)) {
    const remedy = didYouMean(profile, profiles, 'List it under "profiles", or delete the key.');
    throw new Refusal("config", `the output ${path} follows the profile "${profile}", which does not exist`, remedy);
  }
  if (path === STANDARD_OUTPUT || path === "/dev/stdout") return [{ ...output, path: STANDARD_OUTPUT }];
  if (isNullDevice(path)) return [{ ...output, path: NO_OUTPUT }];
  if (!path.includes(PROFILE_SLOT) || profiles.length === 0) return [{ ...output, path: resolve(base, path) }];
  const names = profile === undefined ? profiles : [profile];
  return names.map((name) => ({ ...output, profile: name, path: resolve(base, path.replaceAll(PROFILE_SLOT, name)) }));
}

/** The folder that a write must stay inside, if the repository and not the user says where it goes. */
function confinementFor(path: string, projectFolder: string, isFromConfig: boolean): string | undefined {
  if (!isFromConfig && disk.readLink(path) === undefined) return undefined;
  const repository = Repository.around(projectFolder);
  return isFromConfig || repository?.tracksLink(path) ? (repository?.root ?? projectFolder) : undefined;
}

export function planOutputs(invocation: Invocation, { folder, config, name }: Module, root: Root): PlacedOutput[] {
  const { cwd, output: flags = {} } = invocation;
  const profiles = [...(config?.profiles?.keys() ?? [])];
  const stored = (config?.outputs ?? []).flatMap((each) => placed(each, folder, profiles));
  if (invocation.outputs) {
    // A module is resolved as if antenv ran there, unless it does run somewhere inside.
    const base = name === undefined || within(folder, cwd) !== undefined ? cwd : folder;
    const named = invocation.outputs.flatMap((each) => placed(each, base, profiles));
    return named.map(({ path, isForProgram, ...own }) => {
      // Naming one of the file's outputs picks it, with its format, selection and profile.
      const picked = isForProgram ? undefined : stored.find((each) => each.path === path);
      const output = mergeOutput(path, { ...flags, ...own }, invocation.isRun ? config?.run : picked);
      return { output: { ...output, isForProgram }, profile: own.profile ?? picked?.profile };
    });
  }
  const defaultPath = join(folder, ".env");
  const confinedTo = confinementFor(defaultPath, root.folder, config !== undefined);
  if (!config?.outputs)
    return [{ output: { ...mergeOutput(defaultPath, flags), confinedTo, isDefault: true }, profile: undefined }];
  return stored.map((each) => ({
    output: { ...mergeOutput(each.path, flags, each), confinedTo },
    profile: each.profile,
  }));
}
