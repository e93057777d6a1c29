import { describe, expect, test } from "bun:test";
import { cleanUpAfterEach, Folder, project, RUNTIMES } from "../support/harness.ts";
import { repository, STAGED_PROJECT } from "../support/projects.ts";

cleanUpAfterEach();

const FILES = { "dev.properties": "host=d\n", "prod.properties": "host=p\n" };
const BY_NAME = '<property file="${stage}.properties"/>';
const OWN = '<property name="a" value="1"/>';
const forEachStage = (target: (stage: string) => string): string => ["dev", "prod"].map(target).join("");
const TARGETS = forEachStage((stage) => `<target name="use-${stage}"><property file="${stage}.properties"/></target>`);
const CALLS = forEachStage(
  (stage) =>
    `<target name="${stage}"><antcall target="deploy"><param name="stage" value="${stage}"/></antcall></target>`,
);

test.each([
  ["a name that nobody sets", { "build.xml": project(OWN + BY_NAME) }, ["default", "dev", "prod"]],
  ["a name that must be given", { "build.xml": project(`<fail unless="stage"/>${BY_NAME}`) }, ["dev", "prod"]],
  ["a target for each", { "build.xml": project(OWN + TARGETS) }, ["default", "dev", "prod"]],
  ["the default target", { "build.xml": `<project default="use-prod">${OWN}${TARGETS}</project>` }, ["prod", "dev"]],
  ["<antcall>", { "build.xml": project(`${CALLS}<target name="deploy">${BY_NAME}</target>`) }, ["dev", "prod"]],
  [
    "a second property",
    { "build.xml": project('<property name="f" value="${stage}.properties"/><property file="${f}"/>') },
    ["default", "dev", "prod"],
  ],
  [
    "a file in a target",
    { "build.xml": project(`${OWN}<target name="load">${BY_NAME}</target>`) },
    ["default", "dev", "prod"],
  ],
  [
    "files alone, of which one is local",
    { "a-dev.properties": "", "a-local.properties": "host=l" },
    ["dev", "local", "prod"],
  ],
  ["a second build file", { "build.xml": project(OWN), "env.xml": project(TARGETS) }, ["default", "dev", "prod"]],
])("stages by %s", (_, builds, profiles) => {
  const folder = new Folder({ ...FILES, ...builds });
  expect(folder.sh("antenv init; antenv get host --profile dev; antenv get host --profile prod")).toBe("d\np\n");
  expect(Object.keys(folder.json("antenv.json").profiles)).toEqual(profiles);
});

test.each([
  [
    "a stage that is also the fallback, and one with a name of its own",
    `${BY_NAME}<property file="dev.properties"/>`,
    { "demo.properties": "", "cloud.properties": "host=c" },
    ["default", "dev", "cloud", "demo", "prod"],
  ],
  [
    "no stage in a file that is loaded for another purpose",
    `${BY_NAME}<property file="test.properties"/>`,
    { "test.properties": "junit.fork=yes" },
    ["default", "dev", "prod"],
  ],
  [
    "no stage in a variant of the shared file",
    BY_NAME,
    { "local.build.properties": "host=l" },
    ["default", "dev", "prod"],
  ],
])("it finds %s", async (_, steps, files, profiles) => {
  const folder = new Folder({ ...FILES, ...files, "build.xml": project(OWN + steps) });
  await folder.run("init");
  expect(Object.keys(folder.json("antenv.json").profiles)).toEqual(profiles);
});

test.each(["app.properties", "conf/app.properties"])("stages by a property that holds the name %s", (name) => {
  const folder = new Folder({
    "build.xml": project(`<property name="settings" value="${name}"/><property file="\${settings}"/>`),
    [name]: "host=usual",
    [name.replace(".", "-dev.")]: "host=d",
    [name.replace(".", "-prod.")]: "host=p",
    [name.replace("app", "logging-qa")]: "host=other",
  });
  expect(folder.sh("antenv init; antenv get host; antenv get host --profile prod")).toBe("usual\np\n");
  expect(Object.keys(folder.json("antenv.json").profiles)).toEqual(["default", "dev", "prod"]);
});

test("a personal stage still counts, and is not shared", () => {
  const folder = repository({ ...STAGED_PROJECT, ".gitignore": "local.properties\n" });
  const script =
    "echo stage=prod >local.properties; antenv init; antenv get host; rm local.properties; antenv get host";
  expect(folder.sh(script)).toBe("p\nd\n");
});

test("stage files that no build loads are listed, and make no profile", async () => {
  const folder = new Folder({ ...FILES, "build.xml": project(OWN) });
  expect((await folder.run("init")).stderr).toContain(
    "cannot tell how these are loaded: dev.properties, prod.properties",
  );
  expect(folder.json("antenv.json").profiles).toBeUndefined();
});

