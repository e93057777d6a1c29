// Times the binary beside real Ant, turn and turn about, and prints medians.
//   npm run bench                                    on generated inputs
//   npm run bench -- path/to/build.xml [-Dx=y...]    also on that build; Ant runs its top level, so trust it first
import { appendFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { HOSTILE_INPUTS } from "../test/support/hostile-inputs.ts";
import { chainBuild, largeBuild } from "./bench-inputs.ts";
import { ROOT } from "./bundle.ts";
import { report } from "./figures.ts";
import { ANTENV, against, GIT_COMMIT, measure, OUTPUT, once, scratchFolder } from "./timing.ts";

const compile = (...words: string[]): string[] => [ANTENV, "compile", "-o", OUTPUT, ...words];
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

const large = scratchFolder(largeBuild());
compareOn("compile on a build of Tomcat's size", large, []);
const [given, ...defines] = process.argv.slice(2);
if (given) compareOn(`compile on ${given}`, dirname(resolve(given)), ["-f", resolve(given), ...defines]);

const chain = scratchFolder(chainBuild(100_000));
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
const git = `git init -q; ${GIT_COMMIT}; echo new=1 >> build.properties; git add -A`;
once([large, ["sh", "-ec", git]]);
const [staged, plain] = measure(41, [large, [ANTENV, "check", "--staged"]], [large, compile()]);
report(
  "check --staged",
  `${against(staged.ms, plain.ms, "ms")}, ${(staged.ms / plain.ms).toFixed(1)} times the time`,
  "3 times",
  staged.ms <= 3 * plain.ms,
);

const refusals = HOSTILE_INPUTS.map(([, , files, setUp = ""]) => {
  const cwd = scratchFolder(files());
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
