// Tells which findings a change brings, by checking the revisions that it starts from and matching what they have.

import type { Resolution } from "../ant/project/resolution.ts";
import { groupBy, remembered } from "../common/collections.ts";
import { type Build, predecessorOf } from "../config/settings.ts";
import { type Diagnostic, isError } from "../diagnostics/diagnostic.ts";
import type { RuleId } from "../diagnostics/rules.ts";
import { mergeFindings, type Outcome } from "../pipeline/outcome.ts";
import type { State } from "./inspect.ts";

/** What antenv cannot know, and a gap between profiles that may well be meant. These stop a change only if `rules` says so. */
const SHOWN_ONLY: readonly RuleId[] = [
  "unknown-value",
  "unbounded-step",
  "touched-file",
  "cached-url",
  "ignored-missing",
  "profile-gap",
];

/** Findings match across revisions by rule and property; lines move. One without a property is told by its message. */
const looseKey = ({ rule, property, message }: Diagnostic): string => `${rule} ${property ?? message}`;
const exactKey = (each: Diagnostic): string => `${looseKey(each)} ${each.message} ${each.place?.source.path}`;

/** Those of `findings` that `old` does not account for. An exact twin is matched first, so that the new one is what is shown. */
function without(old: Diagnostic[], findings: Diagnostic[]): Diagnostic[] {
  let [spare, fresh] = [old, findings];
  for (const keyFor of [exactKey, looseKey]) {
    const pools = groupBy(spare, keyFor);
    fresh = fresh.filter((each) => !pools.get(keyFor(each))?.pop());
    spare = [...pools.values()].flat();
  }
  return fresh;
}

/** What lies in a file that is not committed is nothing that a commit can fix. */
export function isLocal({ rule, place }: Diagnostic, { git }: State): boolean {
  return place !== undefined && rule !== "require" && !git?.tracks(place.source.path);
}

export function isShownOnly(finding: Diagnostic, { rules }: Build): boolean {
  const isDoubtful = SHOWN_ONLY.includes(finding.rule) || finding.isMachineSpecific === true;
  return isDoubtful && rules[finding.rule] !== "error";
}

/** The findings of one earlier revision. A module is checked there only when one of its findings needs it. */
export class Baseline {
  readonly #builds: () => Build[];
  readonly #check: (builds: Build[]) => Promise<Outcome[]>;
  readonly #state: State;
  readonly #byFolder = new Map<string, Promise<Outcome[]>>();
  #planned: Build[] | undefined;
  readonly resolutions: Resolution[] = [];

  constructor(state: State, builds: () => Build[], check: (builds: Build[]) => Promise<Outcome[]>) {
    this.#state = state;
    this.#builds = builds;
    this.#check = check;
  }

  async #outcomesIn(folder: string): Promise<Outcome[]> {
    this.#planned ??= this.#builds();
    const builds = this.#planned;
    const own = builds.filter((build) => build.folder === folder);
    // A new module shares files, and so old findings, with the others.
    return remembered(this.#byFolder, own.length > 0 ? folder : "", async () => {
      const outcomes = await this.#check(own.length > 0 ? own : builds);
      this.resolutions.push(...outcomes.flatMap(({ resolutions }) => resolutions));
      return outcomes;
    });
  }

  /** Those of a build's findings that this revision does not have. */
  async newAmong(findings: Diagnostic[], build: Build): Promise<Diagnostic[]> {
    if (findings.length === 0) return [];
    const outcomes = await this.#outcomesIn(build.folder);
    const twin = predecessorOf(build, outcomes);
    const compared = twin ? [twin] : outcomes;
    const old = mergeFindings(compared.flatMap(({ diagnostics }) => diagnostics)).filter(
      (each) => !isLocal(each, this.#state),
    );
    // If it cannot even be parsed, its warnings are hidden, and the commit that fixes it must not be blamed for them.
    const isBlind =
      twin?.resolution.isComplete === false && old.some(({ rule }) => rule === "syntax" || rule === "merge-conflict");
    return without(old, isBlind ? findings.filter(isError) : findings);
  }
}
