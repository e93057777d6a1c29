import { describe, expect, test } from "bun:test";
import { cleanUpAfterEach, Folder, project, raw } from "../support/harness.ts";

cleanUpAfterEach();

const LOAD = '<property file="a.properties"/>';
const set = (value, more = "") => `<property name="a" value="${value}" ${more}/>`;

async function findings(folder, words = []) {
  const { stdout } = await folder.run(["check", "--reporter", "json", ...words]);
  return JSON.parse(stdout).map(({ rule, file, line }) => `${rule} ${file}:${line}`);
}

test("one run reports every problem, and each fault once", async () => {
  const folder = new Folder({
    "build.xml": project(raw`<property name="x"/>
<loadfile property="v" srcfile="none"/><property name="w" value="#{v}"/>
<import file="none.xml"/>
<fail message="stop"/>
<property file="a.properties"/>`),
    "a.properties": "a=C:\\users\nb=1\nb=2\nc=${d}\n",
  });
  expect(await findings(folder)).toEqual([
    "invalid-build build.xml:2",
    "missing-source build.xml:3",
    "missing-source build.xml:4",
    "fail build.xml:5",
    "syntax a.properties:1",
    "duplicate-key a.properties:2",
  ]);
  expect((await folder.run("check")).status).toBe(1);
  expect(folder.has(".env")).toBe(false);
});

test("a finding has a place, an excerpt, the second place and a remedy", async () => {
  const folder = new Folder({
    "build.xml": project(raw`<property name="url" value="pg://#{host}"/>
<property name="host" value="h"/>`),
  });
  expect(await folder.run("check changed.txt -- other.xml")).toMatchObject({
    status: 0,
    stderr: `warning[late-definition]: "host" is used before it is set, so "url" keeps the text \${host}
  build.xml:2:34   <property name="url" value="pg://\${host}"/>
  build.xml:3:1    "host" is set here
  Move the definition above its first use.

antenv check: 0 errors, 1 warning
`,
  });
  expect((await folder.run("check --strict")).status).toBe(1);
});

test("GitHub annotations are escaped, and name files from the repository's root", async () => {
  const folder = new Folder({ "sub/a,b:c.properties": "a=${100%\\n::error::x}\n" }).commit();
  const { stdout } = await folder.run("check -f a,b:c.properties --reporter github", { cwd: "sub" });
  expect(stdout).toMatch(
    /^::warning file=sub\/a%2Cb%3Ac\.properties,line=1,col=1,title=antenv unresolved-reference::"100%25%0A::error::x" is not set[^\n]*\n$/,
  );
});

test("a slip in a task's or an attribute's name is an error", async () => {
  const folder = new Folder({
    "build.xml": project('<proprety name="a" value="1"/>\n<dirname property="b" fiel="x"/>'),
  });
  expect(await findings(folder)).toEqual(["invalid-build build.xml:2", "invalid-build build.xml:3"]);
});

test("a fault among the targets is an error, though none is evaluated", async () => {
  expect(
    await findings(new Folder({ "build.xml": project('<target name="a"/>\n<target name="b" depends="c"/>') })),
  ).toEqual(["invalid-build build.xml:3"]);
});

describe("idioms are not findings", () => {
  test.each([
    ["a default behind an override file", LOAD + set("2"), "a=1\n"],
    ["a default behind a condition", `<condition property="a" value="1"><and/></condition>${set("2")}`, ""],
    ["a restated basedir", LOAD, "basedir=./\n"],
    ["a temporary name beside a file", '<tempfile destdir="."/><property file="a.properties"/>', ""],
    ["a default behind the environment", '<property environment="env"/><property name="env.TZ" value="x"/>', ""],
    ["a value set before an import's default", `${set("1")}<import file="common.xml"/>`, ""],
    ["a default in a macro", `${set("1")}<macrodef name="m"><sequential>${set("2")}</sequential></macrodef><m/>`, ""],
    ["an optional file", raw`<property file="#{config}.properties"/>`, ""],
    ["a test of an unset name", raw`<condition property="a"><istrue value="#{flag}"/></condition>`, ""],
    [
      "escaped text",
      LOAD,
      'a=$${x}\nb=C:\\\\dir\\\\new\nc=one\\ntwo\\:\\u00e9\nd=#fff\ne=issue #12\nf=kept\\ \ng=x,\\\n  y\nh="a" or "b"\ni=http://h/#top\nj= \n',
    ],
  ])("%s", async (_, body, text) => {
    const folder = new Folder({
      "build.xml": project(body),
      "a.properties": text,
      "common.xml": project(set("2"), ""),
    });
    expect(await findings(folder)).toEqual([]);
  });
});

