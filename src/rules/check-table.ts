// Apart from the other lists, so that no command but `check` loads these rules.

import type { RuleId } from "../diagnostics/rules.ts";
import { brokenContinuation } from "./broken-continuation.ts";
import { deadWrite } from "./dead-write.ts";
import { duplicateKey } from "./duplicate-key.ts";
import { eatenBackslash } from "./eaten-backslash.ts";
import { eatenDollar } from "./eaten-dollar.ts";
import { inlineComment } from "./inline-comment.ts";
import { literalQuotes } from "./literal-quotes.ts";
import { sharedOutput } from "./outputs.ts";
import { profileGap } from "./profile-gap.ts";
import type { Rule } from "./rule.ts";
import { exposedSecret } from "./secrets.ts";
import { staleSnapshot } from "./stale-snapshot.ts";
import { lateInStep, missingSettings, undefinedProperty } from "./step-uses.ts";
import { VALUE_RULES } from "./table.ts";
import { trailingSpace } from "./trailing-space.ts";
import { unstagedFile } from "./unstaged-file.ts";

/** Each by the one id that it reports. The hook would take an old finding with any other id for new. */
const CHECK_ONLY: [RuleId, Rule][] = [
  ["undefined-property", undefinedProperty],
  ["late-definition", lateInStep],
  ["missing-settings", missingSettings],
  ["duplicate-key", duplicateKey],
  ["dead-write", deadWrite],
  ["trailing-space", trailingSpace],
  ["eaten-backslash", eatenBackslash],
  ["eaten-dollar", eatenDollar],
  ["literal-quotes", literalQuotes],
  ["inline-comment", inlineComment],
  ["broken-continuation", brokenContinuation],
  ["profile-gap", profileGap],
  ["output", sharedOutput],
  ["stale-snapshot", staleSnapshot],
  ["exposed-secret", exposedSecret],
  ["unstaged-file", unstagedFile],
];

/** The rules of `antenv check`, or at least those that report the `wanted` ids. */
export function checkRules(wanted?: ReadonlySet<RuleId>): Rule[] {
  return [...VALUE_RULES, ...CHECK_ONLY.flatMap(([id, rule]) => (!wanted || wanted.has(id) ? rule : []))];
}
