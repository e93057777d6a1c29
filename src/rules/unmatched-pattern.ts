import type { Resolution } from "../ant/project/resolution.ts";
import { matchesGlob } from "../common/globs.ts";
import { warning } from "../diagnostics/diagnostic.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import { variableName } from "../snapshot/variables.ts";
import type { Rule } from "./rule.ts";

function remedyFor(pattern: string, names: string[]): string {
  const byVariable = names.find((name) => matchesGlob(pattern, variableName(name)));
  if (byVariable) return `It takes a property's name, not its variable's. Did you mean "${byVariable}"?`;
  const stem = pattern.replace(/\.?\*$/, "");
  const groups = new Set(names.flatMap((name) => [name, name.slice(0, Math.max(0, name.lastIndexOf(".")))]));
  if (groups.has(pattern)) return `Did you mean "${pattern}.*"?`;
  return didYouMean(stem, groups, "Run antenv explain to see every property.");
}

/** An `include`, `exclude`, `rename` or `stripPrefix` that fits no property of any build in this run. */
export const unmatchedPattern: Rule = function* ({ build, resolution, snapshots, peers }) {
  if (!resolution.isComplete) return;
  const selections = snapshots.length > 0 ? snapshots.map(({ output }) => output) : [build.selection];
  const fitsSome = (glob: string, { properties }: Resolution): boolean =>
    properties.has(glob) || [...properties.keys()].some((name) => matchesGlob(glob, name));
  for (const { include, exclude, rename, stripPrefix } of selections) {
    const patterns = {
      include,
      exclude,
      rename: [...rename.keys()],
      "strip-prefix": stripPrefix ? [`${stripPrefix}*`] : [],
    };
    for (const [option, globs] of Object.entries(patterns)) {
      for (const glob of globs) {
        if (fitsSome(glob, resolution) || peers.some((peer) => fitsSome(glob, peer.resolution))) continue;
        const remedy = remedyFor(glob, [...resolution.properties.keys()]);
        yield warning("unmatched-pattern", `--${option} "${glob}" matches no property`, remedy, { property: glob });
      }
    }
  }
};
