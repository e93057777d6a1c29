import { describe, expect, test } from "bun:test";
import { cleanUpAfterEach, Folder, project, raw } from "../support/harness.ts";
import { config, PROFILES, STAGED_PROJECT } from "../support/projects.ts";

cleanUpAfterEach();

const FALLBACK = raw`<property name="version" value="0.0"/><property name="jar" value="a-#{version}.jar"/>`;
const tree = (top, module = FALLBACK, settings = {}, files = {}) =>
  new Folder({
    "build.xml": project(top),
    "a/build.xml": project(module, 'name="a" basedir=".."'),
    ...config({ modules: ["a"], inherit: true, ...settings }),
    ...files,
  });
const get = async (folder, words) => (await folder.run(`get ${words}`)).stdout.trim();
const VERSION = '<property name="version" value="2.0"/>';

test("a module starts from the top build's properties, and its fallback is no dead write", async () => {
  const folder = tree(VERSION);
  expect(await get(folder, "jar")).toBe("a-2.0.jar");
  expect(await get(folder, "jar -Dversion=3")).toBe("a-3.jar");
  expect(await get(folder, "basedir")).toBe(folder.path("a"));
  expect((await folder.run("check --strict")).status).toBe(0);
});

test("a module's own settings turn it off", async () => {
  expect(await get(tree(VERSION, FALLBACK, {}, { "a/antenv.json": '{"inherit": false}' }), "jar")).toBe("a-0.0.jar");
});

test("each build runs the targets that it has, and one that neither has is an error", async () => {
  const folder = tree(`<target name="init">${VERSION}</target>`, `<target name="own">${FALLBACK}</target>`);
  expect(await get(folder, "jar --target init --target own")).toBe("a-2.0.jar");
  expect((await folder.run("get jar --target none")).stderr).toContain('"none" does not exist');
});

test("a module sees the top build's files and macros", async () => {
  const macro = '<macrodef name="load"><sequential><property file="../made"/></sequential></macrodef>';
  const folder = tree(`<echo file="made">k=new</echo>${macro}`, "<load/>", {}, { made: "k=old" });
  expect(await get(folder, "k")).toBe("new");
});

test("the profile holds for the top build too", async () => {
  const folder = tree("", "", { profiles: PROFILES }, STAGED_PROJECT);
  expect(await get(folder, "host --profile prod")).toBe("p");
});

test("a secret stays one in the module", async () => {
  const folder = tree(
    '<property name="db.password" value="hunter22"/>',
    raw`<property name="dsn" value="x#{db.password}"/>`,
  );
  expect((await folder.run("explain dsn")).stdout).not.toContain("hunter22");
});

test("an error in the top build keeps the module's snapshot", async () => {
  const folder = tree(VERSION);
  await folder.run("compile");
  folder.write({ "build.xml": project("<fail/>") });
  expect((await folder.run("compile")).status).toBe(1);
  expect(folder.read("a/.env")).toContain("VERSION=2.0");
});

test("run hands its profile on", async () => {
  const folder = new Folder({ ...STAGED_PROJECT, ...config({ profiles: PROFILES }) });
  expect((await folder.shell("antenv run --profile prod -- antenv get host")).stdout).toBe("p\n");
});

test("a target that picks its stage through a call gets the flags that give the values", async () => {
  const call = '<target name="prod"><antcall target="deploy"><param name="stage" value="prod"/></antcall></target>';
  const folder = new Folder({
    "build.xml": project(call + raw`<target name="deploy"><property file="#{stage}.properties"/></target>`),
    "prod.properties": "host=p",
  });
  const [, flags] = /, pass (.*)\./.exec((await folder.run("compile --target prod")).stderr);
  expect(await get(folder, `host ${flags}`)).toBe("p");
});

test("the top build passes by a module's target also when it is asked for alone", async () => {
  const folder = tree(VERSION, '<target name="own"/>', { modules: [".", "a"], targets: ["own"] });
  expect(await get(folder, "version")).toBe("2.0");
});

