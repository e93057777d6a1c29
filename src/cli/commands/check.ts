import { type CheckOptions, type CheckResult, check } from "../../check/check.ts";
import { type Diagnostic, isError, plural, Refusal } from "../../diagnostics/diagnostic.ts";
import { toProblem } from "../../diagnostics/problem.ts";
import { foldByCause, problemText, REPORTERS } from "../../diagnostics/reporters.ts";
import { WARNING_RULES } from "../../diagnostics/rules.ts";
import { Repository } from "../../sources/git.ts";
import type { Handler } from "../commands.ts";
import { invocationFromFlags } from "../options.ts";
import { writeText } from "../streams.ts";

function summary({ failed, oldCount, buildCount }: CheckResult, shown: Diagnostic[], { staged }: CheckOptions): string {
  if (buildCount === 0 && shown.length === 0) return "antenv check: there is no project here to check";
  const errors = shown.filter(isError).length;
  const clean = oldCount > 0 ? "no new problems" : "no problems";
  const counts = shown.length === 0 ? clean : `${plural(errors, "error")}, ${plural(shown.length - errors, "warning")}`;
  const builds = buildCount > 1 ? ` in ${buildCount} builds` : "";
  const old =
    oldCount > 0
      ? ` (${oldCount} more that this ${staged ? "commit" : "branch"} does not bring; antenv check lists them)`
      : "";
  const isOptional = shown.some(({ rule }) => WARNING_RULES.some((id) => id === rule));
  const stop =
    staged && failed
      ? `. The commit is stopped: fix and stage them${isOptional ? ", or turn the rule off in antenv.json" : ""}.`
      : "";
  return `antenv check: ${counts}${builds}${old}${stop}`;
}

const checkCommand: Handler = async (flags, log) => {
  const options = { staged: flags.has("staged"), since: flags.one("since"), allProjects: flags.has("all-projects") };
  const result = await check(invocationFromFlags(flags), options).catch((thrown): CheckResult => {
    if (!(thrown instanceof Refusal)) throw thrown;
    return { findings: [thrown.diagnostic], failed: true, oldCount: 0, buildCount: 0, resolutions: [] };
  });
  const reporter = flags.one("reporter") ?? "text";
  // GitHub takes an annotation's file from the root of the repository.
  const cwd = (reporter === "github" && Repository.around(log.cwd)?.root) || log.cwd;
  const view = { ...log.view(...result.resolutions), cwd };
  const shown = reporter === "text" && !log.isVerbose ? foldByCause(result.findings) : result.findings;
  const problems = shown.map((diagnostic) => toProblem(diagnostic, view));
  if (result.resolutions[0]) log.chain(result.resolutions[0]);
  if (reporter !== "text") writeText(REPORTERS[reporter as keyof typeof REPORTERS](problems));
  // A warning that stops a change must be seen under --quiet too.
  const warningLevel = result.failed && (options.staged || options.since) ? "error" : "warn";
  for (const problem of reporter === "text" ? problems : []) {
    log.block(problem.severity === "error" ? "error" : warningLevel, `${problemText(problem, log.color)}\n`);
  }
  if (reporter !== "json") log.say(result.failed ? "error" : "info", summary(result, shown, options));
  return result.failed ? 1 : 0;
};

export default checkCommand;
