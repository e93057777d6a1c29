// Once quiet, the daemon's files equal those of a fresh `compile`, and its status is true.
//
// Seeded series of operations run beside a daemon in this process, on real files and real git. The series run side by
// side, so that the daemon's own pauses overlap. A seed fixes the choices, not the timing. A longer run:
//   ANTENV_SEED=1 ANTENV_SERIES=40 ANTENV_OPERATIONS=500 npm run invariant:daemon

import { expect, test } from "bun:test";
import { existsSync, readFileSync } from "node:fs";
import { relative } from "node:path";
import { Random } from "../../scripts/random.ts";
import { isError, Refusal } from "../../src/diagnostics/diagnostic.ts";
import { runOnce } from "../../src/pipeline/pipeline.ts";
import { outputsAtHead } from "../../src/pipeline/revisions.ts";
import { isGenerated, isReplaceable } from "../../src/snapshot/ownership.ts";
import { fileSnapshots } from "../../src/snapshot/render.ts";
import { Daemon } from "../../src/watch/daemon.ts";
import { FIRST_COMMIT, firstFiles, operateAtRandom, type World } from "../support/daemon-model.ts";
import { cleanUpAfterEach, Folder, sleep, useOwnCache } from "../support/harness.ts";

cleanUpAfterEach();
useOwnCache();

const FIRST_SEED = Number(process.env.ANTENV_SEED ?? 1);
const SERIES = Number(process.env.ANTENV_SERIES ?? 2);
const OPERATIONS = Number(process.env.ANTENV_OPERATIONS ?? 30);
const SIDE_BY_SIDE = 4;
const MOST_BETWEEN_COMPARISONS = 60;
const PATIENCE_MS = 30_000;

/** A daemon, and the last status that it gave. */
class Running {
  status = { diagnostics: [], staleOutputs: [] };

  constructor(invocation) {
    const onEvent = (event) => {
      if (event.type === "state") this.status = event;
    };
    this.daemon = new Daemon({ invocation, scope: "outputs", onEvent });
  }
}

const textOf = (path: string): string | undefined => (existsSync(path) ? readFileSync(path, "utf8") : undefined);

/** What a fresh compile would write, and whether it would fail. */
async function compileAfresh(invocation) {
  try {
    const { outcomes, findings } = await runOnce(invocation, "outputs");
    const sound = outcomes.filter(({ failed }) => !failed).map(({ snapshots }) => fileSnapshots(snapshots));
    return { builds: sound, fails: findings.some(isError) };
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    return { builds: [], fails: true };
  }
}

/** Asks git, and not the daemon, why an output may be left alone. */
function excuseFor(folder: Folder, name: string): string | undefined {
  const questions = ["status", `ls-files ${name}`, `check-ignore ${name}`, `log -1 --reflog -- ${name}`];
  const answers = folder.sh(questions.map((each) => `LC_ALL=C git ${each} || true; printf '\\0'`).join("\n"));
  const [status, tracked, ignored, history] = answers.split("\0");
  const isAtWork = /rebas|merging|unmerged paths|cherry-pick|bisecting/i.test(status);
  const mayComeWithCommit = !folder.has(name) && !ignored;
  if (isAtWork && (tracked || mayComeWithCommit)) return "git-at-work";
  return mayComeWithCommit && !tracked && history ? "not-on-branch" : undefined;
}

function divergences({ folder, gone }: World, { status }: Running, fresh): string[] {
  const found = [...gone].filter((name) => folder.has(name)).map((name) => `${name} is back`);
  const isExcused = (name: string, told: string): boolean =>
    ["git-at-work", "not-on-branch"].includes(told) && told === excuseFor(folder, name);
  for (const snapshot of fresh.builds.flat()) {
    const { path } = snapshot.output;
    const name = relative(folder.root, path);
    const told = status.staleOutputs.find((each) => each.path === path)?.reason;
    const isCurrent = textOf(path) === snapshot.text;
    if (isCurrent ? told : !told || !isExcused(name, told))
      found.push(`${name} is ${isCurrent ? "current" : "stale"}, and the status says: ${told}`);
  }
  if (fresh.fails !== status.diagnostics.length > 0)
    found.push(`compile fails: ${fresh.fails}; the status has: ${status.diagnostics.map(({ message }) => message)}`);
  return found;
}

/** Git's conflict markers make an output a file that antenv did not generate. Its owner deletes it. */
function removeConflicted(folder: Folder, fresh): void {
  for (const snapshot of fresh.builds.flat()) {
    const { path } = snapshot.output;
    const text = textOf(path) ?? "";
    const isOurs =
      snapshot.kind === "whole-file"
        ? isReplaceable(path, Buffer.from(text), snapshot, outputsAtHead({ cwd: folder.root, env: {} }))
        : isGenerated(text, snapshot);
    if (!isOurs) folder.sh(`rm '${path}'`);
  }
}

/** Returns what went wrong, if anything did. */
async function runSeries(seed: number): Promise<object | undefined> {
  const random = new Random(seed);
  const folder = new Folder(firstFiles(random));
  folder.sh(FIRST_COMMIT);
  const invocation = { cwd: folder.root, env: {} };
  let running = new Running(invocation);
  const restart = async (): Promise<void> => {
    await running.daemon.close();
    running = new Running(invocation);
  };
  const world: World = { folder, random, gone: new Set(), restart };
  try {
    for (let count = 0; count < OPERATIONS; ) {
      const operations: string[] = [];
      // Short runs show what a later operation would put right by chance.
      const length = random.between(1, random.pick([3, MOST_BETWEEN_COMPARISONS, MOST_BETWEEN_COMPARISONS]));
      for (; operations.length < length && count < OPERATIONS; count++) {
        operations.push(await operateAtRandom(world));
        if (random.chance(0.05)) await sleep(0);
      }
      const fresh = await compileAfresh(invocation);
      removeConflicted(folder, fresh);
      const deadline = Date.now() + PATIENCE_MS;
      for (let found = ["not compared"]; found.length > 0; ) {
        if (Date.now() > deadline) return { seed, count, operations, found, git: folder.sh("git status") };
        await sleep(20);
        const isPuttingBack = running.status.staleOutputs.some(({ reason }) => reason === "missing");
        const isQuiet = running.daemon.isSettled && !isPuttingBack;
        found = isQuiet ? divergences(world, running, fresh) : ["the daemon is not quiet"];
      }
    }
    return undefined;
  } finally {
    await running.daemon.close();
  }
}

const seeds = Array.from({ length: SERIES }, (_, index) => FIRST_SEED + index);
const groups = seeds.filter((_, index) => index % SIDE_BY_SIDE === 0);

test.each(groups)(
  "the daemon agrees with a fresh compile, in the series from %d",
  async (first) => {
    const results = await Promise.all(
      seeds
        .filter((seed) => seed >= first)
        .slice(0, SIDE_BY_SIDE)
        .map(runSeries),
    );
    expect(results.filter(Boolean)).toEqual([]);
  },
  2 * PATIENCE_MS + OPERATIONS * 2000,
);
