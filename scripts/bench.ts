// Times the binary beside real Ant, turn and turn about, and prints medians.
//   npm run bench                                    on generated inputs
//   npm run bench -- path/to/build.xml [-Dx=y...]    also on that build; Ant runs its top level, so trust it first
import { appendFileSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { folderWith } from "../test/ant/conformance/load.ts";
import { HOSTILE_INPUTS } from "../test/support/hostile-inputs.ts";
import { chainBuild, largeBuild } from "./bench-inputs.ts";
import { ROOT } from "./bundle.ts";
import { median, report } from "./figures.ts";

interface Cost {
  ms: number;
  megabytes: number;
}

type Job = [cwd: string, command: string[], status?: number];

const ANTENV = join(ROOT, "dist", "antenv");
const scratch: string = folderWith({});
const folders = [scratch];

function folder(files: Record<string, string>): string {
  folders.push(folderWith(files));
  return folders.at(-1) as string;
}

/** GNU time gives the peak memory: a child forked from this process would count this process's too. */
function once([cwd, command, status = 0]: Job): Cost {
  rmSync(join(scratch, "out"), { force: true });
  const started = performance.now();
  const run = Bun.spawnSync(["time", "-f", "%M", ...command], { cwd });
  const ms = performance.now() - started;
  if (run.exitCode !== status) throw new Error(`${command.join(" ")} exited ${run.exitCode}: ${run.stderr}`);
  return { ms, megabytes: Number(run.stderr.toString().trim().split("\n").at(-1)) / 1024 };
}

/** The jobs take turns, so that a busy moment costs them alike. The first round only warms the caches. */
function measure<Jobs extends Job[]>(rounds: number, ...jobs: Jobs): { [Index in keyof Jobs]: Cost } {
  const costs = Array.from({ length: rounds + 1 }, () => jobs.map(once)).slice(1);
  const middle = (index: number, key: keyof Cost): number => median(costs.map((round) => (round[index] as Cost)[key]));
  return jobs.map((_, index) => ({ ms: middle(index, "ms"), megabytes: middle(index, "megabytes") })) as {
    [Index in keyof Jobs]: Cost;
  };
}

const compile = (...words: string[]): string[] => [ANTENV, "compile", "-o", join(scratch, "out"), ...words];
const against = (ours: number, theirs: number, unit: string): string =>
  `${ours.toFixed(0)} ${unit} against ${theirs.toFixed(0)} ${unit}`;

function compareOn(what: string, cwd: string, words: string[]): void {
  const onNode = ["node", join(ROOT, "dist", "node", "antenv.js"), ...compile(...words).slice(1)];
  const [ours, ant] = measure(21, [cwd, compile(...words)], [cwd, ["ant", "-q", "-p", ...words]]);
  const [packaged, idle] = measure(21, [cwd, onNode], [cwd, ["node", "-e", "0"]]);
  const share = `${against(packaged.ms, idle.ms, "ms")}, ${(packaged.ms / idle.ms).toFixed(2)} times node -e 0`;
  report(`${what}, from the npm package`, share, "1.6 times", packaged.ms <= 1.6 * idle.ms);
  report(
    what,
    `${against(ours.ms, ant.ms, "ms")}, ${(ant.ms / ours.ms).toFixed(1)} times faster`,
    "25 times",
    ant.ms >= 25 * ours.ms,
  );
}

const large = folder(largeBuild());
compareOn("compile on a build of Tomcat's size", large, []);
const [given, ...defines] = process.argv.slice(2);
if (given) compareOn(`compile on ${given}`, dirname(resolve(given)), ["-f", resolve(given), ...defines]);

const chain = folder(chainBuild(100_000));
const [ours, asJson, ant] = measure(
  9,
  [chain, compile()],
  [chain, compile("--format", "json")],
  [chain, ["ant", "-q"]],
);
for (const [format, { ms }] of [
  ["env", ours],
  ["json", asJson],
] as const) {
  report(
    `100,000 properties as ${format}`,
    `${against(ms, ant.ms, "ms")}, ${(ant.ms / ms).toFixed(1)} times faster`,
    "5 times",
    ant.ms >= 5 * ms,
  );
}
report("their memory", against(ours.megabytes, ant.megabytes, "MB"), "a third", ant.megabytes >= 3 * ours.megabytes);
// An old warning and a staged edit make the hook do all its work, resolving HEAD too.
appendFileSync(join(large, "build.properties"), "old=${unset}\n");
const git =
  "git init -q; git add -A; git -c user.name=bench -c user.email=bench@example.invalid commit -qm old; echo new=1 >> build.properties; git add -A";
once([large, ["sh", "-ec", git]]);
const [staged, plain] = measure(41, [large, [ANTENV, "check", "--staged"]], [large, compile()]);
report(
  "check --staged",
  `${against(staged.ms, plain.ms, "ms")}, ${(staged.ms / plain.ms).toFixed(1)} times the time`,
  "3 times",
  staged.ms <= 3 * plain.ms,
);

const refusals = HOSTILE_INPUTS.map(([, , files, setUp = ""]) => {
  const cwd = folder(files());
  once([cwd, ["sh", "-ec", setUp]]);
  return once([cwd, compile(), 1]);
});
const [slowest, largest] = [
  Math.max(...refusals.map(({ ms }) => ms)),
  Math.max(...refusals.map(({ megabytes }) => megabytes)),
];
report(
  `the worst of ${refusals.length} inputs past a limit`,
  `${slowest.toFixed(0)} ms, ${largest.toFixed(0)} MB`,
  "2 s, 500 MB",
  slowest <= 2000 && largest <= 500,
);

for (const each of folders) rmSync(each, { recursive: true });
