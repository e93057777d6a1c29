import { brokenContinuation } from "./broken-continuation.ts";
import { deadWrite } from "./dead-write.ts";
import { duplicateKey } from "./duplicate-key.ts";
import { eatenBackslash } from "./eaten-backslash.ts";
import { exposedSecret } from "./exposed-secret.ts";
import { inlineComment } from "./inline-comment.ts";
import { literalQuotes } from "./literal-quotes.ts";
import type { Rule } from "./rule.ts";
import { staleSnapshot } from "./stale-snapshot.ts";
import { trailingSpace } from "./trailing-space.ts";
import { unstagedFile } from "./unstaged-file.ts";

/** The rules that only `antenv check` runs, on top of those in `assess.ts`. */
export const CHECK_RULES: readonly Rule[] = [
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
