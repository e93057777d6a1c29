import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import type { Output } from "../snapshot/output.ts";
import type { Environment } from "../system/variables.ts";
import type { BuildConfig, OutputConfig } from "./file.ts";

type Maybe<T> = { [Key in keyof T]?: T[Key] | undefined };

export type OutputFlags = Maybe<Omit<OutputConfig, "path"> & { force: boolean }>;

/** What the user asked for in person, on the command line or through the library. It wins over `antenv.json`. */
export interface Invocation extends Maybe<BuildConfig> {
  cwd: string;
  env: Environment;
  /** The settings files that were named. False reads none. */
  configs?: string[] | false | undefined;
  /** How far up to look for the project. By default, the top of the git work tree. */
  searchTop?: string | undefined;
  profiles?: string[] | undefined;
  modules?: string[] | undefined;
  allowExec?: string[] | undefined;
  timeoutMs?: number | undefined;
  /** These replace the file's outputs. */
  outputs?: (OutputConfig & Pick<Output, "isForProgram">)[] | undefined;
  /** These apply to every output. */
  output?: OutputFlags;
  /** Whether the selection starts from `run` in `antenv.json`. */
  isRun?: boolean;
  /** About the command line itself. */
  warnings?: Diagnostic[];
}
