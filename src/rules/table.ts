import { brokenContinuation } from "./broken-continuation.ts";
import { deadWrite } from "./dead-write.ts";
import { duplicateKey } from "./duplicate-key.ts";
import { eatenBackslash } from "./eaten-backslash.ts";
import { misreadEncoding } from "./encoding.ts";
import { exposedSecret } from "./exposed-secret.ts";
import { inlineComment } from "./inline-comment.ts";
import { literalQuotes } from "./literal-quotes.ts";
import { needsTarget } from "./needs-target.ts";
import { unresolvedReferences } from "./references.ts";
import { requireRule } from "./require.ts";
import type { Rule } from "./rule.ts";
import { staleSnapshot } from "./stale-snapshot.ts";
import { trailingSpace } from "./trailing-space.ts";
import { unstagedFile } from "./unstaged-file.ts";

/** The rules about the values that reach a reader. Every command that hands values on runs them. */
export const VALUE_RULES: readonly Rule[] = [requireRule, unresolvedReferences, misreadEncoding, needsTarget];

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
  staleSnapshot,
  exposedSecret,
  unstagedFile,
];
