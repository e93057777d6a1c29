// A failure to see is never taken for "nothing there".

import { describe, expect, test } from "bun:test";
import { BINARY, cleanUpAfterEach, Folder, project, serve } from "../support/harness.ts";

cleanUpAfterEach();

const BUILD = project('<property name="k" value="v"/>');
const MODULES = { "antenv.json": '{"modules": ["*"]}', "a/build.xml": BUILD };

test("a module whose build file is a link loop is an error, and holds back no other", async () => {
  const folder = new Folder(MODULES);
  folder.sh("mkdir b; ln -s build.xml b/build.xml");
  expect(await folder.run("compile")).toMatchObject({ status: 1, stderr: expect.stringContaining("loop of symbolic") });
  expect(folder.has("a/.env")).toBe(true);
});

test("the build above does not stand in for one that is a link loop", async () => {
  const folder = new Folder({ "build.xml": BUILD }).commit();
  folder.sh("mkdir b; ln -s build.xml b/build.xml");
  expect((await folder.run("get k", { cwd: "b" })).stderr).toContain("loop of symbolic");
});

test("settings above that cannot be read may have modules", async () => {
  const folder = new Folder({ "a/build.xml": BUILD }).commit();
  folder.sh("ln -s antenv.json antenv.json");
  expect((await folder.run("get k", { cwd: "a" })).stderr).toContain("loop of symbolic");
});

test.each(["ls-files", "diff-index", "config"])("a git whose %s exits 1 has not answered", async (command) => {
  const folder = new Folder({ "build.xml": BUILD }).commit();
  const tools = new Folder({ git: `#!/bin/sh\n[ "$3" = ${command} ] && exit 1\nexec ${Bun.which("git")} "$@"\n` });
  tools.sh("chmod +x git");
  folder.write({ "build.xml": "<project" });
  folder.sh("git add build.xml");
  const env = { PATH: `${tools.root}:${folder.env.PATH}` };
  const { status, stdout, stderr } = await folder.run("check --staged", { env, runtime: "binary" });
  expect([status, stdout + stderr]).toEqual([1, expect.stringContaining(`git ${command} failed`)]);
});

test("init leaves a .env alone that is too large to look into", async () => {
  const folder = new Folder({ "build.xml": BUILD, ".env": "MINE=1\n".repeat(200_000) });
  await folder.run("init");
  expect(folder.json("antenv.json").outputs[0].path).toBe(".env.ant");
});

test("a user with no home folder gets no cache in the project", async () => {
  const server = await serve((_, response) => response.end("k=v"));
  const folder = new Folder({ "build.xml": project(`<property url="${server.url}"/>`) });
  const { values } = await folder.compile([], { runtime: "node", env: { HOME: "", XDG_CACHE_HOME: "" } });
  expect([values, folder.has(".cache")]).toEqual([{ k: "v" }, false]);
});

/** Root reads everything, until it gives up the right to. */
const AS_USER = process.getuid() === 0 ? ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] : ["env"];

describe.if(Bun.which(AS_USER[0]) !== null && Bun.spawnSync([...AS_USER, "true"]).success)("a closed folder", () => {
  async function runWithClosed(folder, mode, name, line) {
    folder.sh(`chmod ${mode} ${name}`);
    const { status, stdout, stderr } = await folder.spawn([...AS_USER, BINARY, ...line.split(" ")]).ended;
    folder.sh(`chmod 700 ${name}`);
    return { status, said: stdout + stderr };
  }

  test("may be a module", async () => {
    const folder = new Folder({ ...MODULES, "b/build.xml": BUILD });
    const { status, said } = await runWithClosed(folder, "000", "b", "check");
    expect([status, said]).toEqual([1, expect.stringContaining("permission denied")]);
  });

  test.each(["with", "without"])("is named as not searched by explain --unused, %s git", async (git) => {
    const folder = new Folder({ "build.xml": BUILD, "web/app.js": "process.env.K" });
    if (git === "with") folder.commit();
    expect((await runWithClosed(folder, "000", "web", "explain --unused")).said).toMatch(/not searched.*web/);
  });

  test("may hold another stage's file, which sets a name", async () => {
    const folder = new Folder({
      "build.xml": project(
        '<property name="stage" value="dev"/><property file="conf/${stage}.properties"/><target name="t"><echo>${cdn}</echo></target>',
      ),
      "conf/dev.properties": "k=v",
      "conf/prod.properties": "cdn=x",
    });
    expect((await runWithClosed(folder, "100", "conf", "check")).said).toContain("no problems");
  });

  test("may hold a calling build, which sets a name", async () => {
    const folder = new Folder({
      "build.xml": project('<property name="cdn" value="x"/><target name="t"><ant dir="a"/></target>'),
      "a/build.xml": project('<property name="k" value="v"/><target name="t"><echo>${cdn}</echo></target>'),
    }).commit();
    folder.write({ "a/antenv.json": "{}" });
    expect((await runWithClosed(folder, "100", ".", "check --config a/antenv.json")).said).toContain("no problems");
  });
});
