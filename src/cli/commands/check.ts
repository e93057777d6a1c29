import { type CheckResult, checkStaged, checkWorkTree } from "../../check/check.ts";
import { isError, plural, Refusal } from "../../diagnostics/diagnostic.ts";
import { toProblem } from "../../diagnostics/problem.ts";
import { problemText, REPORTERS } from "../../diagnostics/reporters.ts";
import { Repository } from "../../sources/git.ts";
import type { Handler } from "../commands.ts";
import { choicesFromFlags } from "../options.ts";
import { writeText } from "../streams.ts";

function summaryOf({ diagnostics, failed, excused }: CheckResult, isStaged: boolean): string {
  const errors = diagnostics.filter(isError).length;
  const counts =
    diagnostics.length === 0
      ? `no ${excused > 0 ? "new " : ""}problems`
      : `${plural(errors, "error")}, ${plural(diagnostics.length - errors, "warning")}`;
  const old = excused > 0 ? ` (${excused} more that this commit does not bring; antenv check lists them)` : "";
  return `antenv check: ${counts}${old}${isStaged && failed ? ". The commit is stopped: fix and stage them, or turn the rule off in antenv.json." : ""}`;
}

const check: Handler = async (flags, log) => {
  const isStaged = flags.has("staged");
  const verdict = await (isStaged ? checkStaged : checkWorkTree)(choicesFromFlags(flags)).catch(
    (thrown): CheckResult => {
      if (thrown instanceof Refusal)
        return { diagnostics: [thrown.diagnostic], failed: true, excused: 0, resolutions: [] };
      throw thrown;
    },
  );
  const reporter = flags.one("reporter") ?? "text";
  // GitHub takes an annotation's file from the root of the repository.
  const cwd = (reporter === "github" && Repository.around(log.cwd)?.root) || log.cwd;
  const view = { ...log.view(...verdict.resolutions), cwd };
  const problems = verdict.diagnostics.map((diagnostic) => toProblem(diagnostic, view));
  if (verdict.resolutions[0]) log.chain(verdict.resolutions[0]);
  if (reporter !== "text") writeText(REPORTERS[reporter as keyof typeof REPORTERS](problems));
  else
    for (const problem of problems)
      log.block(
        problem.severity === "error" || (isStaged && verdict.failed) ? "error" : "warn",
        `${problemText(problem, log.color)}\n`,
      );
  if (reporter !== "json") log.say(verdict.failed ? "error" : "info", summaryOf(verdict, isStaged));
  return verdict.failed ? 1 : 0;
};

export default check;
