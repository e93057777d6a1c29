// Soaks the daemon with seeded edits of mixed kinds, on a chain of 1,000 properties. It reads /proc, so it needs Linux.
//   npm run bench:watch -- [--edits 20000] [--seed 1] [--idle 60]
import * as fs from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { folderWith } from "../test/ant/conformance/load.ts";
import { propertyChain } from "./bench-inputs.ts";
import { ROOT } from "./bundle.ts";
import { median, percentile, report, residentMegabytes } from "./figures.ts";
import { Random } from "./random.ts";

const { values: flags } = parseArgs({
  options: {
    edits: { type: "string", default: "20000" },
    seed: { type: "string", default: "1" },
    idle: { type: "string", default: "60" },
  },
});
const CHAIN = propertyChain(999);
/** Longer than this counts as missed, though the daemon's slow sweep might still catch it. */
const PATIENCE_MS = 2000;

const EDITS_BETWEEN_CLEANS = 500;
const EDITS_BETWEEN_KILLS = 200;
/** These leave the file empty or missing for a moment, so no target holds for them. */
const TWO_STEP_EDITS = ["truncate", "recreate"];

/** The file's last line, which some edits delete or rename. */
let lastLine = "";
const textFor = (edit: number): string => `edit=${String(edit).padStart(8, "0")}\n${CHAIN}${lastLine}`;
const root: string = folderWith({
  "build.xml": '<project><property file="conf/a.properties"/></project>',
  "conf/a.properties": textFor(0),
});
const at = (name: string): string => join(root, name);
const FILE = at("conf/a.properties");

const OUTPUT = at("build/out.json");

function replaceLastLine(text: string, line: string): void {
  fs.writeFileSync(FILE, text.slice(0, text.length - lastLine.length) + line);
  lastLine = line;
}

const EDITS: Record<string, (text: string) => void | Promise<void>> = {
  write: (text) => fs.writeFileSync(FILE, text),
  rename(text) {
    fs.writeFileSync(`${FILE}~`, text);
    fs.renameSync(`${FILE}~`, FILE);
  },
  deleteKey: (text) => replaceLastLine(text, ""),
  renameKey: (text) => replaceLastLine(text, lastLine === "first=1\n" ? "other=1\n" : "first=1\n"),
  async truncate(text) {
    fs.truncateSync(FILE);
    await Bun.sleep(15);
    fs.writeFileSync(FILE, text);
  },
  async recreate(text) {
    fs.rmSync(FILE);
    await Bun.sleep(15);
    fs.writeFileSync(FILE, text);
  },
  sameTime(text) {
    const { atime, mtime } = fs.statSync(FILE);
    fs.writeFileSync(FILE, text, { flag: "r+" });
    fs.utimesSync(FILE, atime, mtime);
  },
  link(text) {
    fs.writeFileSync(at("linked"), text);
    fs.symlinkSync(at("linked"), `${FILE}~`);
    fs.renameSync(`${FILE}~`, FILE);
  },
  folder(text) {
    fs.mkdirSync(at("new"));
    fs.writeFileSync(at("new/a.properties"), text);
    fs.renameSync(at("conf"), at("old"));
    fs.renameSync(at("new"), at("conf"));
    fs.rmSync(at("old"), { recursive: true });
  },
};

async function arrives(edit: number): Promise<boolean> {
  const deadline = performance.now() + PATIENCE_MS;
  const line = `"edit": "${String(edit).padStart(8, "0")}"`;
  while (!(fs.existsSync(OUTPUT) && fs.readFileSync(OUTPUT, "latin1").includes(line))) {
    if (performance.now() > deadline) return false;
    await Bun.sleep(1);
  }
  return true;
}

const startDaemon = (): Bun.Subprocess =>
  Bun.spawn([join(ROOT, "dist", "antenv"), "watch", "-o", OUTPUT, "--quiet"], { cwd: root });
let daemon = startDaemon();
const proc = (name: string): string => fs.readFileSync(`/proc/${daemon.pid}/${name}`, "utf8");

