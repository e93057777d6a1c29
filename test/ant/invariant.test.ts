// Every value equals plain Ant's, or is withheld, or a warning says that values may differ.
//
// Each seed gives one build, which Ant really runs, programs and all. A longer run, or one build again:
//   ANTENV_SEED=1 ANTENV_BUILDS=2000 npm run invariant:values
import { expect, test } from "bun:test";
import { doubtfulBuild } from "../../scripts/oracle/doubtful-builds.ts";
import { answersOfAntCommand, answersOfOneJvm, judgeBuilds, verdictOn } from "../../scripts/oracle/verdicts.ts";
import { Random } from "../../scripts/random.ts";
import { isInstalled } from "../support/harness.ts";

const FIRST_SEED = Number(process.env.ANTENV_SEED ?? 1);
const BUILDS = Number(process.env.ANTENV_BUILDS ?? 60);
const TIMEOUT = 60_000 + BUILDS * 500;

/** Fewer builds than this say nothing about shares. */
const ENOUGH_FOR_SHARES = 50;

/** The `ant` command starts a JVM for each build, so it gets only a sample. */
const SAMPLE_SIZE = Math.ceil(BUILDS / 100);

const builds = Array.from({ length: BUILDS }, (_, index) => doubtfulBuild(new Random(FIRST_SEED + index)));
const testWithAnt = test.skipIf(!isInstalled("ant") || !isInstalled("javac"));

testWithAnt(
  "every value equals plain Ant's, or is withheld, or a warning says that values may differ",
  async () => {
    const verdicts = await judgeBuilds(builds);
    const count = (kind: string): number => verdicts.filter((verdict) => verdict.kind === kind).length;
    const total = (field: "compared" | "withheld"): number => verdicts.reduce((sum, each) => sum + each[field], 0);
    const kinds = [...new Set(verdicts.map(({ kind }) => kind))].sort().map((kind) => `${kind} ${count(kind)}`);
    console.log(`${kinds.join(", ")}; values compared ${total("compared")}, withheld ${total("withheld")}`);

    const broken = verdicts.flatMap(({ kind, faults }, index) =>
      faults.length > 0 ? [{ seed: FIRST_SEED + index, kind, faults }] : [],
    );
    const [first] = broken;
    const firstBuild = first ? builds[first.seed - FIRST_SEED] : undefined;
    expect(broken, `the first of them is ${Bun.inspect(firstBuild)}`).toEqual([]);
    if (BUILDS < ENOUGH_FOR_SHARES) return;
    expect(count("agrees"), "most builds are judged with no warning to excuse them").toBeGreaterThan(BUILDS / 2);
    expect(total("compared"), "values are given, and not only withheld").toBeGreaterThan(BUILDS);
  },
  TIMEOUT,
);

testWithAnt(
  "builds that share a JVM get the answers of the ant command",
  async () => {
    const sample = builds.slice(0, SAMPLE_SIZE);
    // <propertyfile> puts the time into its file.
    const timeless = (answers) => JSON.parse(JSON.stringify(answers).replace(/\d\d:\d\d:\d\d/g, "time"));
    expect(timeless(await answersOfOneJvm(sample))).toEqual(timeless(await answersOfAntCommand(sample)));
  },
  TIMEOUT,
);

test.each([
  ["an equal value", { values: { k: "new" } }, "agrees"],
  ["a withheld value", { unknown: ["k"] }, "agrees"],
  ["a stale value", { values: { k: "old" } }, "silent difference"],
  ["a missing value", {}, "silent difference"],
  ["a value that Ant lacks", { values: { k: "new", extra: "1" } }, "silent difference"],
  ["a stale value with another warning", { values: { k: "old" }, rules: ["unknown-value"] }, "silent difference"],
  ["a stale value with a warning that it may differ", { values: { k: "old" }, rules: ["touched-file"] }, "excused"],
  ["a refusal", { refusal: "no such file" }, "wrong refusal"],
])("the verdict on %s", (_, reading, kind) => {
  const ant = { error: null, properties: { k: "new" } };
  expect(verdictOn({ values: {}, unknown: [], rules: [], ...reading }, ant).kind).toBe(kind);
});
