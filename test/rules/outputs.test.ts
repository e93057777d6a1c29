import { expect, test } from "bun:test";
import { cleanUpAfterEach, Folder, until } from "../support/harness.ts";
import { config, inFolder, PROFILES, PROJECT, STAGED_PROJECT } from "../support/projects.ts";

cleanUpAfterEach();

const modules = (settings) =>
  new Folder({ ...inFolder("s/a", PROJECT), ...inFolder("s/b", PROJECT), ...config(settings) });
const staged = (outputs, files = {}) =>
  new Folder({ ...STAGED_PROJECT, ...config({ profiles: PROFILES, outputs }), ...files });

test("a module glob that names no build is reported, and the others are written", async () => {
  const folder = modules({ modules: ["./s/a/", "s/c"] });
  const { status, stderr } = await folder.run("compile");
  expect([status, stderr.match(/"[^"]*" under "modules"/g)]).toEqual([0, ['"s/c" under "modules"']]);
});

test("check sees two builds on one path", async () => {
  const { status, stderr } = await modules({ modules: ["s/*"], outputs: [{ path: "../all.env" }] }).run("check");
  expect([status, stderr]).toEqual([1, expect.stringMatching(/named twice, as module s.a writes it too/)]);
});

test("{profile} with no profiles is reported", async () => {
  expect((await new Folder(PROJECT).run("compile -o .env.{profile}")).stderr).toContain("there are no profiles");
});

test("the snapshot of a renamed profile is named, and a file of one's own is not", async () => {
  const folder = staged([{ path: ".env.{profile}" }], { ".env.local": "MINE=1\n" });
  await folder.run("compile");
  folder.sh(`sed -i 's/"prod":{/"live":{/' antenv.json`);
  expect((await folder.run("compile --verbose")).stderr.match(/\S+(?= is the snapshot of no)/g)).toEqual([".env.prod"]);
});

test("a key that only .env has is reported for the file above it", async () => {
  const outputs = [{ path: ".env" }, { path: ".env.{profile}" }];
  expect((await staged(outputs).run("compile")).stderr).not.toContain("warning");
  const { stderr } = await staged(outputs, { "dev.properties": "host=d\nskip.login=true" }).run("compile");
  expect(stderr).toContain(".env.prod lacks SKIP_LOGIN");
});

test("the daemon says when a module vanishes", async () => {
  const folder = modules({ modules: ["s/*"] });
  const daemon = folder.start("watch");
  await until(() => daemon.stderr.includes("watching"));
  folder.sh("rm s/b/build.xml");
  await until(() => daemon.stderr.includes("module s/b is gone"));
});

test("a profile that runs no stage's target has no gaps, but one whose file is gone has", async () => {
  const stages = ["dev", "prod"].map((name) => `<target name="${name}"><property file="${name}.properties"/></target>`);
  const profiles = { default: {}, dev: { targets: ["dev"] }, prod: { targets: ["prod"] } };
  const build = `<project>${stages.join("")}</project>`;
  const folder = new Folder({ "build.xml": build, "dev.properties": "host=d", ...config({ profiles }) });
  const { stdout, stderr } = await folder.run("check");
  expect((stdout + stderr).match(/but not for \w+/g)).toEqual(["but not for prod"]);
});

test("the advice about a secret in a whole file does not rest on a selection", async () => {
  const outputs = [{ path: "out", template: "t.in", exclude: ["db.password"] }];
  const files = { "app.properties": "db.password=hunter22", "t.in": "${db.password}", ...config({ outputs }) };
  const { stdout, stderr } = await new Folder({ ...PROJECT, ...files }).commit().run("check");
  expect(stdout + stderr).toContain("--exclude does nothing");
  expect(stdout + stderr).toContain("take the property out of its template");
});
