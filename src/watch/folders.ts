import { lstatSync } from "node:fs";
import { join } from "node:path";
import { type FSWatcher, watch } from "chokidar";
import { remembered } from "../common/collections.ts";
import { within } from "../common/paths.ts";
import { CachedFiles } from "../sources/cached-files.ts";
import { disk, type FileSystem } from "../sources/file-system.ts";
import { isTemporaryName } from "../system/atomic-write.ts";
import { realPath } from "../system/links.ts";
import { sleep } from "../system/sleep.ts";
import { errorCode, tryCall } from "../system/system-errors.ts";
import { definedOnly } from "../system/variables.ts";

export interface Interest {
  path: string;
  /** Whether every entry of the folder at `path` matters. */
  isListed: boolean;
}

/** What one owner cares about in one folder. */
interface Wanted {
  names: Set<string>;
  isListed: boolean;
}

interface Folder<Owner> {
  owners: Map<Owner, Wanted>;
  /** What each name that matters was when last looked at. */
  identities: Map<string, string | undefined>;
  watcher?: FSWatcher | undefined;
  identity?: string | undefined;
  isStale?: boolean;
}

/** Deno hands a new watcher the dead one's events unless they are this far apart. The next save waits as long. */
const REOPEN_PAUSE_MS = 25;

/** These overrule chokidar's options, and its polling gives no raw events for what it does not track. */
function withoutChokidarVariables(open: () => FSWatcher): FSWatcher {
  const { CHOKIDAR_USEPOLLING, CHOKIDAR_INTERVAL } = process.env;
  const set = definedOnly({ CHOKIDAR_USEPOLLING, CHOKIDAR_INTERVAL });
  for (const name of Object.keys(set)) delete process.env[name];
  try {
    return open();
  } finally {
    Object.assign(process.env, set);
  }
}

function fileIdentity(path: string): string | undefined {
  const info = tryCall(() => lstatSync(path, { throwIfNoEntry: false }));
  return info && `${info.dev} ${info.ino} ${info.isDirectory() ? "" : info.ctimeMs}`;
}

/** Every real folder on the way to each path, with the names that are looked up in it. */
function foldersFor(interests: Interest[], files: Pick<FileSystem, "readLink" | "stat">): Map<string, Wanted> {
  const folders = new Map<string, Wanted>();
  const wanted = (folder: string): Wanted => remembered(folders, folder, () => ({ names: new Set(), isListed: false }));
  for (const { path, isListed } of interests) {
    const real = realPath(path, files, (folder, name) => wanted(folder).names.add(name));
    if (isListed) wanted(real).isListed = true;
  }
  for (const folder of folders.keys()) if (files.stat(folder)?.kind !== "folder") folders.delete(folder);
  return folders;
}

/** On macOS and Windows, an event spells a name as the disk does, and a build may spell it otherwise. */
const hasName = ({ names }: Wanted, name: string): boolean =>
  names.has(name) || [...names].some((each) => each.toLowerCase() === name.toLowerCase());

/**
 * Tells each owner when something may have happened to one of its paths.
 *
 * Watching the files themselves loses a swapped folder or link, and a rewrite that keeps size and time. So each folder
 * on the way gets a chokidar watcher that tracks nothing, and only its raw events are used.
 */
export class FolderWatcher<Owner> {
  readonly #folders = new Map<string, Folder<Owner>>();
  readonly #foldersByOwner = new Map<Owner, string[]>();
  readonly #onChange: (owner: Owner) => void;
  readonly #onLimit: () => void;

  constructor(onChange: (owner: Owner) => void, onLimit: () => void) {
    this.#onChange = onChange;
    this.#onLimit = onLimit;
  }

