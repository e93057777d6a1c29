import { asWord } from "../common/shell-words.ts";
import { isError, plural } from "../diagnostics/diagnostic.ts";
import { USUAL_TARGETS } from "../rules/causes/target-hints.ts";
import { type Draft, LENIENT, ownNames } from "./draft.ts";
import { isDeploying } from "./stages.ts";

const NO_TARGET = "(none)";
const MOST_TRIED = 24;
const PREPARING = /init|setup|prepare|config|version|propert|revision|env/i;
/** What these set is for their own work, and is no setting of the project. */
const WORKING = /test|junit|clean|doc|report|coverage|deploy|publish|upload|download/i;
/** A target that does not have a usual name must add this share of what the top level sets. */
const WORTHWHILE_SHARE = 0.2;
/** One or two properties more are not worth a target's warnings, unless the build sets next to nothing else. */
const LEAST_GAIN = 3;

interface Trial {
  target: string;
  added: number;
}

/** The target that sets the build's properties, found by evaluating the likely ones. */
export async function chooseTarget(
  draft: Draft,
  sources: string[],
  isExcluded: (target: string) => boolean,
): Promise<string | undefined> {
  const plain = await draft.tryOut(sources);
  // A build that cannot load here still has a right target.
  const settings = plain.resolution.isComplete ? {} : LENIENT;
  const topLevel = plain.resolution.isComplete ? plain : await draft.tryOut(sources, settings);
  const own = ownNames(topLevel).length;
  const likely = topLevel.causes.targets
    .targetsToTry()
    .filter((name) => !WORKING.test(name) && !isExcluded(name) && !isDeploying(topLevel.resolution, name));
  const preparing = likely.filter((name) => PREPARING.test(name) || USUAL_TARGETS.includes(name));
  const trials: Trial[] = [];
  for (const target of [...new Set([...preparing, ...likely])].slice(0, MOST_TRIED)) {
    const outcome = await draft.tryOut(sources, { ...settings, targets: [target] });
    const added = ownNames(outcome).length - own;
    const [fault] = outcome.diagnostics.filter(isError);
    const isNoise =
      added < Math.min(LEAST_GAIN, own * WORTHWHILE_SHARE) && outcome.diagnostics.length > topLevel.diagnostics.length;
    if (outcome.resolution.isComplete && added > 0 && !isNoise) trials.push({ target, added });
    else if (fault && target === "init")
      draft.remarks.push("the target init cannot be evaluated here; antenv check --target init says why");
  }
  const byGain = trials.toSorted((a, b) => b.added - a.added);
  const isWorthwhile = ({ added }: Trial): boolean => added >= own * WORTHWHILE_SHARE;
  const best =
    trials.find(({ target }) => USUAL_TARGETS.includes(target)) ??
    byGain.find((trial) => preparing.includes(trial.target) && isWorthwhile(trial)) ??
    byGain.find(({ target, added }) => added >= own && (added >= LEAST_GAIN || own === 0) && !target.startsWith("-"));
  const richerThan = (trial: Trial | undefined): Trial[] => {
    const covered = trial?.added ?? 0;
    const leastMore = Math.max(LEAST_GAIN, (own + covered) * WORTHWHILE_SHARE);
    return byGain.filter(({ added }) => added - covered >= leastMore).slice(0, 3);
  };
  const answers = [best?.target ?? NO_TARGET, ...richerThan(best).map(({ target }) => target)];
  const answer = await draft.choose("Which target sets the properties that you need?", answers);
  const chosen = trials.find(({ target }) => target === answer);
  if (chosen)
    draft.remarks.push(
      `target: ${chosen.target}, which sets ${plural(chosen.added, "more property", "more properties")}`,
    );
  const flags = richerThan(chosen).map(({ target, added }) => `--target ${asWord(target)} (${added})`);
  if (flags.length > 0)
    draft.remarks.push(
      `other targets set more properties; for one, run antenv init --force with ${flags.join(" or ")}`,
    );
  return chosen?.target;
}
