import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import type { ProgramDestination } from "../snapshot/output.ts";
import type { Environment } from "../system/variables.ts";
import type { OutputConfig } from "./file.ts";
import type { Given } from "./option.ts";
import type { BUILD_OPTIONS, OUTPUT_OPTIONS, PERSONAL_OPTIONS } from "./options.ts";

export type OutputFlags = Given<typeof OUTPUT_OPTIONS> & { force?: boolean };

/** What the user asked for in person, on the command line or through the library. It wins over `antenv.json`. */
export interface Invocation
  extends Given<typeof BUILD_OPTIONS>,
    Omit<Given<typeof PERSONAL_OPTIONS>, "config" | "profile" | "module"> {
  cwd: string;
  env: Environment;
  /** The settings files that were named. False reads none. */
  configs?: string[] | false;
  /** How far up to look for the project. By default, the top of the git work tree. */
  searchTop?: string;
  profiles?: string[];
  modules?: string[];
  timeoutMs?: number;
  /** These replace the file's outputs. A command that only looks at the values gives none. */
  outputs?: OutputConfig[];
  /** A further output, which is no file. It too replaces the file's. */
  destination?: ProgramDestination;
  /** These apply to every output. */
  output?: OutputFlags;
  /** Is told what the work has come to, and undefined when it is done. */
  onProgress?: ((text: string | undefined) => void) | undefined;
  /** About the command line itself. */
  warnings?: Diagnostic[];
}
