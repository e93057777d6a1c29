import { brokenContinuation } from "./broken-continuation.ts";
import { deadWrite } from "./dead-write.ts";
import { duplicateKey } from "./duplicate-key.ts";
import { eatenBackslash } from "./eaten-backslash.ts";
import { misreadEncoding } from "./encoding.ts";
import { formatMismatch } from "./format-mismatch.ts";
import { ignoredOption } from "./ignored-option.ts";
import { inlineComment } from "./inline-comment.ts";
import { literalQuotes } from "./literal-quotes.ts";
import { missingVariant } from "./missing-variant.ts";
import { needsTarget } from "./needs-target.ts";
import { profileGap } from "./profile-gap.ts";
import { unresolvedReferences } from "./references.ts";
import { requireRule } from "./require.ts";
import type { Rule } from "./rule.ts";
import { exposedSecret, publicSecret } from "./secrets.ts";
import { staleSnapshot } from "./stale-snapshot.ts";
import { trailingSpace } from "./trailing-space.ts";
import { unmatchedPattern } from "./unmatched-pattern.ts";
import { unstagedFile } from "./unstaged-file.ts";

/** Slips in what the user asked for, which no command may pass by in silence. */
export const OPTION_RULES: readonly Rule[] = [missingVariant, unmatchedPattern, ignoredOption];

/** The rules about the values that reach a reader. Every command that hands values on runs them. */
export const VALUE_RULES: readonly Rule[] = [
  requireRule,
  ...OPTION_RULES,
  unresolvedReferences,
  misreadEncoding,
  needsTarget,
  formatMismatch,
  publicSecret,
];

/** The rules of `antenv check`. */
export const CHECK_RULES: readonly Rule[] = [
  ...VALUE_RULES,
  duplicateKey,
  deadWrite,
  trailingSpace,
  eatenBackslash,
  literalQuotes,
  inlineComment,
  brokenContinuation,
  profileGap,
  staleSnapshot,
  exposedSecret,
  unstagedFile,
];
