import type { Choices } from "../config/choices.ts";
import { isError, plural } from "../diagnostics/diagnostic.ts";
import { USUAL_TARGETS } from "../rules/target-hints.ts";
import { countOwnProperties, type Draft } from "./draft.ts";

const MOST_TRIED = 24;
const PREPARING = /init|setup|prepare|config|version|propert|revision|env/i;
/** A target of another name is taken unasked only if it adds this share of what the top level sets. */
const WORTHWHILE_SHARE = 0.2;

interface Trial {
  target: string;
  added: number;
}

/** The target that sets the build's properties, found by evaluating the likely ones. */
export async function chooseTarget(
  draft: Draft,
  sources: string[],
  defines: Choices["defines"],
): Promise<string | undefined> {
  const plain = await draft.tryOut(sources, { defines });
  // A build that cannot load here still has a right target.
  const settings = plain.resolution.isComplete ? { defines } : { defines, ignoreFail: true, ignoreMissing: true };
  const topLevel = plain.resolution.isComplete ? plain : await draft.tryOut(sources, settings);
  const own = countOwnProperties(topLevel);
  const likely = topLevel.causes.targets.targetsToTry();
  const preparing = likely.filter((name) => PREPARING.test(name) || USUAL_TARGETS.includes(name));
  const trials: Trial[] = [];
  for (const target of [...new Set([...preparing, ...likely])].slice(0, MOST_TRIED)) {
    const outcome = await draft.tryOut(sources, { ...settings, targets: [target] });
    const added = countOwnProperties(outcome) - own;
    const [fault] = outcome.diagnostics.filter(isError);
    if (outcome.resolution.isComplete && added > 0) trials.push({ target, added });
    else if (fault && target === "init")
      draft.remarks.push("the target init cannot be evaluated here; antenv check --target init says why");
  }
  const byGain = trials.toSorted((a, b) => b.added - a.added);
  const isWorthwhile = ({ added }: Trial): boolean => added >= own * WORTHWHILE_SHARE;
  const chosen =
    trials.find(({ target }) => USUAL_TARGETS.includes(target)) ??
    byGain.find((trial) => preparing.includes(trial.target) && isWorthwhile(trial)) ??
    byGain.find(({ added }) => added >= own);
  if (chosen)
    draft.remarks.push(
      `target: ${chosen.target}, which sets ${plural(chosen.added, "more property", "more properties")}`,
    );
  const others = byGain.filter((trial) => trial.added > (chosen?.added ?? 0) && isWorthwhile(trial)).slice(0, 3);
  const flags = others.map(({ target, added }) => `--target ${target} (${added})`);
  if (flags.length > 0)
    draft.remarks.push(
      `other targets set more properties; for one, run antenv init --force with ${flags.join(" or ")}`,
    );
  return chosen?.target;
}
