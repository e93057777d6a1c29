import { expect, test } from "bun:test";
import { cleanUpAfterEach, Folder, project, raw } from "../support/harness.ts";

cleanUpAfterEach();

const chain = () =>
  new Folder({
    "build.xml": project(
      '<property file="none.properties"/>\n<property file="build.properties"/>\n<property file="local.properties"/>\n<target name="init"><property name="late" value="1"/></target>',
    ),
    "build.properties": "db.host=localhost\ndb.url=pg://${db.host}/app\n",
    "local.properties": "\ndb.url=mine\n",
  });

test("explain says why an override is ignored", async () => {
  expect((await chain().run("explain db.url")).stdout).toBe(`db.url = pg://localhost/app
  set      build.properties:2:1  db.url=pg://\${db.host}/app   (from build.xml:3:1)
  ignored  local.properties:2:1  db.url=mine   (from build.xml:4:1)
  uses     build.properties:1:1  db.host = localhost
  The first write wins. To override it, set it before build.xml:3:1, or pass -Ddb.url=….
`);
});

test("explain --json is keyed by name", async () => {
  expect(JSON.parse((await chain().run("explain db.url --json -Ddb.host=h")).stdout)).toMatchObject({
    "db.url": {
      value: "pg://h/app",
      winner: { file: "build.properties", line: 2 },
      others: [{ outcome: "ignored", value: "mine" }],
      references: [{ name: "db.host", by: "-D" }],
    },
  });
});

test("with no name it shows the chain and every property", async () => {
  expect((await chain().run("explain")).stdout).toMatch(
    /none\.properties +missing[\s\S]*local\.properties +0 won, 1 lost[\s\S]*db\.host .*localhost\n.*db\.url .*ignored: local/,
  );
});

test("an unknown value names its step", async () => {
  const folder = new Folder({
    "build.xml": project(raw`<exec executable="git" outputproperty="sha"/>
<property name="v" value="#{sha}"/>`),
  });
  expect((await folder.run("explain v")).stdout).toMatch(
    /^v is unknown\n[\s\S]*because +build\.xml:2:1 .*<exec> would run git\n.*-Dsha=/,
  );
});

test.each([
  ["get db.ulr", 'Did you mean "db.url"?'],
  ["explain DB_URL", 'Did you mean "db.url"?'],
  ["get late", "--target init"],
])("%s suggests", async (line, hint) => {
  expect(await chain().run(line)).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining(hint) });
});

const secrets = (body = "", more = "") =>
  new Folder({
    "build.xml": project(
      raw`<property file="a.properties"/><property name="db.password"
      value="lost-s3cret"/><property name="api.token">nested-s3cret</property>
<macrodef name="m"><attribute name="v"/><sequential><loadresource property="upper"><string value="@{v}"/><filterchain><replacestring from="-" to="_"/></filterchain></loadresource></sequential></macrodef><m v="#{db.password}"/>`.concat(
        body,
      ),
    ),
    "a.properties": `db.password=old-s3cret\ndb.password=top-\\\n  s3cret \ndb.url=pg://me:\${db.password}@h/\${none}\nmirror=https://me:url-s3cret@h/\n${more}`,
  });

test.each([
  "explain",
  "explain --json",
  "explain db.password",
  "explain db.url",
  "explain upper",
  "explain api.token",
  "explain mirror",
  "check",
  "check --reporter json",
  "compile --verbose",
])("%s masks secrets and what is built from them", async (line) => {
  const { status, stdout, stderr } = await secrets().run(line);
  expect(status).toBe(0);
  expect(stdout + stderr).not.toContain("s3cret");
});

test.each([
  [raw`<fail message="bad #{db.url}"/>`, ""],
  [raw`<import file="#{db.password}.xml"/>`, ""],
  ['<property name="x.secret" value="a&s3cret"/>', ""],
  ['<property value="s3cret" nam="x" name="x.secret"/>', ""],
  ['<sql password="s3cret" x=/>', ""],
  ["", "x.secret=s3cret\\\n  s3cret\\uZ\n"],
  ["", "x.secret=s3cret${x\n"],
])("error %# masks them too", async (body, more) => {
  const { status, stderr } = await secrets(body, more).run("compile");
  expect([status, stderr.includes("********"), stderr.includes("s3cret")], stderr).toEqual([1, true, false]);
});

test("a key that only its prefix makes secret is masked, escapes and all", async () => {
  const folder = new Folder({
    "build.xml": project('<property file="a.properties" prefix="secret"/>'),
    "a.properties": "k=\\u0041-s3cret\n",
  });
  expect((await folder.run("explain secret.k")).stdout).toContain("a.properties:1:1  k=********");
});

test("get and --show-secrets give them as they are", async () => {
  expect((await secrets().run("get db.password")).stdout).toBe("top-s3cret \n");
  expect((await secrets().run("explain db.url --show-secrets")).stdout).toContain("pg://me:top-s3cret @h/");
});
