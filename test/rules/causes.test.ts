import { expect, test } from "bun:test";
import { cleanUpAfterEach, Folder, project, raw } from "../support/harness.ts";
import { PROJECT, STAGED_PROJECT } from "../support/projects.ts";

cleanUpAfterEach();

const build = (body, files = {}) => ({ "build.xml": project(body), ...files });
const WITH_PASSWORD = { ...PROJECT, "app.properties": "port=80\ndb.password=x1y2z3\n" };
const NEEDS_KIT = build(
  raw`<property environment="env"/><property name="v" value="1"/><import file="#{env.KIT_HOME}/kit.xml"/>`,
);

test.each([
  [
    "a target that was not asked for",
    build('<property name="a" value="1"/><target name="init"><property file="f"/></target>', { f: "db.port=1" }),
    "antenv get db.port",
    /--target init/,
  ],
  [
    "a missing file with a sample beside it",
    build(raw`<property file="build.properties"/><property name="drop" value="#{home}/apps"/>`, {
      "build.properties.sample": "home=/opt",
    }),
    "antenv check",
    /build\.properties\.sample/,
  ],
  ["an unset variable in an import", NEEDS_KIT, "antenv compile", /KIT_HOME is not set/],
  ["a mistyped stage", STAGED_PROJECT, "antenv compile -Dstage=prdo", /"prdo".*prod\.properties/],
  [
    "a variable given for a property",
    WITH_PASSWORD,
    "antenv compile --exclude DB_PASSWORD",
    /DB_PASSWORD.*db\.password/,
  ],
  ["an --include that matches nothing", PROJECT, "antenv compile --include 'prot.*'", /unmatched-pattern.*prot/],
  ["a --rename that matches nothing", PROJECT, "antenv compile --rename prot=P", /unmatched-pattern.*prot/],
  ["JSON in .env", PROJECT, "antenv compile --format json", /format-mismatch.*-o -/],
  ["dotenv text in YAML", PROJECT, "antenv compile -o a.yaml --format env", /format-mismatch.*--format yaml/],
  ["a flag that the format ignores", PROJECT, "antenv compile -o a.json --prefix X_", /--prefix does nothing/],
  ["a -D in ANT_OPTS", PROJECT, "ANT_OPTS=-Dport=1 antenv compile", /ANT_OPTS defines "port"/],
  ["a $1 that Next would eat", { ...PROJECT, "app.properties": "to=/new/$1" }, "antenv compile", /expanding-reader/],
  ["a secret under a public prefix", WITH_PASSWORD, "antenv compile --prefix VITE_", /public-secret/],
  [
    "an antenv.json in a legacy encoding",
    { ...PROJECT, "antenv.json": Buffer.from('{"defines": {"city": "K\xf6ln"}}', "latin1") },
    "antenv compile",
    /UTF-8/,
  ],
])("%s is named", async (_, files, command, message) => {
  expect((await new Folder(files).shell(command)).stderr).toMatch(message);
});

test("--ignore-missing gives the values that do not need the missing import", () => {
  expect(new Folder(NEEDS_KIT).sh("antenv get v --ignore-missing")).toBe("1\n");
});

test.each([
  [
    "a third-party task used three times",
    '<taskdef name="pack" classname="x.Pack"/><pack><fileset dir="."><include name="*.js"/></fileset></pack><pack/><pack/>',
  ],
  ["an unresolved reference in an env output", raw`<property name="a" value="#{unset}"/>`],
])("%s gets one warning", async (_, body) => {
  const { stderr } = await new Folder(build(body)).run("compile --verbose");
  expect(stderr.match(/^warning/gm)).toHaveLength(1);
});

test("compile does not send the user to check for what only it shows", async () => {
  const folder = new Folder(build('<property name="rev" value="$Revision$"/>'));
  expect((await folder.run("compile")).stderr).not.toContain("antenv check");
  expect((await folder.run("compile --verbose")).stderr).toContain('"rev"');
});

test("an error in a file is not followed by warnings about the names that it would have set", async () => {
  const body = raw`<property file="f"/><property name="a" value="#{dir}"/><property name="b" value="#{typo}"/>`;
  const { stdout } = await new Folder(build(body, { f: "dir=1\nx=${x}\n" })).run("check --reporter json");
  expect(JSON.parse(stdout)).toMatchObject([
    { rule: "circular-reference" },
    { rule: "unresolved-reference", property: "b" },
  ]);
});

test("a secret that is an everyday word does not garble a remedy", async () => {
  const body = raw`<property file="none"/><property name="secret.store" value="file"/><property name="a" value="#{typo}"/>`;
  expect((await new Folder(build(body)).run("check")).stderr).toContain("set it in a file that");
});
