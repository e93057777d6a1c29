import { describe, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { CONFIG_SCHEMA } from "../../src/config/schema.ts";
import { cleanUpAfterEach, Folder, project, ROOT } from "../support/harness.ts";

cleanUpAfterEach();

const configured = (config, properties = "a=1\n") =>
  new Folder({
    "antenv.json": typeof config === "string" ? config : JSON.stringify(config),
    "build.xml": project('<property file="a.properties"/>'),
    "a.properties": properties,
  });

test("paths are relative to the file, each output has its own selection, and flags win", async () => {
  const folder = new Folder({
    "app/antenv.json":
      '{"sources": ["ant/b.xml"], "targets": ["t"], "defines": {"ui.v": 1.10, "db.x": "config"}, "outputs": [{"path": "web/.env", "format": "expand", "prefix": "VITE_", "include": ["ui.*"], "rename": {"ui.v": "VERSION"}}, {"path": "db.json", "exclude": ["ui.*"]}]}',
    "app/ant/b.xml": project('<target name="t"><property name="ui.word" value="pa$word"/></target>'),
  });
  expect((await folder.run("compile --config app/antenv.json -Ddb.x=flag")).status).toBe(0);
  expect(folder.read("app/web/.env")).toEndWith("\nVERSION=1.10\nVITE_UI_WORD='pa\\$word'\n");
  expect(folder.json("app/db.json")).toEqual({ "db.x": "flag" });
  expect((await folder.run("get db.x", { cwd: "app" })).stdout).toBe("config\n");
});

test.each([
  ['{\n  "ouputs": []\n}', /antenv\.json:2:3.*\n.*Did you mean "outputs"/],
  ['{"outputs": [{"path": "x", "format": "jsn"}]}', /Did you mean "json"/],
  ['{"outputs": [{}]}', /needs the key "path"/],
  ['{"sources": "build.xml"}', /as a list/],
  ['{"rules": {"duplicate-keys": "off"}}', /Did you mean "duplicate-key"/],
  ['{"require": {"a": {"pattern": "("}}}', /not a valid regular expression/],
  ['{"allowExec": ["sh"]}', /cannot grant/],
  ['{"strict": true,,}', /a key in double quotes/],
  ["{ /* why\n}", /never closed/],
  ['{"sources": ["a\\q"]}', /backslash/],
  ["", /empty/],
])("%s is refused", async (text, pattern) => {
  expect(await configured(text).run("compile")).toMatchObject({ status: 1, stderr: expect.stringMatching(pattern) });
});

test("a file in the repository cannot write outside it, or grant a reserved variable", async () => {
  const outside = new Folder();
  for (const path of ["../escaped", ".git/hooks/pre-commit", "link/x", outside.path("x")]) {
    const folder = configured({ outputs: [{ path }] }).commit();
    folder.sh(`ln -s '${outside.root}' link`);
    expect(await folder.run("compile --force")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("may not send it"),
    });
    expect(folder.has(path)).toBe(false);
  }
  const folder = configured({ outputs: [{ path: ".env", rename: { a: "NODE_OPTIONS" } }] });
  expect((await folder.run("compile")).stderr).toContain("reserved-name");
  expect(folder.read(".env")).not.toContain("NODE_OPTIONS");
});

test.each([
  [{ type: "integer" }, "-12", "1.5"],
  [{ type: "boolean" }, "Yes", "1"],
  [{ type: "port" }, "65535", "65536"],
  [{ type: "url" }, "jdbc:postgresql://h:1/db", "localhost:80"],
  [{ type: "url" }, "https://example.com/a?b", "http://"],
  [{ values: ["dev", 2] }, "2", "prod"],
  [{ pattern: "v\\d|x" }, "v1", "v12"],
  [true, "", "${unset}"],
])("require %j takes %j and refuses %j", async (rule, good, bad) => {
  expect((await configured({ require: { a: rule } }, `a=${good}`).compile()).status).toBe(0);
  expect(await configured({ require: { a: rule } }, `a=${bad}`).compile()).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/error\[require\].*\n.*a\.properties:1:1/),
  });
});

test("require takes an escaped reference to a name that was only tested", async () => {
  const folder = configured({ require: ["a"] });
  folder.write({
    "build.xml": project('<condition property="a" value="$${x}"><not><isset property="x"/></not></condition>'),
  });
  expect((await folder.compile()).values).toEqual({ a: "${x}" });
});

test("rules set each warning's severity", async () => {
  const statusOf = async (level) => {
    const { status, stderr } = await configured({ rules: { "unresolved-reference": level } }, "a=${x}").run("check");
    return [status, stderr.includes("unresolved-reference")];
  };
  expect([await statusOf("off"), await statusOf("warn"), await statusOf("error")]).toEqual([
    [0, false],
    [0, true],
    [1, true],
  ]);
});

test("the published schema is the one that is enforced (npm run schema writes it)", () => {
  expect(JSON.parse(readFileSync(join(ROOT, "docs", "antenv.schema.json"), "utf8"))).toMatchObject(
    JSON.parse(JSON.stringify(CONFIG_SCHEMA, (key, value) => (key === "remedy" ? undefined : value))),
  );
});

describe("init", () => {
  test("finds the target and the reader, and keeps clear of a hand-written .env", async () => {
    const folder = new Folder({
      "build.xml": project('<target name="init"><property name="a" value="1"/></target>'),
      "package.json": '{"devDependencies": {"vite": "7"}}',
      ".env": "MINE=1\n",
    });
    expect((await folder.run("init")).status).toBe(0);
    expect(folder.json("antenv.json")).toEqual({
      sources: ["build.xml"],
      targets: ["init"],
      outputs: [{ path: ".env.ant", format: "expand" }],
    });
    await folder.run("compile");
    expect(folder.read(".env.ant")).toEndWith("A=1\n");
    expect(await folder.run("init")).toMatchObject({ status: 1, stderr: expect.stringContaining("already exists") });
  });

  test("orders bare property files from personal to default", async () => {
    const folder = new Folder({
      "app.properties": "",
      "defaults.properties": "",
      "local.properties": "",
      "pom.xml": "<project><target x/></project>",
    });
    await folder.run("init");
    expect(folder.json("antenv.json").sources).toEqual(["local.properties", "app.properties", "defaults.properties"]);
    expect((await new Folder().run("init")).status).toBe(1);
  });
});
