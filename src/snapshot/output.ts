import type { EscapeName } from "../syntax/escapes.ts";
import type { Delimiters } from "../syntax/template.ts";
import type { FormatName } from "./formats/table.ts";

/** Which properties go into a snapshot, and under which variable names. */
export interface Selection {
  include: readonly string[];
  exclude: readonly string[];
  all: boolean;
  stripPrefix: string;
  prefix: string;
  rename: ReadonlyMap<string, string>;
  /** The reserved variables that the user asked for in person; a file in a repository cannot. */
  granted: ReadonlySet<string>;
}

interface FileDestination {
  kind: "file";
  /** Absolute. */
  path: string;
  /** Set if the repository, and not the user, says where it goes: the folder that it must stay inside. */
  confinedTo?: string | undefined;
  /** Whether it is only the default `.env`, which nobody named. */
  isDefault?: boolean;
  /** For a path with `{profile}`: the paths that it could give, and those that it does. */
  family?: { glob: string; paths: string[] };
}

/** Values that are handed on as they are: to the program of `run`, to a caller of the library, or by `get`. */
export type ProgramDestination = { kind: "environment" } | { kind: "library" } | { kind: "value"; name: string };

/** Where an output goes. What it holds is apart from that. */
export type Destination =
  | FileDestination
  | { kind: "stdout" }
  /** The null device: it is resolved and checked, and then thrown away. */
  | { kind: "nowhere" }
  /** A file that follows another profile now. It is rendered only to check what it would hold under this one. */
  | { kind: "preview"; path: string }
  | ProgramDestination;

interface OutputSettings extends Selection {
  format: FormatName;
  /** False if the format was taken from the file's name. */
  isFormatNamed: boolean;
  mode: number;
  inPlace: boolean;
  force: boolean;
  portable: boolean;
  /** Absolute. With this or `from`, the output is a whole file, and the format and the selection do not count. */
  template: string | undefined;
  /** False if `antenv.json` names it, or there is none. */
  isTemplateFromFlags: boolean;
  from: string | undefined;
  tokens: Delimiters;
  escape: EscapeName | undefined;
}

export type Output = Destination & OutputSettings;
export type FileOutput = FileDestination & OutputSettings;

export const isFile = (output: Output): output is FileOutput => output.kind === "file";

export const isWholeFile = ({ template, from }: Output): boolean => template !== undefined || from !== undefined;

/** A file, whether it is written or only previewed. */
export const pathOf = (destination: Destination): string | undefined =>
  "path" in destination ? destination.path : undefined;

/** Tells the outputs of one build apart. */
export const outputKey = (destination: Destination): string => pathOf(destination) ?? destination.kind;

/** For the outputs that `-o` can name. */
export const describeDestination = (destination: Destination): string =>
  pathOf(destination) ?? (destination.kind === "nowhere" ? "the null device" : "standard output");