test.each([
  ["behind a built-in", '<property name="user.name" value="someone else"/>', [], "build.xml:2"],
  ["even while -D wins", `${set("1")}\n${set("2")}`, ["-Da=3"], "build.xml:3"],
  ["a personal file behind a committed one", `${LOAD}<property file="local.properties"/>`, [], "local.properties:1"],
])("a dead write: %s", async (_, body, words, place) => {
  const folder = new Folder({
    "build.xml": project(body),
    "a.properties": "a=1\n",
    "local.properties": "a=2\n",
    ".gitignore": "local.properties",
  }).commit();
  expect(await findings(folder, words)).toEqual([`dead-write ${place}`]);
});

test("a tracked snapshot from another checkout is stale only where a value really differs", async () => {
  const body = (folder) =>
    project(
      raw`<property name="out" location="FOLDER"/><property name="cp" value="#{basedir}/a:#{basedir}/b"/><property name="m2" value="#{user.home}/.m2"/><tstamp/>`.replace(
        "FOLDER",
        folder,
      ),
    );
  const origin = new Folder({ "build.xml": body("sub/build") });
  await origin.run("compile");
  const home = (await origin.run("get user.home")).stdout.trim();
  const clone = new Folder({
    "build.xml": body("sub/build"),
    ".env": origin
      .read(".env")
      .replace(`${home}/.m2`, "'/Users/a b/.m2'")
      .replace(/TSTAMP=.*/, "TSTAMP=x"),
  }).commit();
  expect(await findings(clone)).toEqual([]);
  clone.write({ "build.xml": body("build") });
  expect(await findings(clone)).toEqual(["stale-snapshot .env:5"]);
});

describe("diff", () => {
  const repository = () =>
    new Folder({
      "build.xml": project(
        `<property file="local.properties"/>${LOAD}<tstamp><format property="t" pattern="SSS"/></tstamp><input addproperty="asked"/>`,
      ),
      "a.properties": "host=a\nurl=//${host}\ngone=1\ndb.password=old-s3cret\ndsn=${db.password}\n",
      "local.properties": "mine=1\n",
      ".gitignore": "local.properties\n",
    }).commit();
  const CHANGED = { "a.properties": "host=b\nurl=//${host}\nnew=1\ndb.password=new-s3cret\ndsn=${db.password}\n" };

  test("shows what changed, also through a reference, with secrets masked", async () => {
    const folder = repository();
    expect(await folder.run("diff")).toMatchObject({ status: 0, stdout: "" });
    folder.write(CHANGED);
    expect((await folder.run("diff")).stdout).toBe(`~ db.password = ******** -> ********
~ dsn = ******** -> ********   (through db.password)
- gone = 1
~ host = a -> b
+ new = 1
~ url = //a -> //b   (through host)
`);
  });

  test("takes a revision and gives JSON", async () => {
    const folder = repository();
    folder.write(CHANGED);
    folder.commit();
    expect(JSON.parse((await folder.run("diff HEAD~1 --json --exclude d*")).stdout)).toEqual({
      added: { new: "1" },
      removed: { gone: "1" },
      changed: { host: { from: "a", to: "b", through: [] }, url: { from: "//a", to: "//b", through: ["host"] } },
    });
    expect(await folder.run("diff nowhere")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("no revision"),
    });
    expect(await new Folder().run("diff")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("git repository"),
    });
  });
});
