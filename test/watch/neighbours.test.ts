// The daemon among editors, build tools, other writers and probes.
import { expect, test } from "bun:test";
import { rmSync } from "node:fs";
import { SaveGuard } from "../../src/watch/changes.ts";
import { cleanUpAfterEach, Folder, isInstalled, sleep, until } from "../support/harness.ts";
import { config, inFolder, LOOP, PROJECT } from "../support/projects.ts";

cleanUpAfterEach();

const QUIET_MS = 1000;

test("a file that lost its last key is published while it is still being saved", async () => {
  const folder = new Folder({ ...PROJECT, "app.properties": "port=80\nlast=1\n" });
  await folder.watch();
  let port = 0;
  await until(() => {
    folder.write({ "app.properties": `port=${++port}` });
    const published = folder.json("out.json");
    return "port" in published && !("last" in published);
  });
});

test.each([
  ["a renamed last key", "a=1\nb=2\n", false],
  ["a deleted last key", "a=1\n", false],
  ["a line that breaks off", "a=1\nla", true],
  ["an empty file", "", true],
  ["a missing file", undefined, true],
])("whether %s waits for the rest of a save", (_, text, waits) => {
  const folder = new Folder();
  const reading = (content) => {
    const seen = content === undefined ? undefined : Buffer.from(content);
    return [{ how: "read", path: folder.path("a.properties"), found: seen !== undefined, seen }];
  };
  const guard = new SaveGuard(10);
  guard.acceptAsSaved(reading("a=1\nlast=2\n"), true);
  expect(guard.waitFor(reading(text), () => false) > 0).toBe(waits);
});

test("an output comes back only after its folder has been cleaned", async () => {
  const classes = Array.from({ length: 25 }, (_, index) => `build/${index}.class`);
  const folder = new Folder({ ...PROJECT, ...Object.fromEntries(classes.map((name) => [name, ""])) });
  await folder.watch("-o build/.env");
  // As a slow build tool does it, for longer than the quiet second: the files first, and the folder last.
  let longestPauseMs = 0;
  let lastBegan = performance.now();
  let cameBackEarly = false;
  for (const name of ["build/.env", ...classes, "build"]) {
    const began = performance.now();
    rmSync(folder.path(name), { recursive: true });
    await sleep(100);
    cameBackEarly ||= folder.has("build/.env");
    longestPauseMs = Math.max(longestPauseMs, performance.now() - lastBegan);
    lastBegan = began;
  }
  // On a busy machine the cleaning itself may stand still for a second, and then the daemon is right.
  if (longestPauseMs < QUIET_MS) expect(cameBackEarly).toBe(false);
  await folder.holds("build/.env", "PORT=80");
});

test("a deleted project stays deleted", async () => {
  const folder = new Folder({ ...inFolder("app", PROJECT), ...inFolder("witness", PROJECT) });
  const daemon = await folder.watch([], { cwd: "app" });
  await folder.watch([], { cwd: "witness" });
  folder.sh("rm -r app");
  await daemon.says("waiting for a repair");
  // By the time that an output which was lost later is back, the project's would be too.
  folder.sh("rm witness/.env");
  await folder.holds("witness/.env", "PORT=80");
  expect(folder.has("app")).toBe(false);
});

test("an output that something else replaced is reported, and left until SIGHUP", async () => {
  const folder = new Folder(PROJECT);
  const daemon = await folder.watch();
  await folder.run("compile -o out.json -Dport=999");
  await daemon.says("something else has replaced out.json");
  expect(folder.json("out.json").port).toBe("999");
  daemon.child.kill("SIGHUP");
  await folder.becomes({ port: "80", stage: "dev" });
});

test.each([
  ["text", (line, module) => line.endsWith(`[module ${module}, profile dev]`)],
  ["json", (line, module) => JSON.parse(line).module === module && JSON.parse(line).profile === "dev"],
])("a log in %s names the build that waits, recovers or has lost its output", async (format, names) => {
  const settings = config({ modules: ["a", "b"], profiles: { dev: {} } });
  const folder = new Folder({ ...inFolder("a", PROJECT), ...inFolder("b", PROJECT), ...settings });
  const daemon = await folder.watch(["--log", format]);
  const tells = (text, module) =>
    until(
      () => daemon.stderr.split("\n").some((line) => line.includes(text) && names(line, module)),
      () => `"${text}" for ${module} in: ${daemon.stderr}`,
    );
  for (const module of ["a", "b"]) {
    folder.write({ [`${module}/app.properties`]: `port=80\n${LOOP}` });
    await tells("waiting for a repair", module);
  }
  folder.write(inFolder("a", PROJECT));
  await tells("recovered", "a");
  folder.write({ "a/.env": "MINE=1\n" });
  await tells("something else has replaced", "a");
  expect(daemon.stderr.match(/recovered:/g)).toHaveLength(1);
});

test("a reload that was owed at shutdown is run by the next daemon", async () => {
  const folder = new Folder({ ...PROJECT, down: "" });
  const flags = ["--on-change", "touch tried; test ! -e down && echo done >reloaded"];
  const first = await folder.watch(flags);
  await until(() => folder.has("tried"));
  first.child.kill("SIGTERM");
  await first.ended;
  folder.sh("rm down");
  await folder.watch(flags);
  await folder.holds("reloaded", "done");
});

test("the status file follows the daemon's state", async () => {
  const folder = new Folder(PROJECT);
  const daemon = await folder.watch("--status-file status.json");
  const reaches = (state) => until(() => folder.json("status.json")?.state === state);
  await reaches("ok");
  folder.write({ "app.properties": LOOP });
  await reaches("error");
  expect(folder.json("status.json")).toMatchObject({
    version: 1,
    pid: daemon.child.pid,
    lastGoodSnapshot: expect.any(String),
    errors: [{ rule: "circular-reference" }],
  });
  folder.write(PROJECT);
  await reaches("ok");
  daemon.child.kill("SIGTERM");
  await reaches("stopped");
});

test("what --on-change prints stays inside the JSON log", async () => {
  const daemon = await new Folder(PROJECT).watch(["--log", "json", "--on-change", "echo no''ise >&2"]);
  await daemon.says("noise");
  daemon.child.kill("SIGTERM");
  const events = (await daemon.ended).stderr
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(events).toContainEqual(expect.objectContaining({ event: "output", message: "noise" }));
});

test.if(isInstalled("setfacl")).each(["binary", "node"])("on %s, an output keeps its access list", async (runtime) => {
  const folder = new Folder(PROJECT);
  const before = folder.sh("antenv compile; setfacl -m u:4001:r .env; getfacl .env");
  await folder.run("compile -Dport=81", { runtime });
  expect([folder.read(".env"), folder.sh("getfacl .env")]).toEqual([expect.stringContaining("PORT=81"), before]);
});
