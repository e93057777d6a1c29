// Puts snapshots on disk, after making sure that no source and no file of the user's own is in the way.

import type { Buffer } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { within } from "../common/paths.ts";
import { Refusal } from "../diagnostics/diagnostic.ts";
import { limitFor } from "../diagnostics/limits.ts";
import { disk } from "../sources/file-system.ts";
import type { Lookup } from "../sources/sources.ts";
import { latin1 } from "../syntax/decode.ts";
import { type StagedFile, stageFile, sweepTemporaries } from "../system/atomic-write.ts";
import { pathKey, realPath } from "../system/links.ts";
import { describeSystemError, errorCode, HELD_OPEN, tryCall } from "../system/system-errors.ts";
import type { FileOutput } from "./output.ts";
import { hasBeenWholeFile, type IsOutputAtHead, isGenerated, isReplaceable, noteWritten } from "./ownership.ts";
import { bytesOf, fileSnapshots, type Snapshot } from "./render.ts";
import { decodeSnapshot } from "./stale.ts";

export interface Published {
  snapshot: Snapshot<FileOutput>;
  /** False if the file already held these bytes. */
  written: boolean;
  /** What the file held. */
  before: string | undefined;
}

function refuse(output: FileOutput, cause: string, remedy: string): never {
  throw new Refusal("output", `the output ${output.path} ${cause}`, remedy);
}

function guarded<T>(output: FileOutput, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof Refusal) throw thrown;
    const fix =
      errorCode(thrown) === HELD_OPEN
        ? "Close that program or pass --in-place"
        : "Make its folder writable and free some space";
    const remedy = `${fix}, or name another file with -o. What the file held is kept.`;
    return refuse(output, `cannot be written: ${describeSystemError(thrown)}`, remedy);
  }
}

/** The real file behind an output. One from `antenv.json` may not leave its project, by link or otherwise. */
export function realOutputPath(output: FileOutput): string {
  const target = realPath(output.path, disk);
  const outside = output.confinedTo && escapeFrom(output.confinedTo, target);
  const remedy =
    "Choose a path inside the project, or name this one with -o. Where git is missing, or ignores or refuses the project, that is only its own folder; antenv check says which.";
  return outside ? refuse(output, `lies ${outside}, where a file in the project may not send it`, remedy) : target;
}

/** Where a real path lies, if that is not among the project's own files. */
export function escapeFrom(project: string, path: string): string | undefined {
  const inside = within(realPath(project, disk), path);
  if (inside === undefined) return "outside the project";
  return /(^|\/)(\.git|git~1)[. ]*(\/|$)/i.test(inside) ? "inside .git" : undefined;
}

/** Tells hard links to one file for the same. */
function identityOf(path: string): string | undefined {
  const info = tryCall(() => statSync(path, { bigint: true }));
  return info?.isFile() && info.ino > 0n ? `${info.dev}:${info.ino}` : undefined;
}

/** What the output holds now; undefined if it does not exist. */
export function storedBytes(output: FileOutput, target = realOutputPath(output)): Buffer | undefined {
  const info = disk.stat(target);
  if (!info) return undefined;
  if (info.kind !== "file")
    refuse(
      output,
      `is ${info.kind === "folder" ? "a folder" : "not a regular file"}`,
      "Name a file, or use -o - for standard output.",
    );
  if (info.size > limitFor("total value size") * 4)
    refuse(output, "is far too large to be a snapshot", "Name another file.");
  return guarded(output, () => readFileSync(target));
}

/** The paths that no output may take: the sources of any build in this run, and the outputs that came before. */
export class ProtectedPaths {
  readonly #sources: Set<string>;
  readonly #outputs: Set<string>;

  constructor(lookups: readonly Lookup[], outputs: readonly string[] = []) {
    this.#outputs = new Set(outputs.map(pathKey));
    // A source that does not exist yet counts: the next run would read the snapshot back.
    const read = new Set(lookups.filter(({ how }) => how === "read" || how === "archive").map(({ path }) => path));
    this.#sources = new Set([...read].map((path) => identityOf(path) ?? pathKey(realPath(path, disk))));
  }

  claim(output: FileOutput, target: string): void {
    const key = pathKey(target);
    if (this.#outputs.has(key)) refuse(output, "is named twice", "Give each output a file of its own.");
    this.#outputs.add(key);
    if (this.#sources.has(identityOf(target) ?? key)) {
      refuse(output, "is one of the build's own sources", "Name another file; not even --force replaces a source.");
    }
  }
}

export interface PublishOptions {
  taken: ProtectedPaths;
  isOutputAtHead: IsOutputAtHead;
  /** What this process wrote before, by path. */
  ownTexts?: ReadonlyMap<string, string>;
  /** It is never made again, and nor is the project's. */
  buildFolder?: string;
}

const NOT_OURS = "exists, and antenv did not generate it";

function planWrite(snapshot: Snapshot<FileOutput>, options: PublishOptions): Published & { target: string } {
  const { kind, output, text } = snapshot;
  const target = realOutputPath(output);
  options.taken.claim(output, target);
  const stored = storedBytes(output, target);
  const before = stored && (kind === "whole-file" ? latin1(stored) : decodeSnapshot(stored));
  if (stored && !output.force && before !== text && before !== options.ownTexts?.get(output.path)) {
    const remedy = "Move it away, name another file with -o, or pass --force to replace it.";
    if (kind === "values" && !isGenerated(before ?? "", snapshot)) refuse(output, NOT_OURS, remedy);
    if (kind === "whole-file" && !isReplaceable(target, stored, snapshot, options.isOutputAtHead))
      refuse(output, hasBeenWholeFile(target) ? "is not as antenv last wrote it" : NOT_OURS, remedy);
  }
  const bytes = bytesOf(snapshot);
  if (kind === "whole-file") noteWritten(target, stored && !output.force ? [bytes, stored] : [bytes], snapshot);
  return { snapshot, target, before, written: !stored?.equals(bytes) };
}

/**
 * Writes one build's files. Every one is checked and staged before the first is replaced, so that a refusal or a full
 * disk leaves them all as they were.
 */
export function publish(snapshots: Snapshot[], options: PublishOptions): Published[] {
  const plans = fileSnapshots(snapshots).map((snapshot) => planWrite(snapshot, options));
  const staged: [FileOutput, StagedFile][] = [];
  try {
    for (const { snapshot, target, written } of plans) {
      const { output } = snapshot;
      const mustExist = [options.buildFolder, output.confinedTo]
        .flatMap((folder) => (folder ? realPath(folder, disk) : []))
        .find((folder) => within(folder, target) !== undefined);
      if (written)
        staged.push([output, guarded(output, () => stageFile(target, bytesOf(snapshot), { ...output, mustExist }))]);
      else sweepTemporaries(dirname(target));
    }
    // A write in place can still fail for lack of room, so those go before the renames.
    staged.sort(([a], [b]) => Number(b.inPlace) - Number(a.inPlace));
    for (const [output, file] of staged) guarded(output, () => file.commit());
  } catch (thrown) {
    for (const [, file] of staged) file.discard();
    throw thrown;
  }
  return plans;
}
