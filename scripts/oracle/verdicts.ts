// Holds what antenv makes of a build against plain Ant, which runs every step of it in a folder that is thrown away.

import { rmSync } from "node:fs";
import { join } from "node:path";
import { resolve } from "../../src/index.ts";
import { ENV, folderWith } from "../../test/ant/conformance/load.ts";
import { type Answer, askAnt, askAntCommand, type Recorded, toRecorded } from "./ant.ts";
import type { DoubtfulBuild } from "./doubtful-builds.ts";

/** The warnings that say that values may differ from Ant's. */
const EXCUSES = ["unbounded-step", "touched-file", "ignored-missing"];

export type Reading = { refusal: string } | { values: Record<string, string>; unknown: string[]; rules: string[] };

export interface Verdict {
  kind: "agrees" | "excused" | "Ant fails" | "silent difference" | "wrong refusal";
  /** How many properties antenv gave or called unset, and how many it withheld. */
  compared: number;
  withheld: number;
  /** What is wrong. Empty unless the invariant is broken. */
  faults: string[];
}

async function readWithLibrary({ targets, ignoreMissing, module }: DoubtfulBuild, cwd: string): Promise<Reading> {
  const chosen = module ? { module, targets: targets.slice(0, -1) } : { targets };
  try {
    const { values, unknown, warnings } = await resolve({ ...chosen, cwd, ignoreMissing, env: {} });
    return { values, unknown, rules: warnings.map(({ rule }) => rule) };
  } catch (thrown) {
    if ((thrown as Error).name !== "AntenvError") throw thrown;
    return { refusal: (thrown as Error).message };
  }
}

export function verdictOn(reading: Reading, { error, properties }: Answer): Verdict {
  const nothingCompared = { compared: 0, withheld: 0, faults: [] };
  if ("refusal" in reading) {
    if (error) return { ...nothingCompared, kind: "Ant fails" };
    return { ...nothingCompared, kind: "wrong refusal", faults: [reading.refusal] };
  }
  const { values, unknown, rules } = reading;
  if (rules.some((rule) => EXCUSES.includes(rule)))
    return { ...nothingCompared, kind: error ? "Ant fails" : "excused" };

  // antenv cannot foresee every failure, but what Ant set before it failed still counts.
  const names = Object.keys(error ? properties : { ...properties, ...values });
  const claimed = names.filter((name) => !unknown.includes(name));
  const show = (value: string | undefined): string => JSON.stringify(value) ?? "unset";
  const faults = claimed
    .filter((name) => values[name] !== properties[name])
    .map((name) => `${name} is ${show(values[name])}, but in Ant ${show(properties[name])}`);
  const faultless = error ? "Ant fails" : "agrees";
  const kind = faults.length > 0 ? "silent difference" : faultless;
  return { kind, compared: claimed.length, withheld: unknown.length, faults };
}

/** Gives each build a folder for the length of the work. */
async function inFolders<T>(builds: DoubtfulBuild[], work: (roots: string[]) => Promise<T> | T): Promise<T> {
  const roots = builds.map(({ files }) => folderWith(files));
  try {
    return await work(roots);
  } finally {
    for (const root of roots) rmSync(root, { recursive: true });
  }
}

function runInOneJvm(builds: DoubtfulBuild[], roots: string[]): Answer[] {
  const commandLines = builds.map(({ targets }, index) => [
    "--plain",
    "-f",
    join(roots[index] as string, "build.xml"),
    ...targets.flatMap((target) => ["--target", target]),
  ]);
  return askAnt(commandLines, roots[0] as string, ENV);
}

export function judgeBuilds(builds: DoubtfulBuild[], read = readWithLibrary): Promise<Verdict[]> {
  return inFolders(builds, async (roots) => {
    // antenv goes first, as Ant changes the files.
    const readings: Reading[] = [];
    for (const [index, build] of builds.entries()) readings.push(await read(build, roots[index] as string));
    return runInOneJvm(builds, roots).map((answer, index) => verdictOn(readings[index] as Reading, answer));
  });
}

export function answersOfOneJvm(builds: DoubtfulBuild[]): Promise<Recorded[]> {
  return inFolders(builds, (roots) =>
    runInOneJvm(builds, roots).map((answer, index) => toRecorded(answer, roots[index] as string)),
  );
}

export function answersOfAntCommand(builds: DoubtfulBuild[]): Promise<Recorded[]> {
  return inFolders(builds, (roots) =>
    roots.map((root, index) => toRecorded(askAntCommand(builds[index]?.targets ?? [], root, ENV), root)),
  );
}
