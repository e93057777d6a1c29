// Apart from the other lists, so that no command but `check` loads these rules.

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

/** The rules of `antenv check`. */
export const CHECK_RULES: readonly Rule[] = [
  ...VALUE_RULES,
  undefinedProperty,
  lateInStep,
  missingSettings,
  duplicateKey,
  deadWrite,
  trailingSpace,
  eatenBackslash,
  eatenDollar,
  literalQuotes,
  inlineComment,
  brokenContinuation,
  profileGap,
  sharedOutput,
  staleSnapshot,
  exposedSecret,
  unstagedFile,
];
