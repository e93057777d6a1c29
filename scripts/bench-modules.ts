// Times one antenv.json that serves many modules. It reads /proc, so it needs Linux.
//   npm run bench:modules                                  on a generated repository
//   npm run bench:modules -- path/to/checkout 'glob/*'     the one-shots on a copy of that checkout instead
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { propertyChain } from "./bench-inputs.ts";
import { median, report, residentMegabytes } from "./figures.ts";
import { Random } from "./random.ts";
import { ANTENV, against, GIT_COMMIT, measure, once, scratchCopy, scratchFolder } from "./timing.ts";

const MODULES = 100;
const STAGES = ["dev", "test", "prod"];
const SAVES = 300;

function generated(): string {
  const files: Record<string, string> = {
    "common.xml":
      '<project><property file="../../${stage}.properties"/><property file="../../shared.properties"/></project>',
    "shared.properties": propertyChain(200),
  };
  for (const stage of STAGES) files[`${stage}.properties`] = `host=${stage}\n`;
  for (let index = 0; index < MODULES; index++) {
    files[`modules/m${index}/build.xml`] =
      '<project><property file="own.properties"/><import file="../../common.xml"/></project>';
    files[`modules/m${index}/own.properties`] = "edit=0\n";
  }
  return scratchFolder(files);
}

function timeOneShots(root: string, glob: string): void {
  writeFileSync(join(root, "antenv.json"), JSON.stringify({ modules: [glob], outputs: [{ path: "antenv-out.json" }] }));
  writeFileSync(join(root, ".gitignore"), "antenv-out.json\n");
  const folders = [...new Bun.Glob(`${glob}/build.xml`).scanSync(root)].map((path) => join(root, dirname(path))).sort();
  const first = folders[0] as string;
  const [all, one] = measure(15, [root, [ANTENV, "compile"]], [first, [ANTENV, "compile"]]);
  const ratio = all.ms / one.ms;
  report(
    `compile on ${folders.length} modules`,
    `${against(all.ms, one.ms, "ms")} for one, ${ratio.toFixed(1)} times`,
    "20 times",
    ratio <= 20,
  );

  const alone = (cwd: string): string =>
    Bun.spawnSync([ANTENV, "compile", "-f", "build.xml", "--format", "json", "-o", "-"], { cwd }).stdout.toString();
  const differing = folders.filter((cwd) => alone(cwd) !== readFileSync(join(cwd, "antenv-out.json"), "utf8"));
  report("modules whose values differ from a run of their own", String(differing.length), "0", differing.length === 0);

  once([root, ["sh", "-ec", `git init -q; ${GIT_COMMIT}; echo >> '${first}/build.xml'; git add -A`]]);
  const [staged, plain] = measure(15, [root, [ANTENV, "check", "--staged"]], [root, [ANTENV, "compile"]]);
  const share = staged.ms / plain.ms;
  report(
    "check --staged on them",
    `${against(staged.ms, plain.ms, "ms")}, ${share.toFixed(1)} times compile`,
    "4 times",
    share <= 4,
  );
}

async function timeDaemon(root: string): Promise<void> {
  const profiles = Object.fromEntries(STAGES.map((stage) => [stage, { defines: { stage } }]));
  writeFileSync(
    join(root, "antenv.json"),
    JSON.stringify({ modules: ["modules/*"], profiles, outputs: [{ path: "{profile}.json" }] }),
  );
  const daemon = Bun.spawn([ANTENV, "watch", "--quiet"], { cwd: root });
  const arrival = async (module: number, edit: number): Promise<void> => {
    const isThere = (stage: string): boolean => {
      const path = join(root, `modules/m${module}/${stage}.json`);
      return existsSync(path) && readFileSync(path, "utf8").includes(`"edit": "${edit}"`);
    };
    while (!STAGES.every(isThere)) {
      if (daemon.exitCode !== null) throw new Error("the daemon ended");
      await Bun.sleep(1);
    }
  };
  for (let module = 0; module < MODULES; module++) await arrival(module, 0);
  await Bun.sleep(1000);

  const random = new Random(1);
  const latencies: number[] = [];
  for (let edit = 1; edit <= SAVES; edit++) {
    const module = random.between(0, MODULES - 1);
    writeFileSync(join(root, `modules/m${module}/own.properties`), `edit=${edit}\n`);
    const saved = performance.now();
    await arrival(module, edit);
    latencies.push(performance.now() - saved);
    await Bun.sleep(20);
  }
  const [middle, peak] = [median(latencies), residentMegabytes(daemon.pid, "VmHWM")];
  daemon.kill();
  await daemon.exited;
  const what = `a save in one of ${MODULES} modules, to its ${STAGES.length} snapshots`;
  report(
    what,
    `median ${middle.toFixed(1)} ms, peak ${peak.toFixed(0)} MB`,
    "30 ms, 150 MB",
    middle <= 30 && peak < 150,
  );
}

const [checkout, glob] = process.argv.slice(2);
if (checkout && glob) timeOneShots(scratchCopy(checkout), glob);
else timeOneShots(generated(), "modules/*");
await timeDaemon(generated());
