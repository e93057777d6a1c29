import type { Place, SourceText } from "../../diagnostics/diagnostic.ts";
import type { Lookup } from "../../sources/sources.ts";
import type { Decoded } from "../../syntax/decode.ts";
import type { PropertyEntry } from "../../syntax/properties.ts";
import type { Delimiters } from "../../syntax/template.ts";
import type { Unknown } from "../properties/unknown.ts";
import type { FileStepOrigin, Use, Write } from "../properties/write.ts";
import type { Element } from "./element.ts";
import type { Log } from "./log.ts";

export interface TemplateRequest {
  path: string;
  tokens: Delimiters;
}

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
  ignoreMissing: boolean;
  /** Globs for the names that are secret, beside those that look it. */
  secrets: string[];
  /** The templates of all outputs, whose tokens count as uses. */
  templates?: TemplateRequest[];
  /** The whole files to gather, each under its output's key, which for a file is its path. */
  wholeFiles?: { key: string; template: TemplateRequest | undefined; from: string | undefined }[];
  /** Set for a portable output: the checkout's root. Nothing of the host, the clock or the outside is then known. */
  portableRoot?: string;
  /** Set for a build that modules inherit from. It passes by the targets that it lacks, as they may be theirs. */
  isTop?: boolean;
  /** Record a refusal and go on with the next step, to report all that is wrong at once. */
  continuesAfterErrors?: boolean;
  /** Refuse a task or an attribute that is one slip from a known one, though a newer Ant might know it. */
  refusesNearMisses?: boolean;
  /** Refuse a fault among the targets' dependencies, as Ant does, even if no target is asked for. */
  verifiesTargets?: boolean;
  /** A URL that is not cached is a warning, not an error. */
  tolerateUncached?: boolean;
  /** Look up every built-in, and not only those that the build uses. */
  allBuiltIns?: boolean;
  /** Or only these. */
  alsoLookUp?: string[];
}

export interface PropertyFile {
  source: SourceText;
  entries: PropertyEntry[];
  /** Set where antenv chose the encoding, and Ant would read the bytes as `antEncoding`. */
  guessed?: (Decoded & { bytes: Uint8Array; antEncoding: string }) | undefined;
}

/** A build file or property source in the order it was asked for. */
export interface ChainEntry {
  path: string;
  found: boolean;
  place: Place | undefined;
  /** The references in its name. */
  uses: readonly Use[];
  /** For a rehearsed file, the step behind it. */
  writtenBy: FileStepOrigin | undefined;
  /** The task that asked for it. */
  task: string | undefined;
}

export interface Target {
  name: string;
  depends: string[];
  element: Element;
  isExtensionPoint: boolean;
  /** Why a target among its dependencies may not extend it after all. */
  doubtfulExtension?: Unknown | undefined;
  /** Set if an unknown condition decides which file's target has this name. Undefined among them stands for none. */
  doubt?: { cause: Unknown; candidates: (Target | undefined)[] };
}

/** All that is known after evaluating a build. */
export interface Resolution extends Omit<Log, "report"> {
  request: Request;
  baseDir: string;
  /** The write that holds each name, in the order the names were first set. */
  properties: ReadonlyMap<string, Write>;
  /** Every write, won or ignored, in order. */
  writes: Write[];
  /** How many of them, at the start, come from the top build. */
  inheritedCount: number;
  /** The top build's files, whose macros a module may call. */
  inheritedFiles: Element[];
  /** The prefixes of `environment=` and `runtime=`, with their dots. */
  hostPrefixes: string[];
  /** The built-in names that were looked up, whatever holds them now. */
  builtInNames: ReadonlySet<string>;
  /** False if an error ended the evaluation early. */
  isComplete: boolean;
  /** Set if a source that could have set any name was missing. */
  missingSource: Unknown | undefined;
  targets: Map<string, Target>;
  lookups: Lookup[];
}
