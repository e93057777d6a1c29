// A recorded refusal has two authors: Ant says that the build is refused, and antenv's rule says why.
// Recording never replaces a rule, or a change of reason would slip in with any new case. To change one, edit the answer.

import type { Recorded } from "./ant.ts";

/** The rule of the error that a run printed. */
export const ruleIn = (stderr: string): string | undefined => /^error\[([a-z-]+)\]/.exec(stderr)?.[1];

/** The part of an answer that comes from Ant. */
export const withoutRule = (answer: Recorded | undefined): Recorded | undefined =>
  answer && "refused" in answer ? { refused: true } : answer;

/** Ant's answer as it is stored. A new refusal gets the rule of antenv's error, which is printed to be read over. */
export async function withRule(
  title: string,
  answer: Recorded,
  stored: Recorded | undefined,
  runAntenv: () => Promise<{ stderr: string }>,
): Promise<Recorded> {
  if (!("refused" in answer)) return answer;
  if (stored && "refused" in stored && stored.rule) return stored;
  const { stderr } = await runAntenv();
  const rule = ruleIn(stderr);
  console.log(`new refusal: ${title}\n  ${rule ? stderr.split("\n")[0] : "antenv gives no error, so it has no rule"}`);
  return { refused: true, rule };
}
