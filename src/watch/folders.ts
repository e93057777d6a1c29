import { lstatSync } from "node:fs";
import { join } from "node:path";
import { type FSWatcher, watch } from "chokidar";
import { disk } from "../sources/file-system.ts";
import { isTemporaryName } from "../system/atomic-write.ts";
import { realPath, within } from "../system/links.ts";
import { errorCode } from "../system/system-errors.ts";

export interface Interest {
  path: string;
  /** Whether every entry of the folder at `path` matters. */
  isListed: boolean;
}

interface Wanted {
  /** What each name that matters was when last looked at. */
  names: Map<string, string | undefined>;
  isListed: boolean;
}

interface Folder extends Wanted {
  watcher: FSWatcher;
  identity: string | undefined;
  isStale: boolean;
}

/** Deno hands a new watcher the dead one's events unless they are this far apart. */
const REOPEN_PAUSE_MS = 25;

function identityOf(path: string): string | undefined {
  try {
    const info = lstatSync(path, { throwIfNoEntry: false });
    return info && `${info.dev} ${info.ino} ${info.isDirectory() ? "" : info.ctimeMs}`;
  } catch {
    return undefined;
  }
}

/** Every real folder on the way to each path, with the names that are looked up in it. */
function foldersFor(interests: Iterable<Interest>): Map<string, Wanted> {
  const folders = new Map<string, Wanted>();
  const links = new Map<string, string | undefined>();
  const readLink = (path: string): string | undefined =>
    (links.has(path) ? links : links.set(path, disk.readLink(path))).get(path);
  const wanted = (folder: string): Wanted =>
    folders.get(folder) ?? (folders.set(folder, { names: new Map(), isListed: false }).get(folder) as Wanted);
  for (const { path, isListed } of interests) {
    const real = realPath(path, { readLink }, (folder, name) => {
      const { names } = wanted(folder);
      if (!names.has(name)) names.set(name, identityOf(join(folder, name)));
    });
    if (isListed) wanted(real).isListed = true;
  }
  for (const folder of folders.keys()) if (disk.stat(folder)?.kind !== "folder") folders.delete(folder);
  return folders;
}

/**
 * Calls `onChange` when something may have happened to one of a set of paths.
 *
 * Watching the files themselves loses a swapped folder or link, and a rewrite that keeps size and time. So each folder
 * on the way gets a chokidar watcher that tracks nothing, and only its raw events are used.
 */
export class FolderWatcher {
  readonly #folders = new Map<string, Folder>();
  readonly #onChange: () => void;
  readonly #onLimit: () => void;

  constructor(onChange: () => void, onLimit: () => void) {
    this.#onChange = onChange;
    this.#onLimit = onLimit;
  }

  /** Resolves once events flow for exactly these paths. A change before then is the caller's to look for. */
  async update(interests: Iterable<Interest>): Promise<void> {
    const wanted = foldersFor(interests);
    const closing = [...this.#folders].filter(
      ([path, folder]) => !wanted.has(path) || folder.isStale || folder.identity !== identityOf(path),
    );
    for (const [path] of closing) this.#folders.delete(path);
    await Promise.all(closing.map(([, { watcher }]) => watcher.close()));
    if (closing.length > 0) await new Promise((done) => setTimeout(done, REOPEN_PAUSE_MS));
    await Promise.all(
      [...wanted].map(([path, want]) =>
        this.#folders.has(path) ? Object.assign(this.#folders.get(path) as Folder, want) : this.#open(path, want),
      ),
    );
  }

  async close(): Promise<void> {
    const folders = [...this.#folders.values()];
    this.#folders.clear();
    await Promise.all(folders.map(({ watcher }) => watcher.close()));
  }

  #open(path: string, wanted: Wanted): Promise<void> {
    const identity = identityOf(path);
    const spelled = path.replaceAll("\\", "/");
    const watcher = watch(path, {
      depth: 0,
      ignoreInitial: true,
      followSymlinks: false,
      atomic: false,
      ignored: (other) => other !== spelled && other !== path,
    });
    const folder: Folder = { ...wanted, watcher, identity, isStale: false };
    this.#folders.set(path, folder);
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

  #heard(path: string, folder: Folder, event: string, name: string | null): void {
    if (name && isTemporaryName(name)) return;
    if (!name || folder.names.has(name) || (folder.isListed && event === "rename")) {
      // A new folder can get the old one's inode, so any rename of a watched one counts as a replacement.
      if (name && event === "rename" && this.#folders.has(join(path, name))) {
        for (const [below, each] of this.#folders)
          if (within(join(path, name), below) !== undefined) each.isStale = true;
      }
      this.#onChange();
    } else if (
      event === "rename" &&
      [...folder.names].some(([each, identity]) => identityOf(join(path, each)) !== identity)
    ) {
      // Deno reports a rename under the old name only.
      this.#onChange();
    }
  }
}
