import { expect, test } from "bun:test";
import { cleanUpAfterEach, Folder, project } from "../support/harness.ts";
import { inFolder, PROJECT, repository, STAGED_PROJECT } from "../support/projects.ts";

cleanUpAfterEach();

test("it finds a build below the top, and the target that sets its properties", async () => {
  const folder = new Folder({
    "server/shop.properties": "db.port=5432\n",
    "server/build.xml": project(
      '<property name="scratch" value="tmp"/><target name="init"><property file="shop.properties"/></target><target name="jar" depends="init"/>',
    ),
  });
  expect((await folder.run("compile")).stderr).toContain("server/build.xml");
  expect((await folder.run("init")).stderr).toMatch(/build file: server\/build\.xml\ntarget: init/);
  expect(folder.sh("antenv get db.port")).toBe("5432\n");
});

test("it takes no test target, however much that sets", async () => {
  const steps = ["a", "b", "c"].map((name) => `<property name="${name}" value="1"/>`).join("");
  const folder = new Folder({
    "build.xml": project(`<property name="top" value="1"/><target name="test-all">${steps}</target>`),
  });
  await folder.run("init");
  expect(folder.json("antenv.json").targets).toBeUndefined();
});

test("it makes a profile of each stage", () => {
  expect(new Folder(STAGED_PROJECT).sh("antenv init; antenv get host; antenv get host --profile prod")).toBe("d\np\n");
});

test("without a build, it mixes neither stages nor translations", async () => {
  const folder = new Folder({
    "app-dev.properties": "host=d\n",
    "app-prod.properties": "host=p\ncdn=c\n",
    "app.properties": "host=x\n",
    "messages_fr.properties": "hi=Salut\n",
  });
  await folder.run("init");
  expect((await folder.compile()).values).toEqual({ host: "d" });
});

test("it finds the modules", async () => {
  const folder = new Folder({ ...inFolder("services/a", PROJECT), ...inFolder("services/b", PROJECT) });
  await folder.run("init");
  expect(folder.json("antenv.json").modules).toEqual(["services/*"]);
});

test("it has git ignore its output, and says so", async () => {
  const folder = repository({ ...PROJECT, ".gitignore": "" });
  expect((await folder.run("init")).stderr).toContain(".gitignore");
  expect(folder.sh("git check-ignore .env")).toBe(".env\n");
});

test("a target that measures coverage is no source of settings", async () => {
  const sets = ["a", "b", "c"].map((name) => `<property name="${name}" value="1"/>`).join("");
  const folder = new Folder({ "build.xml": `<project><target name="coverage">${sets}</target></project>` });
  await folder.run("init");
  expect(folder.json("antenv.json").targets).toBeUndefined();
});

const MODULES = { ...inFolder("s/a", PROJECT), ...inFolder("s/b", PROJECT) };

test.each([
  ['<ant dir="s/a"/><ant antfile="s/b/build.xml"/>', "1\n"],
  ['<ant dir="s/a" inheritAll="false"/>', "80\n"],
  ['<subant buildpath="s/a:s/b"/>', "80\n"],
  ['<subant buildpath="s/a:s/b" inheritall="true"/>', "1\n"],
  ['<ant dir="elsewhere"/>', "80\n"],
])("modules inherit as the top build calls them: %s", (calls, value) => {
  const module = project('<property name="n" value="80"/>');
  const top = project(`<property name="n" value="1"/><target name="all">${calls}</target>`);
  const folder = new Folder({ "build.xml": top, "s/a/build.xml": module, "s/b/build.xml": module });
  expect(folder.sh("antenv init; antenv get n --module s/a")).toBe(value);
});

test.each([
  ['<ant dir="s/a"/>', undefined],
  ['<ant dir="s/a" inheritAll="${yes}"/>', undefined],
  ['<ant dir="s/a" inheritAll="${unset}"/>', "cannot be told"],
  ['<ant dir="s/a"><property name="n" value="2"/></ant>', "properties of its own"],
  ['<ant dir="s/a" inheritRefs="true"/>', "references"],
  ['<ant antfile="s/a/build.xml"/>', "basedir"],
  ['<ant dir="s/a"/><ant dir="s/a" inheritAll="false"/>', "some do not"],
  ['<ant dir="s"/>', "in between"],
])("init says where the call %s differs from inheriting", async (calls, clause) => {
  const module = project('<property name="n" value="80"/>');
  const top = project(`<property name="yes" value="true"/><target name="all">${calls}</target>`);
  const folder = new Folder({ "build.xml": top, "s/a/build.xml": module, "s/b/build.xml": module });
  const { stderr } = await folder.run("init");
  expect(/Ant may give other values in s\/a.*/.exec(stderr)?.[0]).toEqual(clause && expect.stringContaining(clause));
});

test("a file that the modules import is not the build", async () => {
  const module = project('<import file="../../common.xml"/>');
  const common = project('<property name="a" value="1"/>');
  const folder = new Folder({ "common.xml": common, "s/a/build.xml": module, "s/b/build.xml": module });
  await folder.run("init");
  expect(folder.json("antenv.json").modules).toEqual(["s/*"]);
});

test("--module names the modules", async () => {
  const folder = new Folder({ ...MODULES, ...inFolder("lib/one", PROJECT) });
  expect((await folder.shell("antenv init --module 'nothing/*'")).status).toBe(2);
  folder.sh("antenv init --module 'lib/*' --module s/a");
  expect(folder.json("antenv.json").modules).toEqual(["lib/*", "s/a"]);
});

test("modules cannot share standard output", async () => {
  const folder = new Folder(MODULES);
  expect((await folder.run("init -o -")).status).toBe(2);
  expect(folder.has("antenv.json")).toBe(false);
});

test("it saves no secret", async () => {
  const folder = new Folder(PROJECT);
  const { stderr } = await folder.run("init -Ddb.password=hunter2 -Ddb.url=postgres://me:hunter2@db/x -Dregion=eu");
  expect(stderr).toContain("db.password, db.url");
  expect(folder.json("antenv.json").defines).toEqual({ region: "eu" });
});

test("it ignores only its outputs, and names one that git still sees", async () => {
  const folder = repository({ ...MODULES, ".gitignore": "", "s/a/.gitignore": "!.env\n" });
  expect((await folder.run("init")).stderr).toContain("s/a/.env is still not ignored");
  expect(folder.sh("git check-ignore s/b/.env s/b/web/.env other/.env")).toBe("s/b/.env\n");
});
