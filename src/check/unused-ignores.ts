import { type Diagnostic, warning } from "../diagnostics/diagnostic.ts";
import { placeKey } from "../diagnostics/position.ts";
import { applySeverities, type Outcome } from "../pipeline/outcome.ts";
import { isSound } from "../rules/rule.ts";

/** The entries of `ignore` that accept nothing in any of these builds, which must be all that there are. */
export function unusedIgnores(outcomes: Outcome[]): Diagnostic[] {
  if (!outcomes.every(({ resolution }) => isSound(resolution))) return [];
  const used = new Set(outcomes.flatMap(({ usedIgnores }) => usedIgnores).map(({ place }) => placeKey(place)));
  return outcomes.flatMap(({ build }) => {
    // Only a commit can have an unstaged file.
    const unused = build.ignore.filter(({ place, rule }) => !used.has(placeKey(place)) && rule !== "unstaged-file");
    const findings = unused.map(({ rule, property, place }) =>
      warning(
        "unused-ignore",
        `this entry of "ignore" matches no ${rule} warning`,
        "Delete it, or correct its globs.",
        { place, property },
      ),
    );
    return applySeverities(findings, build);
  });
}
