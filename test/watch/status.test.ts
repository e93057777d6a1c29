// The status file is true, and takes nobody's place.
import { expect, test } from "bun:test";
import { cleanUpAfterEach, Folder, until } from "../support/harness.ts";
import { PROJECT } from "../support/projects.ts";

cleanUpAfterEach();

const WATCH = ["-o", "out.json", "--status-file", "s.json"];

test("it tells of a failing reload, until one succeeds", async () => {
  const folder = new Folder(PROJECT);
  await folder.watch([...WATCH, "--on-change", "test -e ok"]);
  await folder.holds("s.json", "exit status 1");
  expect(folder.json("s.json")).toMatchObject({ version: 1, state: "ok", healthy: false, reload: { owed: true } });
  folder.write({ ok: "" });
  await folder.holds("s.json", '"healthy": true');
  expect(folder.json("s.json").reload).toEqual({ owed: false, failure: null });
});

test("it tells of an output that another writer holds, until that is back", async () => {
  const folder = new Folder(PROJECT);
  await folder.watch(WATCH);
  await folder.run("compile -o out.json -Dport=1");
  await folder.holds("s.json", '"healthy": false');
  expect(folder.json("s.json").staleOutputs).toEqual([{ path: folder.path("out.json"), reason: "replaced" }]);
  folder.sh("rm out.json");
  await folder.holds("s.json", '"healthy": true');
});

test.each(["local.properties", "out.json"])("it may not be %s", async (name) => {
  const folder = new Folder({ ...PROJECT, "local.properties": "" });
  const { status, stderr } = await folder.run(`watch -o out.json --status-file ${name}`);
  expect([status, stderr]).toEqual([1, expect.stringContaining("is a source or an output")]);
  expect([folder.read("local.properties"), folder.json("out.json")]).toEqual(["", { port: "80", stage: "dev" }]);
});

test("it gives way to a build that comes to read it", async () => {
  const folder = new Folder(PROJECT);
  const daemon = await folder.watch("-o out.json --status-file prod.properties");
  folder.write({ "local.properties": "stage=prod\n" });
  await daemon.says("is a source or an output");
  await folder.becomes({ port: "80", stage: "prod" });
});

test("a second daemon may have it only once the first has ended, even by force", async () => {
  const folder = new Folder(PROJECT);
  const first = await folder.watch(WATCH);
  const { status, stderr } = await folder.run(["watch", ...WATCH]);
  expect([status, stderr]).toEqual([1, expect.stringContaining(`as process ${first.child.pid}`)]);
  first.child.kill("SIGKILL");
  await first.ended;
  const next = await folder.watch(WATCH);
  await until(() => folder.json("s.json").pid === next.child.pid);
});

test("a daemon says once that it cannot note an owed reload", async () => {
  const folder = new Folder(PROJECT);
  const env = { ANTENV_CACHE_DIR: folder.path("build.xml/cache") };
  const daemon = await folder.watch([...WATCH, "--on-change", "false"], { env });
  await daemon.says("trying again");
  expect(daemon.stderr.match(/the cache cannot be written/g)).toHaveLength(1);
});

test("a SIGHUP that comes while the daemon is still starting does not end it", async () => {
  const folder = new Folder(PROJECT);
  // Reading a pipe holds the daemon in its start-up for as long as the other end is open.
  folder.sh("mkfifo s.json");
  const daemon = folder.start(["watch", ...WATCH]);
  await folder.shell(`exec 3>s.json; rm s.json; kill -HUP ${daemon.child.pid}`);
  await daemon.says("SIGHUP: resolving again");
  await folder.holds("s.json", '"healthy": true');
});
