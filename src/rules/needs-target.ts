import { asWord } from "../common/shell-words.ts";
import { warning } from "../diagnostics/diagnostic.ts";
import { isSetByBuild } from "../snapshot/select.ts";
import { USUAL_TARGETS } from "./causes/target-hints.ts";
import type { Rule } from "./rule.ts";

export const needsTarget: Rule = function* ({ resolution, causes }) {
  const { request, properties, targets, isComplete } = resolution;
  if (request.targets.length > 0 || !isComplete || targets.size === 0) return;
  const own = [...properties.values()].filter(
    (write) => write.step.kind !== "command-line" && isSetByBuild(write, resolution),
  );
  const usual = USUAL_TARGETS.find((name) => causes.targets.addedBy(name).size >= own.length);
  const [best, ...others] = own.length === 0 ? causes.targets.targetsToTry().slice(0, 3) : [usual];
  if (best === undefined) return;
  const message =
    own.length === 0
      ? "the top level of the build sets no property, but its targets do"
      : `the target "${best}" sets as many properties as the top level or more, and they are left out`;
  const remedy = `Try --target ${asWord(best)}${others.length > 0 ? `, or else ${others.map((each = "") => asWord(each)).join(" or ")}` : ""}.`;
  yield warning("needs-target", message, remedy, { place: targets.get(best)?.element });
};
