// Most commits touch nothing that a build reads. The witness notes what a check asks about the index. A parent that
// gives the same answers would have the same findings, and so need not be checked.

import type { FileSystem } from "../sources/file-system.ts";
import type { Repository } from "../sources/git.ts";
import type { GitView } from "../sources/git-view.ts";
import { realPath } from "../system/links.ts";
import { tryCall } from "../system/system-errors.ts";

export type Revision = FileSystem & Pick<GitView, "tracks" | "hides">;

export class Witness {
  /** The index, with each question noted. */
  readonly revision: Revision;
  readonly #index: GitView;
  readonly #asked = new Set<string>();
  readonly #listed = new Set<string>();

  constructor(index: GitView) {
    const noted = (path: string, paths = this.#asked): string => {
      paths.add(path);
      return path;
    };
    this.#index = index;
    this.revision = {
      stat: (path) => index.stat(noted(path)),
      read: (path) => index.read(noted(path)),
      slice: (path, start, length) => index.slice(noted(path), start, length),
      list: (path) => index.list(noted(noted(path), this.#listed)),
      readLink: (path) => index.readLink(noted(path)),
      tracks: (path) => index.tracks(noted(path)),
      hides: (path) => index.hides(noted(path)),
    };
  }

  agreesWith(parent: GitView, repository: Repository): boolean {
    const index = this.#index;
    // Where the disk ignores case, a deleted file may leave its place to an unchanged one of another spelling.
    const changed = [...index.changedSince(parent), ...parent.changedSince(index)];
    const edited = new Set(changed.map((path) => repository.nameOf(path)));
    const isUnedited = (path: string): boolean => !edited.has(repository.nameOf(realPath(path, index)));
    const answerIn = (view: GitView, path: string): string => {
      const entries = this.#listed.has(path) ? view.list(path).map((entry) => JSON.stringify(entry)) : [];
      return JSON.stringify([
        realPath(path, view),
        view.readLink(path),
        view.stat(path)?.kind,
        view.tracks(path),
        entries.sort(),
      ]);
    };
    const isSame = (path: string): boolean => answerIn(index, path) === answerIn(parent, path);
    const asked = [...this.#asked];
    // What cannot be looked at may differ.
    return tryCall(() => asked.every(isUnedited) && asked.every(isSame)) === true;
  }
}
