// The library's whole public surface. It imports nothing, so that its declarations stand alone.

export type Format =
  | "env"
  | "expand"
  | "python"
  | "shell"
  | "export"
  | "compose"
  | "docker"
  | "github"
  | "make"
  | "json"
  | "properties"
  | "typescript";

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
export interface ResolveOptions {
  /** By default the process's working folder. */
  cwd?: string;
  /** By default `antenv.json` in `cwd` or above it, if it is there. False reads none. */
  config?: string | false;
  /** A profile of `antenv.json`. By default `ANTENV_PROFILE`, or else the first. */
  profile?: string;
  /** The folder of a module of `antenv.json`. By default the one that `cwd` is in. */
  module?: string;
  /** Build files and property files, in order. By default `build.xml`. */
  sources?: string[];
  /** As `-D`. */
  defines?: Record<string, string>;
  /** As `-propertyfile`. */
  propertyFiles?: string[];
  targets?: string[];
  encoding?: string;
  lib?: string[];
  offline?: boolean;
  ignoreFail?: boolean;
  /** A missing import, file or folder is a warning, and what it would give is unknown. */
  ignoreMissing?: boolean;
  /** The programs that `<exec>` may run. */
  allowExec?: string[];
  /** Every warning is an error. */
  strict?: boolean;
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

export interface RenderOptions {
  /** By default `env`. */
  format?: Format;
  include?: string[];
  exclude?: string[];
  /** Also built-ins and the environment. */
  all?: boolean;
  /** Taken off the front of each name that has it, before `prefix`. */
  stripPrefix?: string;
  prefix?: string;
  /** Variable names, by property name. */
  rename?: Record<string, string>;
}

export interface Rendered {
  readonly text: string;
  /** What the text holds, by its own keys. */
  readonly values: Readonly<Record<string, string>>;
  /** One for each value that is left out. */
  readonly warnings: readonly Problem[];
}

export interface OutputOptions extends RenderOptions {
  path: string;
  /** Of a new file, in octal, as in "0644". */
  mode?: string;
  inPlace?: boolean;
  /** Leave out all that differs between machines. */
  portable?: boolean;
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
