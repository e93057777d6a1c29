// The library's whole public surface. Its options come from the tables that the flags and antenv.json are made from.

import type { Given } from "../config/option.ts";
import type { BUILD_OPTIONS, OUTPUT_OPTIONS, PERSONAL_OPTIONS, RENDER_OPTIONS } from "../config/options.ts";
import type { FormatName } from "../snapshot/formats/table.ts";

export type Format = FormatName;

/** An error or a warning, with secrets masked. Lines and columns count from 1. */
export interface Problem {
  rule: string;
  severity: "error" | "warning";
  message: string;
  remedy: string;
  property?: string;
  /** The build that has it, if `antenv.json` has modules or profiles. */
  module?: string;
  profile?: string;
  file?: string;
  line?: number;
  column?: number;
}

/** What to resolve. Each option wins over `antenv.json`, and paths are relative to `cwd`. */
export interface ResolveOptions extends Given<typeof BUILD_OPTIONS>, Omit<Given<typeof PERSONAL_OPTIONS>, "config"> {
  /** By default the process's working folder. */
  cwd?: string;
  /** By default `antenv.json` in `cwd` or above it, if it is there. False reads none. */
  config?: string | false;
  /** What `<property environment>` sees. By default `process.env`. */
  env?: Record<string, string | undefined>;
}

export interface Resolution {
  /** The known values that the build set, by property name. */
  readonly values: Readonly<Record<string, string>>;
  /** The names whose values only a skipped step could give. */
  readonly unknown: readonly string[];
  readonly warnings: readonly Problem[];
  /** The files that were read, or would be if they existed. */
  readonly files: readonly string[];
}

export interface RenderOptions extends Given<typeof RENDER_OPTIONS> {}

export interface Rendered {
  readonly text: string;
  /** What the text holds, by its own keys. */
  readonly values: Readonly<Record<string, string>>;
  /** One for each value that is left out. */
  readonly warnings: readonly Problem[];
}

export interface OutputOptions extends Given<typeof OUTPUT_OPTIONS> {
  path: string;
}

/** Property names, sorted. */
export interface Changes {
  readonly added: readonly string[];
  readonly changed: readonly string[];
  readonly removed: readonly string[];
}

export interface WatchOptions extends ResolveOptions {
  /** The files to keep current. By default none. */
  outputs?: OutputOptions[];
  debounceMs?: number;
  refreshMs?: number;
  /** Poll at this interval instead of using file events. */
  pollMs?: number;
  /** A shell command that must accept each changed output, as with `--verify`. */
  verify?: string;
  /** Called with the first good resolution, and whenever its values change. */
  onChange?(resolution: Resolution, changes: Changes): void;
  /** Called once for each new error. The last good values stay. */
  onError?(error: Error & { readonly problems: readonly Problem[] }): void;
}

export interface Watcher {
  /** Settles once the first resolution is reported and changes are being watched. */
  readonly ready: Promise<void>;
  close(): Promise<void>;
}
