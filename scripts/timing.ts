import { cpSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { folderWith } from "../test/ant/conformance/load.ts";
import { ROOT } from "./bundle.ts";
import { median } from "./figures.ts";

export const ANTENV: string = join(ROOT, "dist", "antenv");
export const GIT_COMMIT = "git add -A; git -c user.name=bench -c user.email=bench@example.invalid commit -qm old";

/** A new folder with these files, which is removed when the script ends. */
export function scratchFolder(files: Record<string, string>): string {
  const folder = folderWith(files);
  process.on("exit", () => rmSync(folder, { recursive: true }));
  return folder;
}

/** A copy of a checkout without its history, so that a commit in it cannot reach the original. */
export function scratchCopy(checkout: string): string {
  const copy = scratchFolder({});
  cpSync(checkout, copy, { recursive: true, verbatimSymlinks: true, filter: (path) => basename(path) !== ".git" });
  return copy;
}

/** It is deleted before each run, so that every compile writes a new file. */
export const OUTPUT: string = join(scratchFolder({}), "out");

interface Cost {
  ms: number;
  megabytes: number;
}

type Job = [cwd: string, command: string[], status?: number];

/** GNU time gives the peak memory: a child forked from this process would count this process's too. */
export function once([cwd, command, status = 0]: Job): Cost {
  rmSync(OUTPUT, { force: true });
  const started = performance.now();
  const run = Bun.spawnSync(["time", "-f", "%M", ...command], { cwd });
  const ms = performance.now() - started;
  if (run.exitCode !== status) throw new Error(`${command.join(" ")} exited ${run.exitCode}: ${run.stderr}`);
  return { ms, megabytes: Number(run.stderr.toString().trim().split("\n").at(-1)) / 1024 };
}

/** The jobs take turns, so that a busy moment costs them alike. The first round only warms the caches. */
export function measure<Jobs extends Job[]>(rounds: number, ...jobs: Jobs): { [Index in keyof Jobs]: Cost } {
  const costs = Array.from({ length: rounds + 1 }, () => jobs.map(once)).slice(1);
  const middle = (index: number, key: keyof Cost): number => median(costs.map((round) => (round[index] as Cost)[key]));
  return jobs.map((_, index) => ({ ms: middle(index, "ms"), megabytes: middle(index, "megabytes") })) as {
    [Index in keyof Jobs]: Cost;
  };
}

export const against = (ours: number, theirs: number, unit: string): string =>
  `${ours.toFixed(0)} ${unit} against ${theirs.toFixed(0)} ${unit}`;
