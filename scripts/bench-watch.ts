// Soaks the daemon with seeded edits of mixed kinds, on a chain of 1,000 properties. It reads /proc, so it needs Linux.
//   npm run bench:watch -- [--edits 5000] [--seed 1] [--idle 60]
import * as fs from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { folderWith } from "../test/ant/conformance/load.ts";
import { chainOf } from "./bench-inputs.ts";
import { ROOT } from "./bundle.ts";
import { median, percentile, report } from "./figures.ts";
import { Random } from "./random.ts";

const { values: flags } = parseArgs({
  options: {
    edits: { type: "string", default: "5000" },
    seed: { type: "string", default: "1" },
    idle: { type: "string", default: "60" },
  },
});
const CHAIN = chainOf(999);
/** Longer than this counts as missed, though the daemon's slow sweep might still catch it. */
const PATIENCE_MS = 2000;

const textFor = (edit: number): string => `edit=${String(edit).padStart(8, "0")}\n${CHAIN}`;
const root: string = folderWith({
  "build.xml": '<project><property file="conf/a.properties"/></project>',
  "conf/a.properties": textFor(0),
});
const at = (name: string): string => join(root, name);
const FILE = at("conf/a.properties");

const EDITS: Record<string, (text: string) => void | Promise<void>> = {
  write: (text) => fs.writeFileSync(FILE, text),
  rename(text) {
    fs.writeFileSync(`${FILE}~`, text);
    fs.renameSync(`${FILE}~`, FILE);
  },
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
  while (!(fs.existsSync(at("out.json")) && fs.readFileSync(at("out.json"), "latin1").includes(line))) {
    if (performance.now() > deadline) return false;
    await Bun.sleep(1);
  }
  return true;
}

const daemon = Bun.spawn([join(ROOT, "dist", "antenv"), "watch", "-o", "out.json", "--quiet"], { cwd: root });
const proc = (name: string): string => fs.readFileSync(`/proc/${daemon.pid}/${name}`, "utf8");
const megabytes = (field: string): number => Number(new RegExp(`${field}:\\s+(\\d+)`).exec(proc("status"))?.[1]) / 1024;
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
  try { if (Object.keys(JSON.parse(fs.readFileSync("out.json", "utf8"))).length !== 1000) bad++; } catch { bad++; }
  reads++;
  Bun.sleepSync(1);
}
console.log(JSON.stringify([reads, bad]));`;
const reader = Bun.spawn([process.execPath, "-e", READER], { cwd: root });
await Bun.sleep(200);

const random = new Random(Number(flags.seed));
const total = Number(flags.edits);
const latencies: number[] = [];
const samples: { memory: number; descriptors: number }[] = [];
let missed = 0;
for (let edit = 1; edit <= total; edit++) {
  await random.pick(Object.values(EDITS))(textFor(edit));
  const saved = performance.now();
  // Some edits are not waited for, so that the next lands during the debounce, the resolve or the write.
  if (edit < total && random.chance(0.2)) await Bun.sleep(random.between(0, 20));
  else if (await arrives(edit)) latencies.push(performance.now() - saved);
  else missed++;
  samples.push({ memory: megabytes("VmRSS"), descriptors: descriptors() });
}
fs.writeFileSync(at("stop"), "");
const [reads, bad] = await new Response(reader.stdout).json();

await Bun.sleep(5000);
const cpuBefore = cpuSeconds();
await Bun.sleep(Number(flags.idle) * 1000);
const idleShare = (100 * (cpuSeconds() - cpuBefore)) / Number(flags.idle);
const peak = megabytes("VmHWM");
daemon.kill();
await daemon.exited;
fs.rmSync(root, { recursive: true });

const fifth = (which: number, key: "memory" | "descriptors"): number =>
  median(samples.slice((which - 1) * (total / 5), which * (total / 5)).map((sample) => sample[key]));
const [middle, worst] = [median(latencies), percentile(latencies, 0.99)];
report(
  "save to snapshot",
  `median ${middle.toFixed(1)} ms, 99th percentile ${worst.toFixed(1)} ms`,
  "30 ms, 100 ms",
  middle <= 30 && worst <= 100,
);
report(
  "missed final states",
  `${missed} in ${total} edits, ${latencies.length + missed} of them awaited`,
  "0",
  missed === 0,
);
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
