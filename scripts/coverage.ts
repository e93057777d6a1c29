// Runs the tests, and reports the lines of src that they reach. Only what runs in the tests' own process is seen, which
// leaves out the daemon and `antenv run`.
//   npm run coverage                  all tests
//   npm run coverage -- test/check    only these

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./bundle.ts";

interface Tally {
  reached: number;
  lines: number;
}

const REPORT_FOLDER = join("dist", "coverage");

/** For src, and for each of its folders. */
function talliesIn(lcov: string): Map<string, Tally> {
  const tallies = new Map<string, Tally>();
  for (const record of lcov.split("end_of_record")) {
    const folder = /^SF:(src\/[^/\n]+)/m.exec(record)?.[1];
    const count = (field: string): number => Number(new RegExp(`^${field}:(\\d+)`, "m").exec(record)?.[1]);
    for (const name of folder ? [folder, "src"] : []) {
      const { reached = 0, lines = 0 } = tallies.get(name) ?? {};
      tallies.set(name, { reached: reached + count("LH"), lines: lines + count("LF") });
    }
  }
  return tallies;
}

const tests = process.argv.length > 2 ? process.argv.slice(2) : ["./test"];
const flags = ["--no-env-file", "--timeout=60000", "--only-failures", "--preload=./scripts/load-all-sources.ts"];
const coverage = ["--coverage-reporter=lcov", `--coverage-dir=${REPORT_FOLDER}`];
const { status } = spawnSync(process.execPath, ["test", ...flags, ...coverage, ...tests], {
  cwd: ROOT,
  stdio: "inherit",
});
if (status !== 0) process.exit(1);

const report = join(REPORT_FOLDER, "lcov.info");
const tallies = [...talliesIn(readFileSync(join(ROOT, report), "utf8"))].sort(([a], [b]) => a.localeCompare(b));
for (const [name, { reached, lines }] of tallies)
  console.log(`${name.padEnd(16)} ${((100 * reached) / lines).toFixed(1).padStart(5)}%  ${reached} of ${lines} lines`);
console.log(`Each line is in ${report}.`);