test("a module that the top's target calls does not run twice", async () => {
  const [top, module] = ['<ant dir="a" target="t"/>', "<buildnumber/>"].map(
    (step) => `<target name="t">${step}</target>`,
  );
  expect(await get(tree(top, module, { targets: ["t"] }, { "a/build.number": "build.number=7" }), "build.number")).toBe(
    "7",
  );
});

test("the top's property files and basedir are not applied again in the module", async () => {
  const files = { "prod.properties": "db=top", "a/prod.properties": "db=module" };
  const folder = tree("", "", { propertyFiles: ["prod.properties"] }, files);
  expect(await get(folder, "db")).toBe("top");
  expect(await get(folder, `basedir -Dbasedir=${folder.root}`)).toBe(folder.path("a"));
});

test("a module's output that the top build writes never counts as up to date", async () => {
  const copy = raw`<copy file="in" tofile="a/out"><filterset><filter token="w" value="#{w}"/></filterset></copy>`;
  const folder = tree(copy, "", { outputs: [{ path: "out", from: "out" }] }, { in: "@w@" });
  for (const value of [1, 2]) await folder.run(`compile -Dw=${value}`);
  expect(folder.read("a/out")).toBe("2");
});

describe("a module that the top cleans, and calls again after writing a file", () => {
  const steps = '<ant dir="a" target="clean"/><echo file="gen">v=new</echo><ant dir="a" target="build"/>';
  const module = '<property file="../gen"/><property name="v" value="default"/><property file="own"/>';
  const calledTwice = (targets, files) =>
    tree(
      `<target name="all">${steps}</target>`,
      `${module}<target name="clean"/><target name="build"/>`,
      { targets },
      { "a/own": "kept=1", ...files },
    );

  test.each([
    ["clean", "old"],
    ["build", "new"],
  ])("sees the files as of the call that runs %s", async (name, value) => {
    expect(await get(calledTwice(["all", name], { gen: "v=old" }), "v")).toBe(value);
  });

  test.each([
    [["all"], { gen: "v=old" }],
    [["all"], {}],
    [["all", "clean", "build"], { gen: "v=old" }],
  ])("gets no value from that file if %j could mean either call", async (targets, files) => {
    const { stdout, stderr } = await calledTwice(targets, files).run("compile -o - --format json");
    expect(JSON.parse(stdout)).toEqual({ kept: "1" });
    expect(stderr).toMatch(
      /touched-file.*several times.*Keep the top build's targets, and of the module's choose only build/s,
    );
  });
});

test("the top's <setproxy> leaves a module's properties alone", async () => {
  const folder = tree('<setproxy proxyhost="h"/>', '<property name="http.proxyHost" value="own"/>');
  expect(await get(folder, "http.proxyHost")).toBe("own");
});

test("a module's file is not portable after a step of the top's that depends on the machine", async () => {
  const outputs = [{ path: "out", from: "f", portable: true }];
  const top = raw`<echo file="a/f">a</echo><replace file="#{user.dir}/a/f" token="a" value="b"/>`;
  const { stderr } = await tree(top, "", { outputs }).run("compile");
  expect(stderr).toContain("differs between machines");
});

test.each([
  '<subant target="t" buildpath="a" inheritall="true"/>',
  raw`<input addproperty="u"/><ant dir="#{u}"/>`,
  raw`<input addproperty="u"/><delete dir="#{u}"/>`,
  '<exec executable="rm"><arg value="a"/></exec>',
])("a module still has its values after %s", async (step) => {
  const folder = tree(`${VERSION}<target name="t">${step}</target>`, FALLBACK, { targets: ["t"] });
  expect(await get(folder, "jar")).toBe("a-2.0.jar");
  expect((await folder.run("check")).status).toBe(0);
});

test("a module's own file is in doubt after the top's <subant>", async () => {
  const top = '<target name="t"><subant target="t" buildpath="a"/></target>';
  const folder = tree(top, '<property file="p"/>', { targets: ["t"] }, { "a/p": "v=1" });
  expect((await folder.run("get v")).stderr).toContain("touched-file");
});

