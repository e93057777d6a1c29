// Times the binary beside real Ant, turn and turn about, and prints medians.
//   npm run bench                                    on generated inputs
//   npm run bench -- path/to/build.xml [-Dx=y...]    also on that build; Ant runs its top level, so trust it first
//   npm run bench -- --against path/to/antenv ...    also beside an earlier release's binary
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { HOSTILE_INPUTS } from "../test/support/hostile-inputs.ts";
import { chainBuild, largeBuild } from "./bench-inputs.ts";
import { ROOT } from "./bundle.ts";
import { report } from "./figures.ts";
import { ANTENV, against, GIT_COMMIT, measure, OUTPUT, once, scratchCopy, scratchFolder } from "./timing.ts";

const parameters = process.argv.slice(2);
const earlierBinary = parameters[0] === "--against" ? resolve(parameters[1] ?? "") : undefined;
const [given, ...defines] = parameters.slice(earlierBinary ? 2 : 0);

const compile = (...words: string[]): string[] => [ANTENV, "compile", "-o", OUTPUT, ...words];

/** The ratios to Ant and to Node move with the machine. This one holds, but is close, so it takes more rounds. */
function compareWithEarlier(binary: string, what: string, cwd: string, words: string[]): void {
  // How a file came into the page cache changes its start by a tenth, so both binaries run from fresh copies.
  const fromCopy = (original: string): string[] => {
    const copy = join(scratchFolder({}), "antenv");
    copyFileSync(original, copy);
    return compile(...words).with(0, copy);
  };
  const [ours, earlier] = measure(101, [cwd, fromCopy(ANTENV)], [cwd, fromCopy(binary)]);
  const figure = `${against(ours.ms, earlier.ms, "ms")}, ${(ours.ms / earlier.ms).toFixed(2)} of its time`;
  report(`${what}, beside ${binary}`, figure, "0.8", ours.ms <= 0.8 * earlier.ms);
}

function compareOn(what: string, cwd: string, words: string[]): void {
  if (earlierBinary) compareWithEarlier(earlierBinary, what, cwd, words);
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

/** Changes the folder, which must be a scratch one. */
function timeChecks(what: string, cwd: string, buildFile: string, defines: string[]): void {
  const words = ["-f", buildFile, ...defines];
  // An old warning and a staged edit make the hook do all its work, resolving HEAD too.
  const path = join(cwd, buildFile);
  const slip = '<property name="old" value="${unset}"/>';
  writeFileSync(path, readFileSync(path, "latin1").replace(/<\/project>\s*$/, `${slip}$&`), "latin1");
  once([cwd, ["sh", "-ec", `git init -q; ${GIT_COMMIT}; echo >> '${buildFile}'; git add -A`]]);
  const [plain, whole, staged] = measure(
    21,
    [cwd, compile(...words)],
    [cwd, [ANTENV, "check", ...words]],
    [cwd, [ANTENV, "check", "--staged", ...words]],
  );
  for (const [command, { ms }, most] of [
    ["check", whole, 2],
    ["check --staged", staged, 4],
  ] as const) {
    const figure = `${against(ms, plain.ms, "ms")}, ${(ms / plain.ms).toFixed(1)} times compile`;
    report(`${command} on ${what}`, figure, `${most} times`, ms <= most * plain.ms);
  }
}

const large = scratchFolder(largeBuild());
compareOn("compile on a build of Tomcat's size", large, []);
timeChecks("a build of Tomcat's size", large, "build.xml", []);
if (given) {
  const folder = dirname(resolve(given));
  compareOn(`compile on ${given}`, folder, ["-f", resolve(given), ...defines]);
  timeChecks(given, scratchCopy(folder), basename(given), defines);
}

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
