// Holds the recorded answers and antenv against real Ant.
//   npm run oracle                          verify the answers, then compare on random builds
//   npm run oracle -- --record [SUITE...]   write the answers anew
//   npm run oracle -- --only-random --seed 7 --count 5000
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual, parseArgs } from "node:util";
import { resolve } from "../src/index.ts";
import { ENV, folderWith, SUITES, writeFiles } from "../test/ant/conformance/load.ts";
import { runInProcess } from "../test/support/in-process.ts";
import { type Answer, askAnt, type Case, type Recorded, toRecorded } from "./oracle/ant.ts";
import { GENERATORS, type RandomBuild } from "./oracle/random-builds.ts";
import { withoutRule, withRule } from "./oracle/refusals.ts";
import { Random } from "./random.ts";

const { values: flags, positionals: only } = parseArgs({
  allowPositionals: true,
  options: {
    record: { type: "boolean" },
    "only-random": { type: "boolean" },
    seed: { type: "string", default: "1" },
    count: { type: "string", default: "500" },
  },
});
let passed = 0;
let failed = 0;

function judge(isRight: boolean, report: () => string): void {
  if (isRight) passed++;
  else if (++failed <= 20) console.log(`FAIL ${report()}`);
}

function answerTo({ files, args = [], env }: Case): Recorded {
  const root = folderWith(files);
  const [answer] = askAnt([args], root, { ...ENV, ...env }) as [Answer];
  rmSync(root, { recursive: true });
  return toRecorded(answer, root);
}

async function runAntenv({ files, args = [], env }: Case): Promise<{ stderr: string }> {
  const cwd = folderWith(files);
  const ended = await runInProcess(["compile", "--format", "json", "-o", "-", ...args], {
    cwd,
    env: { ...ENV, ...env },
  });
  rmSync(cwd, { recursive: true });
  return ended;
}

async function verifyRecorded(): Promise<void> {
  for (const { name, cases, answers, answersPath } of SUITES) {
    if (only.length > 0 && !only.includes(name)) continue;
    const toStore: [string, Recorded][] = [];
    for (const [title, each] of cases.filter(([, { expect }]) => !expect)) {
      const answer = answerTo(each);
      if (flags.record)
        toStore.push([title, await withRule(`${name}: ${title}`, answer, answers[title], () => runAntenv(each))]);
      judge(
        flags.record || isDeepStrictEqual(answer, withoutRule(answers[title])),
        () => `${name}: ${title}: Ant now says ${JSON.stringify(answer)}`,
      );
    }
    if (toStore.length > 0) writeFileSync(answersPath, `${JSON.stringify(Object.fromEntries(toStore), null, 1)}\n`);
  }
}

type Resolved = Awaited<ReturnType<typeof resolve>>;

async function resolveOrRefuse(
  cwd: string,
  path: string,
  defines: Record<string, string>,
): Promise<Resolved | undefined> {
  try {
    return await resolve({ cwd, sources: [path], defines, env: {} });
  } catch (thrown) {
    if ((thrown as Error).name !== "AntenvError") throw thrown;
    return undefined;
  }
}

async function compareRandom(kind: string, builds: RandomBuild[]): Promise<void> {
  const root = folderWith({});
  const paths = builds.map((_, index) => join(root, String(index), "build.xml"));
  for (const [index, { files }] of builds.entries()) writeFiles(join(root, String(index)), files);
  const commandLines = builds.map(({ defines }, index) => [
    "-f",
    paths[index] as string,
    ...Object.entries(defines).map(([name, value]) => `-D${name}=${value}`),
  ]);
  // antenv goes first, as Ant changes the files.
  const resolutions: (Resolved | undefined)[] = [];
  for (const [index, { defines }] of builds.entries())
    resolutions.push(await resolveOrRefuse(root, paths[index] as string, defines));
  const tally = { exact: 0, refused: 0, withheld: 0 };
  for (const [index, ant] of askAnt(commandLines, root, ENV).entries()) {
    const build = builds[index] as RandomBuild;
    const ours = resolutions[index];
    const isWithheld = ours !== undefined && ours.unknown.length > 0;
    const expected = Object.fromEntries(
      Object.entries(ant.properties).filter(([name]) => !ours?.unknown.includes(name)),
    );
    tally[isWithheld ? "withheld" : ours ? "exact" : "refused"]++;
    const isRight = ant.error ? !ours || isWithheld : isDeepStrictEqual(ours?.values, expected);
    judge(
      isRight,
      () =>
        `${kind} ${JSON.stringify(build)}\n  Ant:    ${ant.error ?? JSON.stringify(expected)}\n  antenv: ${JSON.stringify(ours?.values)}`,
    );
  }
  rmSync(root, { recursive: true });
  console.log(`${kind}: ${tally.exact} with values, ${tally.refused} refused, ${tally.withheld} with values withheld`);
}

if (!flags["only-random"]) await verifyRecorded();
for (const [kind, generate] of flags.record ? [] : Object.entries(GENERATORS)) {
  const random = new Random(Number(flags.seed));
  await compareRandom(
    kind,
    Array.from({ length: Number(flags.count) }, () => generate(random)),
  );
}
console.log(`${passed} passed, ${failed} failed`);
process.exit(failed === 0 && passed > 0 ? 0 : 1);