const descriptors = (): number => fs.readdirSync(`/proc/${daemon.pid}/fd`).length;
/** User and system time, which Linux counts in hundredths of a second. */
const cpuSeconds = (): number =>
  proc("stat")
    .split(" ")
    .slice(13, 15)
    .reduce((sum, ticks) => sum + Number(ticks), 0) / 100;

if (!(await arrives(0))) throw new Error("the daemon wrote no first snapshot");
const READER = `let reads = 0, bad = 0;
while (!fs.existsSync("stop")) {
  try { if (Object.keys(JSON.parse(fs.readFileSync("build/out.json", "utf8"))).length < 1000) bad++; }
  catch (thrown) { if (thrown.code !== "ENOENT") bad++; }
  reads++;
  Bun.sleepSync(1);
}
console.log(JSON.stringify([reads, bad]));`;
const reader = Bun.spawn([process.execPath, "-e", READER], { cwd: root });
await Bun.sleep(200);

const random = new Random(Number(flags.seed));
const total = Number(flags.edits);
const latencies = new Map(Object.keys(EDITS).map((kind): [string, number[]] => [kind, []]));
const samples: { memory: number; descriptors: number }[] = [];
let missed = 0;
for (let edit = 1; edit <= total; edit++) {
  const [kind, save] = random.pick(Object.entries(EDITS));
  await save(textFor(edit));
  const saved = performance.now();
  // Kills end with the first fifth, so that one daemon's memory can be followed through the rest.
  const isKilled = edit % EDITS_BETWEEN_KILLS === 0 && edit < total / 5;
  const isCleaned = edit % EDITS_BETWEEN_CLEANS === 1;
  if (isKilled) {
    await Bun.sleep(random.between(0, 20));
    daemon.kill("SIGKILL");
    await daemon.exited;
    daemon = startDaemon();
  }
  if (isCleaned) fs.rmSync(at("build"), { recursive: true, force: true });
  // Some edits are not waited for, so that the next lands during the debounce, the resolve or the write.
  const isDisturbed = isKilled || isCleaned;
  if (edit < total && !isDisturbed && random.chance(0.2)) await Bun.sleep(random.between(0, 20));
  else if (!(await arrives(edit))) missed++;
  else if (!isDisturbed) latencies.get(kind)?.push(performance.now() - saved);
  samples.push({ memory: residentMegabytes(daemon.pid, "VmRSS"), descriptors: descriptors() });
}
fs.writeFileSync(at("stop"), "");
const [reads, bad] = await new Response(reader.stdout).json();

await Bun.sleep(5000);
const cpuBefore = cpuSeconds();
await Bun.sleep(Number(flags.idle) * 1000);
const idleShare = (100 * (cpuSeconds() - cpuBefore)) / Number(flags.idle);
const peak = residentMegabytes(daemon.pid, "VmHWM");
daemon.kill();
await daemon.exited;
fs.rmSync(root, { recursive: true });

const fifth = (which: number, key: "memory" | "descriptors"): number =>
  median(samples.slice((which - 1) * (total / 5), which * (total / 5)).map((sample) => sample[key]));
for (const [kind, times] of latencies) {
  const figure = `median ${median(times).toFixed(1)} ms, 99th percentile ${percentile(times, 0.99).toFixed(1)} ms`;
  const hasTarget = !TWO_STEP_EDITS.includes(kind);
  report(`save to snapshot, ${kind}`, figure, hasTarget ? "15 ms" : "none", !hasTarget || median(times) <= 15);
}
report("missed final states", `${missed} in ${total} edits`, "0", missed === 0);
report("partial or passing snapshots", `${bad} in ${reads} concurrent reads`, "0", bad === 0);
const [early, late] = [fifth(2, "memory"), fifth(5, "memory")];
report(
  "resident memory",
  `peak ${peak.toFixed(0)} MB; ${early.toFixed(1)} MB in the second fifth, ${late.toFixed(1)} MB in the last`,
  "100 MB, level",
  peak <= 100 && late <= early * 1.05,
);
report(
  "open descriptors",
  `${fifth(2, "descriptors")}, then ${fifth(5, "descriptors")}`,
  "no growth",
  fifth(5, "descriptors") <= fifth(2, "descriptors"),
);
report("CPU when idle", `${idleShare.toFixed(2)}%`, "under 0.5%", idleShare < 0.5);
