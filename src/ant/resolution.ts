import type { Diagnostic, Place, SourceText } from "../diagnostics/diagnostic.ts";
import type { Consulted } from "../sources/sources.ts";
import type { Decoded } from "../syntax/decode.ts";
import type { PropertyEntry } from "../syntax/properties.ts";
import type { Element } from "./element.ts";
import type { PropertyTable } from "./property-table.ts";
import type { Unknown } from "./unknown.ts";

/** What to resolve. Paths are absolute. */
export interface Request {
  cwd: string;
  env: Readonly<Record<string, string | undefined>>;
  files: string[];
  defines: ReadonlyMap<string, string>;
  propertyFiles: string[];
  targets: string[];
  encoding: string;
  lib: string[];
  allowExec: string[];
  ignoreFail: boolean;
  /** Record a refusal and go on with the next step, to report all that is wrong at once. */
  keepGoing?: boolean;
  /** A URL that is not cached is a warning, not an error. */
  tolerateUncached?: boolean;
  /** Look up every built-in, and not only those that the build uses. */
  allBuiltIns?: boolean;
  /** Or only these. */
  alsoLookUp?: string[];
}

/** The task, or the outside source, that made a write. */
export interface Step {
  kind: "built-in" | "command-line" | "task" | "file" | "environment" | "runtime";
  /** As it is shown: `<property>`, `-D`. */
  label: string;
  place?: Place | undefined;
  /** The macro call that the step came from. */
  caller?: Place | undefined;
  target?: string | undefined;
  /** Whether a guard, or the task's own test, decides if it writes. */
  conditional?: boolean;
  importDepth?: number;
  /** Whether it reads the clock or the host's memory. */
  volatile?: boolean;
}

/** A reference to a property, and the write that answered it, if any. */
export interface Use {
  name: string;
  write: Write | undefined;
  /** Only asked whether it is set. */
  tested?: boolean;
}

export interface Write {
  name: string;
  /** For a file's entry that lost, the text before expansion. */
  value: string | Unknown;
  place: Place | undefined;
  step: Step;
  uses: readonly Use[];
  /** The write that already held the name. */
  lostTo: Write | undefined;
  /** For an unknown value: the name may not be set at all. */
  maybeUnset?: boolean;
  /** For an unknown value: what it is, if it is set at all. */
  ifSet?: string | undefined;
  /** Set inside a `<local>` scope. */
  local?: boolean;
}

export interface PropertyFile {
  source: SourceText;
  entries: PropertyEntry[];
  /** Set where antenv chose the encoding, and Ant would read the bytes as `antEncoding`. */
  guessed?: (Decoded & { bytes: Uint8Array; antEncoding: string }) | undefined;
}

/** A build file or property source in the order it was asked for. */
export interface Link {
  path: string;
  found: boolean;
  place: Place | undefined;
  /** The references in its name. */
  uses: readonly Use[];
}

export interface Target {
  name: string;
  depends: string[];
  element: Element;
  isExtensionPoint: boolean;
  /** Set if it was imported under an unknown condition. */
  doubt: Unknown | undefined;
}

/** All that is known after evaluating a build. */
export interface Resolution {
  properties: PropertyTable;
  /** Every write, won or ignored, in order. */
  writes: Write[];
  /** The prefixes of `environment=` and `runtime=`, with their dots. */
  hostPrefixes: string[];
  /** The built-in names that were looked up, whatever holds them now. */
  heldBuiltIns: ReadonlySet<string>;
  /** False if an error ended the evaluation early. */
  isComplete: boolean;
  chain: Link[];
  propertyFiles: PropertyFile[];
  targets: Map<string, Target>;
  diagnostics: Diagnostic[];
  consulted: Consulted[];
}
