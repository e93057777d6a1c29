// Provenance: every attempt to set a property is kept as a write, with its step and the references that it read.

import type { Place } from "../../diagnostics/diagnostic.ts";
import type { Unknown } from "./unknown.ts";

/** The task, or the outside source, that made a write. */
export interface Step {
  kind: "built-in" | "command-line" | "task" | "file" | "environment" | "runtime" | "reference";
  /** As it is shown: `<property>`, `-D`. */
  label: string;
  /** The task that runs, in lower case. Behind a preset, that is not the one in the label. */
  task?: string;
  place?: Place | undefined;
  /** The macro call that the step came from. */
  caller?: Place | undefined;
  target?: string | undefined;
  /** Whether a guard, or the task's own test, decides if it writes. */
  conditional?: boolean;
  importDepth?: number;
  /** Whether it reads the clock or the host's memory. */
  volatile?: boolean;
  /** Whether it made a file name absolute, so that its result may hold the checkout's path. */
  resolvesFiles?: boolean;
  /** The file step behind the last rehearsed path that it looked at. */
  writtenBy?: FileStepOrigin;
  /** The first file that it looked for and did not find. */
  missedPaths?: string[];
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
  /** True for one of Ant's "user properties", which even an overriding task cannot change. */
  isFixed?: boolean;
  /** For an unknown value: the name may not be set at all. */
  maybeUnset?: boolean;
  /** For an unknown value: what it is, if it is set at all. */
  ifSet?: string | undefined;
  /** Set inside a `<local>` scope. */
  local?: boolean;
}

/** A step, with the references that it read. */
export type Attempt = Pick<Write, "step" | "uses">;

export interface FileStepOrigin {
  label: string;
  place: Place;
  /** The file on the disk that it made the path from, by copying or rewriting. */
  template?: string | undefined;
}
