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

export const STANDARD_OUTPUT = "-";

export interface Output extends Selection {
  /** Absolute, or "-". */
  path: string;
  format: FormatName;
  mode: number;
  inPlace: boolean;
  force: boolean;
  /** Set for an output of `antenv.json`: the folder that it must stay inside. */
  confinedTo?: string | undefined;
  /** Whether it is only the default `.env`, which nobody named. */
  isDefault: boolean;
  portable: boolean;
  /** Whether it is only rendered to check a profile, while its file follows another. */
  isPreview?: boolean;
  /** Whether it stands for a program's environment, or for the library's values, and so has no format of its own. */
  isForProgram?: boolean;
}

/** An output that is resolved and checked, and then thrown away. */
export const NO_OUTPUT = "/dev/null";
