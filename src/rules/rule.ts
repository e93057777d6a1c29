import type { Resolution } from "../ant/project/resolution.ts";
import type { Write } from "../ant/properties/write.ts";
import { remembered } from "../common/collections.ts";
import type { Build } from "../config/settings.ts";
import { type Diagnostic, isError, warning } from "../diagnostics/diagnostic.ts";
import type { WarningRule } from "../diagnostics/rules.ts";
import type { Snapshot } from "../snapshot/render.ts";
import type { FileSystem } from "../sources/file-system.ts";
import type { Repository } from "../sources/git.ts";
import type { PropertyEntry } from "../syntax/properties.ts";
import type { Causes } from "./causes/causes.ts";

export interface ResolvedBuild {
  build: Build;
  resolution: Resolution;
  /** The build once more, as every machine sees it, if it has a portable output. */
  portable?: Resolution;
}

/** What a rule looks at. */
export interface RuleInput extends ResolvedBuild {
  /** Every build of this run, this one too. */
  peers: readonly ResolvedBuild[];
  /** Whether those are all the modules and profiles that the settings have. */
  seesAllBuilds: boolean;
  /** The state of the files that the build was resolved in. */
  files: FileSystem;
  causes: Causes;
  snapshots: Snapshot[];
  /** The properties that any output selects. */
  exported: Write[];
  /** Set for `antenv check` inside a work tree. */
  git?: GitState | undefined;
}

interface GitState {
  repository: Repository;
  /** Whether the state under judgement commits a file. */
  tracks(path: string): boolean;
  /** Whether it lacks a file that the disk has, and that git does not ignore. */
  hides(path: string): boolean;
}

export type Rule = (subject: RuleInput) => Iterable<Diagnostic>;

/** For what all builds of a run share: `make` is called once for each run. */
export function oncePerRun<Value>(
  make: (peers: RuleInput["peers"]) => Value,
): (input: Pick<RuleInput, "peers">) => Value {
  const byRun = new WeakMap<object, Value>();
  return ({ peers }) => remembered(byRun, peers, () => make(peers));
}

/** After an error, a name or a warning may be missing for that reason alone. */
export const isSound = ({ isComplete, diagnostics }: Resolution): boolean => isComplete && !diagnostics.some(isError);

interface Finding {
  /** From the start of the value. */
  index: number;
  message: string;
  remedy: string;
}

/** A rule about how one entry of a property file is written. `written` is its value before any escape is undone. */
export function entryRule(id: WarningRule, find: (written: string, entry: PropertyEntry) => Finding | undefined): Rule {
  return function* ({ resolution }) {
    for (const { source, entries } of resolution.propertyFiles) {
      for (const entry of source.syntax === "properties" ? entries : []) {
        const found = find(source.text.slice(entry.valueOffset, entry.end), entry);
        if (found)
          yield warning(id, found.message, found.remedy, {
            place: { source, offset: entry.valueOffset + found.index },
            property: entry.name,
          });
      }
    }
  };
}

/** Whether an odd number of backslashes ends the text, so that the next character is escaped. */
export function endsInEscape(text: string): boolean {
  let start = text.length;
  while (text[start - 1] === "\\") start--;
  return (text.length - start) % 2 === 1;
}

/** The text without the spaces and tabs at its end. */
export function withoutBlanks(text: string): string {
  let end = text.length;
  while (text[end - 1] === " " || text[end - 1] === "\t") end--;
  return text.slice(0, end);
}
