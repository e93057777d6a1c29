/** Problems that always stop a run. */
export const ERROR_RULES = [
  "syntax",
  "invalid-build",
  "missing-source",
  "unreadable-source",
  "circular-reference",
  "fail",
  "fetch",
  "limit",
  "merge-conflict",
  "require",
  "unset",
  "config",
  "output",
] as const;

/** Problems that `antenv.json` can turn off or make errors. */
export const WARNING_RULES = [
  "unresolved-reference",
  "late-definition",
  "nested-reference",
  "duplicate-key",
  "dead-write",
  "trailing-space",
  "eaten-backslash",
  "literal-quotes",
  "inline-comment",
  "broken-continuation",
  "encoding",
  "unknown-value",
  "unbounded-step",
  "touched-file",
  "ignored-fail",
  "cached-url",
  "missing-propertyfile",
  "needs-target",
  "name-collision",
  "reserved-name",
  "uncarried-value",
  "expanding-reader",
  "stale-snapshot",
  "exposed-secret",
  "unstaged-file",
] as const;

export type WarningRule = (typeof WARNING_RULES)[number];
export type RuleId = WarningRule | (typeof ERROR_RULES)[number];
