// Readers must never see half a file, so new content is written beside its target and then renamed into place.

import { Buffer } from "node:buffer";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { pathAndAncestors, within } from "../common/paths.ts";
import { copyAccessList } from "./access-list.ts";
import { sleepSync } from "./sleep.ts";
import { errorCode, HELD_OPEN } from "./system-errors.ts";

export interface WriteOptions {
  /** For a new file; an existing one keeps its own. */
  mode: number;
  inPlace: boolean;
  /** A real folder that is never made, nor any above it: if it has gone, the write fails. */
  mustExist?: string | undefined;
}

/** A write that is ready on disk and only needs to take its place. */
export interface StagedFile {
  commit(): void;
  discard(): void;
}

const TEMPORARY = /^\.antenv-(\d+)-[0-9a-z]+\.tmp(\.|$)/;
const ABANDONED_AFTER_MS = 10 * 60_000;
const READER_PATIENCE_MS = 2000;
const READER_POLL_MS = 20;
const swept = new Set<string>();

export const temporaryName = (): string => `.antenv-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
export const isTemporaryName = (name: string): boolean => TEMPORARY.test(name);

/** Whether another process has this number. */
export function isRunning(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (thrown) {
    return errorCode(thrown) !== "ESRCH";
  }
}

/** Removes the temporary files that killed writers left in a folder, once in this process's life. */
export function sweepTemporaries(folder: string): void {
  if (swept.has(folder)) return;
  swept.add(folder);
  try {
    for (const name of fs.readdirSync(folder)) {
      const pid = TEMPORARY.exec(name)?.[1];
      if (!pid) continue;
      const path = join(folder, name);
      if (!isRunning(Number(pid)) || Date.now() - fs.statSync(path).mtimeMs > ABANDONED_AFTER_MS)
        fs.rmSync(path, { force: true });
    }
  } catch {
    // Tidying is a courtesy; the write that follows reports a folder that cannot be used.
  }
}

function withFile(path: string, flags: string, work: (descriptor: number) => void): void {
  const descriptor = fs.openSync(path, flags, 0o600);
  try {
    work(descriptor);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

function writeAt(descriptor: number, bytes: Uint8Array, from: number): void {
  for (let at = from; at < bytes.length; ) at += fs.writeSync(descriptor, bytes, at, bytes.length - at, at);
}

function overwrite(path: string, bytes: Uint8Array): void {
  withFile(path, "r+", (descriptor) => {
    const { size } = fs.fstatSync(descriptor);
    try {
      // Growing first means that a full disk is met before any old byte is lost.
      writeAt(descriptor, bytes, size);
    } catch (thrown) {
      fs.ftruncateSync(descriptor, size);
      throw thrown;
    }
    writeAt(descriptor, bytes, 0);
    fs.ftruncateSync(descriptor, bytes.length);
  });
}

/** Windows refuses to replace a file while any reader has it open, and most readers are done in a moment. */
function renameOver(temporary: string, path: string): void {
  const deadline = performance.now() + READER_PATIENCE_MS;
  for (;;) {
    try {
      fs.renameSync(temporary, path);
      return;
    } catch (thrown) {
      const isHeld = process.platform === "win32" && ["EPERM", "EACCES", "EBUSY"].includes(errorCode(thrown) ?? "");
      if (!isHeld) throw thrown;
      if (performance.now() > deadline) throw Object.assign(new Error("held open"), { code: HELD_OPEN });
      sleepSync(READER_POLL_MS);
    }
  }
}

/** Below `kept` it goes a level at a time, as a recursive mkdir would bring back a folder that was just renamed. */
function makeFolder(folder: string, kept: string | undefined): void {
  if (kept === undefined || within(kept, folder) === undefined) {
    fs.mkdirSync(folder, { recursive: true });
    return;
  }
  const levels = pathAndAncestors(folder).filter((each) => within(each, kept) === undefined);
  for (const level of levels.reverse()) {
    try {
      if (!fs.existsSync(level)) fs.mkdirSync(level);
    } catch (thrown) {
      if (errorCode(thrown) !== "EEXIST") throw thrown;
    }
  }
}

/** Writes `text` beside `path`, which must not be a link, and syncs it. `commit` renames it into place. */
export function stageFile(path: string, text: string | Uint8Array, options: WriteOptions, mayRetry = true): StagedFile {
  const folder = dirname(path);
  const existing = fs.statSync(path, { throwIfNoEntry: false });
  const inPlace: StagedFile = { commit: () => overwrite(path, Buffer.from(text)), discard: () => {} };
  if (existing && options.inPlace) return inPlace;
  if (!existing) makeFolder(folder, options.mustExist);
  sweepTemporaries(folder);
  const temporary = join(folder, temporaryName());
  const discard = (): void => {
    if (fs.existsSync(temporary)) fs.rmSync(temporary, { force: true });
  };
  let keepsReaders = true;
  try {
    withFile(temporary, "wx", (descriptor) => {
      const own = fs.fstatSync(descriptor);
      if (existing && (existing.uid !== own.uid || existing.gid !== own.gid))
        fs.chownSync(temporary, existing.uid, existing.gid);
      keepsReaders = !existing || copyAccessList(path, temporary, existing.mode, options.mode);
      if (!keepsReaders) return;
      fs.chmodSync(temporary, existing ? existing.mode & 0o7777 : options.mode);
      fs.writeFileSync(descriptor, text);
    });
  } catch (thrown) {
    discard();
    // Only writing in place can keep another user's ownership, or reach a file mounted into a read-only folder.
    const code = errorCode(thrown);
    const isMounted = code === "EROFS" || (code === "EACCES" && existing?.dev !== fs.statSync(folder).dev);
    if (existing && (code === "EPERM" || isMounted)) return inPlace;
    throw thrown;
  }
  if (!keepsReaders) {
    discard();
    return inPlace;
  }
  const commit = (): void => {
    try {
      renameOver(temporary, path);
    } catch (thrown) {
      discard();
      const code = errorCode(thrown);
      if (existing && (code === "EBUSY" || code === "EXDEV")) inPlace.commit();
      // A writer in another container cannot see this process, and may have swept the file.
      else if (code === "ENOENT" && mayRetry) stageFile(path, text, options, false).commit();
      else throw thrown;
    }
  };
  return { commit, discard };
}
