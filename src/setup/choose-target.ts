import { asWord } from "../common/shell-words.ts";
import type { Invocation } from "../config/invocation.ts";
import { isError, plural } from "../diagnostics/diagnostic.ts";
import { USUAL_TARGETS } from "../rules/causes/target-hints.ts";
import { countOwnProperties, type Draft } from "./draft.ts";

const MOST_TRIED = 24;
const PREPARING = /init|setup|prepare|config|version|propert|revision|env/i;
/** What these set is for their own work, and is no setting of the project. */
const WORKING = /test|junit|clean|doc|report|coverage|publish|upload|download/i;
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
  defines: Invocation["defines"],
): Promise<string | undefined> {
  const plain = await draft.tryOut(sources, { defines });
  // A build that cannot load here still has a right target.
  const settings = plain.resolution.isComplete ? { defines } : { defines, ignoreFail: true, ignoreMissing: true };
  const topLevel = plain.resolution.isComplete ? plain : await draft.tryOut(sources, settings);
  const own = countOwnProperties(topLevel);
  const likely = topLevel.causes.targets.targetsToTry().filter((name) => !WORKING.test(name));
  const preparing = likely.filter((name) => PREPARING.test(name) || USUAL_TARGETS.includes(name));
  const trials: Trial[] = [];
  for (const target of [...new Set([...preparing, ...likely])].slice(0, MOST_TRIED)) {
    const outcome = await draft.tryOut(sources, { ...settings, targets: [target] });
    const added = countOwnProperties(outcome) - own;
    const [fault] = outcome.diagnostics.filter(isError);
    const isNoise =
      added < Math.min(LEAST_GAIN, own * WORTHWHILE_SHARE) && outcome.diagnostics.length > topLevel.diagnostics.length;
    if (outcome.resolution.isComplete && added > 0 && !isNoise) trials.push({ target, added });
    else if (fault && target === "init")
      draft.remarks.push("the target init cannot be evaluated here; antenv check --target init says why");
  }
  const byGain = trials.toSorted((a, b) => b.added - a.added);
  const isWorthwhile = ({ added }: Trial): boolean => added >= own * WORTHWHILE_SHARE;
  const chosen =
    trials.find(({ target }) => USUAL_TARGETS.includes(target)) ??
    byGain.find((trial) => preparing.includes(trial.target) && isWorthwhile(trial)) ??
    byGain.find(({ target, added }) => added >= own && (added >= LEAST_GAIN || own === 0) && !target.startsWith("-"));
  if (chosen)
    draft.remarks.push(
      `target: ${chosen.target}, which sets ${plural(chosen.added, "more property", "more properties")}`,
    );
  const covered = chosen?.added ?? 0;
  const leastMore = Math.max(LEAST_GAIN, (own + covered) * WORTHWHILE_SHARE);
  const others = byGain.filter(({ added }) => added - covered >= leastMore).slice(0, 3);
  const flags = others.map(({ target, added }) => `--target ${asWord(target)} (${added})`);
  if (flags.length > 0)
    draft.remarks.push(
      `other targets set more properties; for one, run antenv init --force with ${flags.join(" or ")}`,
    );
  return chosen?.target;
}
