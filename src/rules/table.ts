import { builtFiles } from "./built-files.ts";
import { misreadEncoding } from "./encoding.ts";
import { formatMismatch } from "./format-mismatch.ts";
import { ignoredOption } from "./ignored-option.ts";
import { missingVariant } from "./missing-variant.ts";
import { needsTarget } from "./needs-target.ts";
import { keysBeneath, leftSnapshot, personalSettings, unfilledProfile } from "./outputs.ts";
import { overruledStage } from "./overruled-stage.ts";
import { unresolvedReferences } from "./references.ts";
import { requireRule } from "./require.ts";
import type { Rule } from "./rule.ts";
import { publicSecret, unmaskedSecret } from "./secrets.ts";
import { unmatchedPattern } from "./unmatched-pattern.ts";

/** Slips in what the user asked for, which no command may pass by in silence. */
export const OPTION_RULES: readonly Rule[] = [missingVariant, unmatchedPattern, ignoredOption, overruledStage];

/** The rules about the values that reach a reader. Every command that hands values on runs them. */
export const VALUE_RULES: readonly Rule[] = [
  requireRule,
  ...OPTION_RULES,
  unresolvedReferences,
  misreadEncoding,
  needsTarget,
  formatMismatch,
  publicSecret,
  unmaskedSecret,
  builtFiles,
  unfilledProfile,
  personalSettings,
  leftSnapshot,
  keysBeneath,
];
