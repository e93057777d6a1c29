// Tells which findings a change brings, by checking the revisions that it starts from and matching what they have.

import type { Resolution } from "../ant/project/resolution.ts";
import { groupBy, lazily } from "../common/collections.ts";
import type { Invocation } from "../config/invocation.ts";
import { readConfig } from "../config/locate.ts";
import { type Build, predecessorOf } from "../config/settings.ts";
import { type Diagnostic, isError } from "../diagnostics/diagnostic.ts";
import type { RuleId } from "../diagnostics/rules.ts";
import { mergeFindings, type Outcome } from "../pipeline/outcome.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import { planAtRevision, planOrNothing } from "../pipeline/revisions.ts";
import { type Setters, settersFor } from "../rules/step-uses.ts";
import type { GitView } from "../sources/git-view.ts";
import { type Change, type Checked, inspect, type State, stateAt, withTopBuilds } from "./inspect.ts";

/** These are shown, and stop a change only if `rules` makes them errors. */
const SHOWN_ONLY: readonly RuleId[] = [
  // What antenv cannot know.
  "unknown-value",
  "unbounded-step",
  "touched-file",
  "cached-url",
  "ignored-missing",
  // What may well be meant, or is each clone's own to mend.
  "profile-gap",
  "missing-settings",
  "left-snapshot",
  // Hints about antenv's own settings.
  "needs-target",
  "overruled-stage",
  "unmatched-pattern",
  "unused-ignore",
  "ignored-option",
  "format-mismatch",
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

function asLost(finding: Diagnostic, oldFile: string | undefined): Diagnostic {
  const { rule, property, notes = [] } = finding;
  const note = { text: `This change takes its definition away${oldFile ? `, which came from ${oldFile}` : ""}.` };
  const accept = `add "ignore": [${JSON.stringify({ rule, property })}] to antenv.json`;
  return {
    ...finding,
    notes: [...notes, note],
    remedy: `Put it back, or remove its uses too. If it is now passed in, ${accept}.`,
  };
}

/** A broken settings file may be broken in another way now, and is still no new fault. */
const faultKey = ({ place, message }: Diagnostic): string => place?.source.path ?? message;

/** Some rules compare modules, but whether a name could be set is a matter of its own module's builds. */
function withUnsureNames(builds: Build[], today: Outcome[]): { builds: Build[]; isWhole: false } {
  const folders = new Set(today.filter(({ unsure }) => unsure.length > 0).map(({ build }) => build.folder));
  return { builds: builds.filter(({ folder }) => folders.has(folder)), isWhole: false };
}

/** The findings of one earlier revision, which is checked only when a finding of today needs that. */
export class Baseline {
  readonly resolutions: Resolution[] = [];
  readonly #state: State;
  readonly #invocation: Invocation;
  readonly #outcomes: () => Promise<Outcome[]>;

  constructor(pipeline: Pipeline, project: Checked, parent: GitView, change: Change) {
    this.#state = stateAt(parent, change.repository);
    this.#invocation = project.invocation;
    this.#outcomes = lazily(() => this.#check(pipeline, project.outcomes, parent, change));
  }

  /** Does no more than it takes to judge today's findings. */
  async #check(pipeline: Pipeline, today: Outcome[], parent: GitView, change: Change): Promise<Outcome[]> {
    const { repository, witness } = change;
    // A finding is matched only with one of its own rule.
    const wanted = new Set(today.flatMap(({ diagnostics }) => diagnostics.map(({ rule }) => rule)));
    // A requirement may come from settings that were never added, and is then new in any case.
    if (!wanted.has("require") && witness?.agreesWith(parent, repository)) return today;

    const plan = withTopBuilds(planAtRevision(this.#invocation, this.#state.files, change.state.files));
    // With no finding to match, all that is left to ask is which names have lost their definition.
    const needed = wanted.size > 0 ? plan : withUnsureNames(plan.builds, today);
    const isStaged = witness !== undefined;
    const outcomes = await inspect(pipeline, needed, this.#state, isStaged, wanted);
    this.resolutions.push(...outcomes.flatMap(({ resolutions }) => resolutions));
    return outcomes;
  }

  /** Whether a module's settings were broken in this revision already. */
  hasFault(fault: Diagnostic): boolean {
    const plan = planOrNothing(this.#invocation, this.#state.files, readConfig);
    return plan?.faults.some((old) => faultKey(old) === faultKey(fault)) === true;
  }

  /** What could give a name to this revision's form of a build, if it has one. */
  async settersOf(build: Build): Promise<Setters | undefined> {
    const peers = await this.#outcomes();
    const twin = predecessorOf(build, peers);
    return twin && settersFor({ ...twin, peers, git: this.#state.git });
  }

  /** Those of a build's findings that this revision does not have. */
  async newAmong(findings: Diagnostic[], build: Build): Promise<Diagnostic[]> {
    if (findings.length === 0) return [];
    const outcomes = await this.#outcomes();
    const twin = predecessorOf(build, outcomes);
    // A new module shares files, and so old findings, with the others.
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

/** Those of a build's unsure findings whose property a parent could still set, and that no parent used without that. */
export async function lostAmong(unsure: Diagnostic[], build: Build, baselines: Baseline[]): Promise<Diagnostic[]> {
  const parents: Setters[] = [];
  for (const baseline of unsure.length > 0 ? baselines : []) {
    const setters = await baseline.settersOf(build);
    if (setters) parents.push(setters);
  }
  return unsure.flatMap((finding) => {
    const { property = "" } = finding;
    const setting = parents.find((parent) => parent.maySet(property));
    const isOld = parents.some((parent) => !parent.maySet(property) && parent.index.uses.has(property));
    return setting && !isOld ? asLost(finding, setting.sharedFileOf(property)) : [];
  });
}
