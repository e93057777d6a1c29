import { targetsToTry } from "../ant/project/target-hints.ts";
import { warning } from "../diagnostics/diagnostic.ts";
import { isSetByBuild } from "../snapshot/select.ts";
import type { Rule } from "./rule.ts";

export const needsTarget: Rule = function* ({ resolution, build }) {
  if (build.request.targets.length > 0 || !resolution.isComplete) return;
  if (
    [...resolution.properties.values()].some(
      (write) => write.step.kind !== "command-line" && isSetByBuild(write, resolution),
    )
  )
    return;
  const [best, ...others] = targetsToTry(resolution.targets);
  if (best === undefined) return;
  const remedy = `Try --target ${best}${others.length > 0 ? `, or else ${others.join(" or ")}` : ""}.`;
  yield warning("needs-target", "the top level of the build sets no property, but its targets do", remedy, {
    place: resolution.targets.get(best)?.element,
  });
};
