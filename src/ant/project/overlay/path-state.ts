import type { RawEntry } from "../../properties/expand-entries.ts";
import type { Unknown } from "../../properties/unknown.ts";
import type { Use } from "../../properties/write.ts";

export interface Content {
  bytes: Uint8Array;
  /** The references that went into it, so that a secret stays one on its way through a file. */
  uses: readonly Use[];
}

export interface RehearsedFile {
  kind: "file";
  /** Throws an Unknown if only the file's existence is known. */
  content(): Content;
  modified(): number;
  /** For a file that `<propertyfile>` wrote. Its entries are known, while its text has the time in a comment. */
  entries?: readonly RawEntry[] | undefined;
  /** For a plain copy: the file on the disk that has the same bytes. */
  original?: string | undefined;
  /** The file on the disk that it was made from, also through filters. */
  template?: string | undefined;
}

export interface UnknownPath {
  kind: "unknown";
  cause: Unknown;
  /** False if it only lies inside a folder that a step may have changed. */
  isNamed: boolean;
  isGuess?: boolean | undefined;
  /** Whether the step only adds and rewrites, so that what existed before it still does. */
  keepsExisting?: boolean;
  /** Set if only the files with this ending are in doubt. */
  ending?: string | undefined;
}

/** What a path holds once the steps so far have run. A path that no step has touched has no state: it is as on disk. */
export type PathState = RehearsedFile | UnknownPath | { kind: "folder" } | { kind: "absent" };

export const FOLDER: PathState = { kind: "folder" };
export const ABSENT: PathState = { kind: "absent" };

/** A path that a step may change. */
export interface Reach {
  path: string;
  /** Whether it may also change what lies inside. */
  isDeep: boolean;
  /** Set if the step may just as well only read it. */
  isGuess?: boolean;
  /** Set for a word that counts only if there is such a file. */
  mayBeNoPath?: boolean;
  /** Set if it changes only the files with this ending. */
  ending?: string | undefined;
}
