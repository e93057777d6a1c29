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
  /** For a folder of which only some files are in doubt: whether a path inside it is left as it was. */
  spares?: ((path: string) => boolean) | undefined;
  /** Set if a folder that it spares gains no entry, and so can still be listed. */
  addsNone?: boolean | undefined;
}

/** What a path holds once the steps so far have run. A path that no step has touched has no state: it is as on disk. */
export type PathState = RehearsedFile | UnknownPath | { kind: "folder" } | { kind: "absent" };

export const FOLDER: PathState = { kind: "folder" };
/** A folder that the build surely makes. Of any other that a step touches, the time is unknown. */
export const NEW_FOLDER: PathState = { kind: "folder" };
export const ABSENT: PathState = { kind: "absent" };
