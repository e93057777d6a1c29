// Runs the Windows binary, and the npm package on Windows Node, under Wine.
//   npm run windows               the smoke tests, then the conformance cases
//   npm run windows -- TEXT       only those whose title holds TEXT
//   npm run windows -- --record   ask Windows Ant for their answers anew

import { parseArgs } from "node:util";
import { buildPackage } from "./bundle.ts";
import { CASES, checkCase, recordAnswers } from "./windows/conformance.ts";
import { SMOKE_TESTS, SmokeFolder } from "./windows/smoke.ts";
import { startWine, windowsBuilds } from "./windows/wine.ts";

interface Check {
  title: string;
  run(): Promise<void>;
}

/** The evaluator is the same code in both builds, so the slower one takes the cases that lean on the platform. */
const SUITES_FOR_NODE = ["windows", "saved"];
const AT_ONCE = 2;

function checksFor(build: string, antenv: string[]): Check[] {
  const smoke = Object.entries(SMOKE_TESTS).map(([title, test]) => ({
    title: `smoke: ${title}`,
    run: () => {
      const folder = new SmokeFolder(antenv);
      return test(folder).finally(() => folder.close());
    },
  }));
  const cases = CASES.filter(({ suite }) => build === "binary" || SUITES_FOR_NODE.includes(suite));
  const conformance = cases.map((each) => ({ title: each.title, run: () => checkCase(antenv, each) }));
  return [...smoke, ...conformance].map(({ title, run }) => ({ title: `${build}: ${title}`, run }));
}

/** Whether there were checks, and all passed. */
async function runAll(checks: Check[]): Promise<boolean> {
  const queue = checks.values();
  let failed = 0;
  const work = async (): Promise<void> => {
    for (const { title, run } of queue) {
      await run().catch((thrown: Error) => {
        failed++;
        console.log(`FAIL ${title}\n${thrown.message}`);
      });
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  console.log(`${checks.length - failed} passed, ${failed} failed`);
  return failed === 0 && checks.length > 0;
}

const { values, positionals } = parseArgs({ allowPositionals: true, options: { record: { type: "boolean" } } });
const [wanted = ""] = positionals;
startWine();
if (values.record)
  await recordAnswers(
    windowsBuilds().binary,
    CASES.filter(({ title }) => title.includes(wanted)),
  );
else {
  buildPackage();
  const checks = Object.entries(windowsBuilds()).flatMap(([build, antenv]) => checksFor(build, antenv));
  if (!(await runAll(checks.filter(({ title }) => title.includes(wanted))))) process.exitCode = 1;
}