  /** Resolves once events flow for these owners' paths. A change before then is the caller's to look for. */
  async update(interests: Map<Owner, Interest[]>): Promise<void> {
    const affected = this.#assign(interests);
    const closing = affected.filter(
      ([path, { watcher, owners, isStale, identity }]) =>
        watcher && (owners.size === 0 || isStale || identity !== fileIdentity(path)),
    );
    await Promise.all(closing.map(([, { watcher }]) => watcher?.close()));
    if (closing.length > 0 && process.versions.deno) await sleep(REOPEN_PAUSE_MS);
    for (const [, folder] of closing) {
      folder.watcher = undefined;
      // The folder's other owners could not hear it meanwhile.
      for (const owner of folder.owners.keys()) if (!interests.has(owner)) this.#onChange(owner);
    }
    for (const [path, { owners }] of affected) if (owners.size === 0) this.#folders.delete(path);
    const opening = affected.filter(([, { watcher, owners }]) => !watcher && owners.size > 0);
    await Promise.all(opening.map(([path, folder]) => this.#open(path, folder)));
  }

  async close(): Promise<void> {
    const folders = [...this.#folders.values()];
    this.#folders.clear();
    await Promise.all(folders.map(({ watcher }) => watcher?.close()));
  }

  /** Returns the folders that these owners had before, or have now. */
  #assign(interests: Map<Owner, Interest[]>): [string, Folder<Owner>][] {
    const files = new CachedFiles(disk);
    const identities = new Map<string, string | undefined>();
    const affected = new Set<string>();
    for (const [owner, own] of interests) {
      const wanted = foldersFor(own, files);
      for (const path of this.#foldersByOwner.get(owner) ?? []) {
        this.#folders.get(path)?.owners.delete(owner);
        affected.add(path);
      }
      for (const [path, want] of wanted) {
        const folder = remembered(this.#folders, path, () => ({ owners: new Map(), identities: new Map() }));
        folder.owners.set(owner, want);
        for (const name of want.names)
          folder.identities.set(
            name,
            remembered(identities, join(path, name), () => fileIdentity(join(path, name))),
          );
        affected.add(path);
      }
      if (wanted.size > 0) this.#foldersByOwner.set(owner, [...wanted.keys()]);
      else this.#foldersByOwner.delete(owner);
    }
    return [...this.#folders].filter(([path]) => affected.has(path));
  }

  #open(path: string, folder: Folder<Owner>): Promise<void> {
    const spelled = path.replaceAll("\\", "/");
    const ignored = (other: string): boolean => other !== spelled && other !== path;
    folder.identity = fileIdentity(path);
    folder.isStale = false;
    const watcher = withoutChokidarVariables(() =>
      watch(path, { depth: 0, ignoreInitial: true, followSymlinks: false, atomic: false, ignored }),
    );
    folder.watcher = watcher;
    watcher.on("raw", (event, name) => this.#heard(path, folder, event, name));
    return new Promise((done) => {
      // A folder that vanishes while it is opened may never be ready.
      const timer = setTimeout(done, 1000);
      const finish = (): void => done(clearTimeout(timer));
      watcher.once("ready", finish).on("error", (thrown) => {
        // Other errors, such as a folder that may be entered but not read, are left to the sweep.
        if (/ENOSPC|EMFILE|ENFILE|watch limit|Too many open files/.test(`${errorCode(thrown)} ${thrown}`))
          this.#onLimit();
        finish();
      });
    });
  }

  #heard(path: string, folder: Folder<Owner>, event: string, name: string | null): void {
    if (name && isTemporaryName(name)) return;
    const isRename = event === "rename";
    // A new folder can get the old one's inode, so any rename of a watched one counts as a replacement.
    if (name && isRename && this.#folders.has(join(path, name))) {
      for (const [below, each] of this.#folders) if (within(join(path, name), below) !== undefined) each.isStale = true;
    }
    // Deno reports a rename under the old name only, which may be one that matters to nobody.
    const mayHideAnother = isRename && !folder.identities.has(name ?? "");
    const moved = mayHideAnother
      ? [...folder.identities].filter(([each, identity]) => fileIdentity(join(path, each)) !== identity)
      : [];
    for (const [owner, wanted] of folder.owners) {
      const isConcerned =
        !name ||
        hasName(wanted, name) ||
        (wanted.isListed && isRename) ||
        moved.some(([each]) => wanted.names.has(each));
      if (isConcerned) this.#onChange(owner);
    }
  }
}