describe("what a module changes in its own first call", () => {
  const COPY = '<copy file="sample" tofile="own"/>';
  const LOAD = '<property file="own"/><property name="v" value="fallback"/>';
  const TOP = '<target name="all"><ant dir="a" target="first"/><ant dir="a" target="second"/></target>';
  const called = (module, targets) => tree(TOP, module, { targets }, { "a/sample": "v=1" });

  test.each([
    [`${COPY}${LOAD}<target name="first"/><target name="second"/>`, ["all"]],
    [`<target name="first">${COPY}${LOAD}</target><target name="second" depends="first"/>`, ["all", "first"]],
  ])("leaves it in no doubt if the second call starts alike: %s", async (module, targets) => {
    expect(await get(called(module, targets), "v")).toBe("1");
  });

  test("is unknown if the second call does otherwise, until that one is chosen", async () => {
    const folder = called(`${LOAD}<target name="first">${COPY}</target><target name="second"/>`, ["all"]);
    const [, advised] = /choose only (\w+)/.exec((await folder.run("get v")).stderr);
    expect(await get(folder, `v --target all --target ${advised}`)).toBe("1");
  });
});

describe("the uses in a top build that is no module", () => {
  const MACRO = raw`<macrodef name="ship"><attribute name="kind"/><sequential><echo>#{host} #{@{kind}.dir}</echo></sequential></macrodef>`;
  const TARGET = raw`<target name="all"><echo>#{title}</echo><ant dir="a"/></target>`;
  const TOP = `<property file="top.properties"/>${MACRO}${TARGET}`;
  const MODULE = '<target name="t"><ship kind="api"/></target>';
  const SETTINGS = "host=h\napi.dir=d\ntitle=t\n";
  const committed = () => tree(TOP, MODULE, {}, { "top.properties": SETTINGS }).commit();
  async function stoppedFor(folder, files) {
    folder.write(files);
    folder.sh("git add -A");
    const { stdout, status } = await folder.run("check --staged --reporter json");
    return [status, JSON.parse(stdout).map(({ rule, property }) => `${rule} ${property}`)];
  }

  test.each(["host", "api.dir", "title"])("the hook stops the deletion of %s", async (name) => {
    const files = { "top.properties": SETTINGS.replace(new RegExp(`${name}=.*`), "") };
    expect(await stoppedFor(committed(), files)).toEqual([1, [`undefined-property ${name}`]]);
  });

  test.each([
    ["host", "hots"],
    ["title", "titel"],
  ])("the hook stops a slip in %s", async (name, slip) => {
    const files = { "build.xml": project(TOP.replace(name, slip)) };
    expect(await stoppedFor(committed(), files)).toEqual([1, [`undefined-property ${slip}`]]);
  });

  test("a name in a macro may move to the module that calls it", async () => {
    const files = {
      "top.properties": SETTINGS.replace("host=h", ""),
      "a/build.xml": project(`<property name="host" value="h"/>${MODULE}`),
    };
    expect(await stoppedFor(committed(), files)).toEqual([0, []]);
  });

  test("a target that both import may use a name that only the module sets", async () => {
    const module = '<property name="own.name" value="a"/><import file="../common.xml"/>';
    const folder = tree('<import file="common.xml"/>', module, {}, { "common.xml": project("") }).commit();
    const files = { "common.xml": project(raw`<target name="jar"><echo>#{own.name}</echo></target>`) };
    expect(await stoppedFor(folder, files)).toEqual([0, []]);
  });

  test("what a module's call makes of a macro's name is not unused", async () => {
    const folder = tree(TOP, MODULE, { modules: [".", "a"] }, { "top.properties": `${SETTINGS}web.dir=w` });
    expect(Object.keys(JSON.parse((await folder.run("explain --unused --json")).stdout))).toEqual(["web.dir"]);
  });
});

test("a missing top build is not mended with -f", async () => {
  const folder = tree("");
  folder.sh("rm build.xml");
  expect((await folder.run("compile")).stderr).toContain('Restore it, or take "inherit" off.');
});
