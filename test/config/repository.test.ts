import { describe, expect, test } from "bun:test";
import { resolve } from "../../src/index.ts";
import { cleanUpAfterEach, Folder, project, until } from "../support/harness.ts";
import { config, inFolder, LOOP, PROFILES, PROJECT, repository, SAVE, STAGED_PROJECT } from "../support/projects.ts";

cleanUpAfterEach();

describe("profiles", () => {
  const staged = (files = {}, settings = {}) =>
    new Folder({ ...STAGED_PROJECT, ...config({ profiles: PROFILES, ...settings }), ...files });

  test("give a file each, and the first is the default", async () => {
    const folder = staged({}, { outputs: [{ path: "out.json" }, { path: "{profile}.json" }] });
    await folder.run("compile");
    expect(["out", "dev", "prod"].map((name) => folder.json(`${name}.json`).host)).toEqual(["d", "d", "p"]);
    expect(folder.sh("antenv get host --profile prod; ANTENV_PROFILE=prod antenv run -- printenv HOST")).toBe("p\np\n");
    expect((await resolve({ cwd: folder.root, profile: "prod" })).values.host).toBe("p");
  });

  test("--profile leaves the other profiles' outputs alone", async () => {
    const folder = staged({}, { outputs: [{ path: "{profile}.json" }] });
    await folder.run("compile --profile prod");
    expect([folder.has("dev.json"), folder.has("prod.json")]).toEqual([false, true]);
  });

  test("an unknown one is a usage error with a suggestion", async () => {
    expect(await staged().run("get host --profile prdo")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("prod"),
    });
  });

  test("check covers them all, and names the one that fails", async () => {
    const folder = staged({ "prod.properties": LOOP });
    expect((await folder.run("check --profile dev")).status).toBe(0);
    const { status, stdout } = await folder.run("check --reporter json");
    expect([status, JSON.parse(stdout)[0]]).toMatchObject([1, { rule: "circular-reference", profile: "prod" }]);
  });

  test("a name that one of them lacks is reported", async () => {
    const { stderr } = await staged({ "dev.properties": "host=d\nsmtp.host=m\n" }).run("check");
    expect(stderr).toMatch(/profile-gap.*"smtp\.host"/);
  });

  test("a conflict marker in one of them is no name that the other lacks", async () => {
    const conflict = "<<<<<<< ours\nhost=a\n=======\nhost=b\n>>>>>>> theirs\n";
    const { stdout } = await staged({ "prod.properties": conflict }).run("check --reporter json");
    expect(JSON.parse(stdout).map(({ rule }) => rule)).toEqual(["merge-conflict"]);
  });

  test("diff compares two, and masks secrets", async () => {
    const folder = staged({
      "dev.properties": "host=d\ndb.password=Zq1",
      "prod.properties": "host=p\ndb.password=Zq2",
    });
    const { stdout } = await folder.run("diff --profile dev --profile prod");
    expect(stdout).toContain("~ host = d -> p");
    expect(stdout).not.toContain("Zq");
  });
});

describe("modules", () => {
  const modules = () =>
    repository({
      ...inFolder("m/a", PROJECT),
      ...inFolder("m/b", { ...PROJECT, "app.properties": "port=81\n" }),
      "m/docs/README": "",
      ...config({ modules: ["m/*"], outputs: [{ path: "out.json" }] }),
    });
  const ports = (folder) => ["a", "b", "docs"].map((name) => folder.json(`m/${name}/out.json`)?.port);

  test("each gets its outputs, and one that fails holds back only its own", async () => {
    const folder = modules();
    await folder.run("compile");
    expect(ports(folder)).toEqual(["80", "81", undefined]);
    folder.write({ "m/a/app.properties": LOOP, "m/b/app.properties": "port=82\n" });
    expect((await folder.run("compile")).status).toBe(1);
    expect(ports(folder)).toEqual(["80", "82", undefined]);
  });

  test("get needs one, picked by a flag or by the working folder", async () => {
    const folder = modules();
    expect(folder.sh("antenv get port --module m/b; cd m/a; antenv get port")).toBe("81\n80\n");
    expect((await folder.run("get port")).stderr).toContain("--module");
  });

  test("a module's own antenv.json wins key by key", async () => {
    const folder = modules();
    folder.write(inFolder("m/a", config({ defines: { port: "1" } })));
    await folder.run("compile");
    expect(ports(folder)).toEqual(["1", "81", undefined]);
  });

  test("one daemon serves them all, and takes up a new one", async () => {
    const folder = modules();
    await folder.watch([]);
    folder.write({ ...inFolder("m/docs", PROJECT), "m/a/app.properties": LOOP, "m/b/app.properties": "port=82\n" });
    await until(() => ports(folder).join() === "80,82,80");
  });
});

test("the project is found from a subfolder", () => {
  expect(repository({ ...PROJECT, "web/src/a.js": "" }).sh("cd web/src; antenv get port")).toBe("80\n");
});

test("each --config is compiled", async () => {
  const own = { ...PROJECT, ...config({}) };
  const folder = new Folder({ ...inFolder("a", own), ...inFolder("b", own) });
  await folder.run("compile --config a/antenv.json --config b/antenv.json");
  expect([folder.has("a/.env"), folder.has("b/.env")]).toEqual([true, true]);
});

test("a portable snapshot has the same bytes in another clone, at another time", () => {
  const folder = repository({
    "build.xml": project(
      '<property file="local.properties"/><property file="app.properties"/><property name="out" location="build"/><tstamp/>',
    ),
    "app.properties": "port=80\n",
    "local.properties": "port=1\n",
    ...config({ outputs: [{ path: "s.json", portable: true }] }),
  });
  folder.sh(`antenv compile; ${SAVE}`);
  expect(folder.json("s.json")).toEqual({ port: "80" });
  const inClone = "git clone -q . other; cd other; antenv compile --check; antenv check --strict";
  expect(folder.sh(`${inClone}; SOURCE_DATE_EPOCH=5 antenv compile; git status --short`)).toBe("");
});

test.each(["node", "deno"])("on %s, a portable snapshot does not see an ignored file", async (runtime) => {
  const folder = repository({ ...PROJECT, "local.properties": "port=1\n" });
  expect((await folder.compile(["--portable"], { runtime })).values).toEqual({ port: "80", stage: "dev" });
});

test("diff takes revisions as git does", async () => {
  const folder = repository();
  folder.sh(
    `git switch -qc topic; echo a=1 >>app.properties; ${SAVE}; git switch -q main; echo port=81 >app.properties; ${SAVE}`,
  );
  expect((await folder.run("diff main...topic")).stdout).toBe("+ a = 1\n");
  expect((await folder.run("diff main topic")).stdout).toBe("+ a = 1\n~ port = 81 -> 80\n");
  expect((await folder.run("diff --exit-code HEAD~1")).status).toBe(1);
  expect((await folder.run("diff --exit-code")).status).toBe(0);
});