test.skipIf(process.platform === "win32").each([
  ["the second answer, on binary", "binary", "", "\x1b[B\r", "0 default,dev,prod"],
  ["the second answer, on node", "node", "", "\x1b[B\r", "0 default,dev,prod"],
  ["the first answer", "binary", "", "\r", "0 no profiles"],
  ["Ctrl-C", "binary", "", "\x03", "1 no file"],
  ["--yes", "binary", "--yes", "\x03", "0 no profiles"],
])("on a terminal: %s", async (_, runtime, flag, keys, expected) => {
  const folder = new Folder({ ...FILES, "build.xml": project(OWN) });
  let shown = "";
  const child = Bun.spawn([...RUNTIMES[runtime]("init"), ...(flag ? [flag] : [])], {
    cwd: folder.root,
    env: folder.env,
    terminal: {
      data(terminal, bytes) {
        const wasAsked = shown.includes("yes");
        shown += Buffer.from(bytes).toString();
        if (!wasAsked && shown.includes("yes")) terminal.write(keys);
      },
    },
  });
  const status = await child.exited;
  child.terminal?.close();
  const profiles = (): string => Object.keys(folder.json("antenv.json").profiles ?? {}).join() || "no profiles";
  expect(`${status} ${folder.has("antenv.json") ? profiles() : "no file"}`).toBe(expected);
});

test("a target with a deploying step is not chosen", async () => {
  const folder = new Folder({ "build.xml": project(`<target name="build">${OWN}<scp file="a" todir="b"/></target>`) });
  await folder.run("init");
  expect(folder.json("antenv.json").targets).toBeUndefined();
});

describe("a stage's profile gives what Ant gives", () => {
  const FILES = { "dev.properties": "db=devdb", "prod.properties": "db=proddb", "local.properties": "db=mine" };
  const LOAD = '<property file="${stage}.properties"/>';
  const calling = ({ depends = "", before = "", parameters = "" }) =>
    ["dev", "prod"]
      .map((stage) => {
        const call = `<antcall target="go"><param name="stage" value="${stage}"/>${parameters}</antcall>`;
        return `<target name="${stage}" depends="${depends}">${before}${call}</target>`;
      })
      .join("");
  async function initialized(body, words = "") {
    const folder = new Folder({ ...FILES, "build.xml": project(body) });
    return { folder, stderr: (await folder.run(`init ${words}`.trim())).stderr };
  }
  const db = async (folder, words) => (await folder.run(`get db ${words}`)).stdout;

  test("with what the caller depends on", async () => {
    const init = '<target name="init"><property file="local.properties"/></target>';
    const { folder } = await initialized(`${init}${calling({ depends: "init" })}<target name="go">${LOAD}</target>`);
    expect(await db(folder, "--profile prod")).toBe("mine\n");
  });

  test.each([
    ["a parameter with a reference", calling({ parameters: '<param name="db" value="${basedir}"/>' }), "db"],
    [
      "a value that is settled before the call",
      `<property name="stage" value="any"/><property name="out" value="dist/\${stage}"/>${calling({})}`,
      "out",
    ],
  ])("or is not made, for %s", async (_, body, name) => {
    const { folder, stderr } = await initialized(`${body}<target name="go">${LOAD}</target>`);
    expect(stderr).toContain(`no profile for the stage prod, as its <antcall> also decides ${name};`);
    expect(folder.json("antenv.json").profiles).toBeUndefined();
  });

  test("once the advice is followed, where the caller sets a property", async () => {
    const callers = calling({ before: '<property name="db" value="special"/>' });
    const { folder, stderr } = await initialized(`${callers}<target name="go">${LOAD}</target>`);
    expect(stderr).toContain("After --target dev, pass --target go -Dstage=dev.");
    const advised = await folder.run("get db --target dev --target go -Dstage=dev");
    expect([advised.stdout, advised.stderr]).toEqual(["special\n", ""]);
  });

  test("with the target that loads the file after the stage's own", async () => {
    const stages = ["dev", "prod"].map(
      (name) => `<target name="${name}"><property name="stage" value="${name}"/></target>`,
    );
    const { folder } = await initialized(`${stages.join("")}<target name="init">${LOAD}</target>`);
    expect(await db(folder, "--profile prod")).toBe("proddb\n");
  });

  test("and a stage that -D picks leaves no question about the others", async () => {
    expect((await initialized(LOAD, "-Dstage=prod")).stderr).not.toContain("cannot tell");
  });
});
