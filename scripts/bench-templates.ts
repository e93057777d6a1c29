// Times a save to a filled template under the daemon against one to a snapshot, and a large template against a small one.
//   npm run bench:templates
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { folderWith } from "../test/ant/conformance/load.ts";
import { lines, propertyChain } from "./bench-inputs.ts";
import { ROOT } from "./bundle.ts";
import { median, report } from "./figures.ts";

const BINARY = join(ROOT, "dist", "antenv");
const BUILD = '<project><property file="a.properties"/></project>';
const TEMPLATE_FLAGS = ["--template", "t.in"];
const SAVES = 200;
const CHAIN = propertyChain(999);

/** Keeps its cache to itself. */
const optionsIn = (cwd: string) =>
  ({ cwd, env: { ...process.env, ANTENV_CACHE_DIR: join(cwd, "cache") }, stderr: "ignore" }) as const;

async function saveTime(flags: string[]): Promise<number> {
  const folder = folderWith({
    "build.xml": BUILD,
    "a.properties": "edit=0",
    "t.in": "edit ${edit};\n".repeat(100),
    out: "",
  });
  const daemon = Bun.spawn([BINARY, "watch", "-o", "out", ...flags], optionsIn(folder));
  const times: number[] = [];
  for (let edit = 0; edit < SAVES; edit++) {
    const started = performance.now();
    writeFileSync(join(folder, "a.properties"), `edit=save${edit}.\n${CHAIN}`);
    while (!readFileSync(join(folder, "out"), "latin1").includes(`save${edit}.`)) await Bun.sleep(1);
    times.push(performance.now() - started);
    await Bun.sleep(20);
  }
  daemon.kill();
  await daemon.exited;
  rmSync(folder, { recursive: true });
  return median(times);
}

function fillTime(tokens: number): number {
  const template = lines(tokens, (n) => `\${k${n % 1000}}`.padEnd(99, "."));
  const folder = folderWith({ "build.xml": BUILD, "a.properties": lines(1000, (n) => `k${n}=${n}`), "t.in": template });
  const times = Array.from({ length: 5 }, (_, round) => {
    const started = performance.now();
    const { exitCode } = Bun.spawnSync([BINARY, "compile", "-o", `out${round}`, ...TEMPLATE_FLAGS], optionsIn(folder));
    if (exitCode !== 0) throw new Error(`antenv compile exited ${exitCode}`);
    return performance.now() - started;
  });
  rmSync(folder, { recursive: true });
  return median(times);
}

const compared = (time: number, baseline: number): string =>
  `${time.toFixed(1)} ms against ${baseline.toFixed(1)} ms, ${(time / baseline).toFixed(2)} times`;

const [snapshot, template] = [await saveTime([]), await saveTime(TEMPLATE_FLAGS)];
report(
  "a save to a template, against one to a snapshot",
  compared(template, snapshot),
  "1.2 times",
  template <= 1.2 * snapshot,
);
const [small, large] = [fillTime(10_000), fillTime(100_000)];
report("10 MB with 100,000 tokens, against a tenth", compared(large, small), "15 times", large <= 15 * small);
