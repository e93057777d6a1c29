// Two settings files in one folder are two builds, and every option of the tables reaches every front end.

import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { BUILD_OPTIONS, OUTPUT_OPTIONS, PERSONAL_OPTIONS } from "../../src/config/options.ts";
import { cleanUpAfterEach, Folder, project, ROOT } from "../support/harness.ts";
import { config, LOOP, PROJECT, repository } from "../support/projects.ts";

cleanUpAfterEach();

const settingsFor = (name) => JSON.stringify({ sources: [`${name}.properties`], outputs: [{ path: `${name}.env` }] });
const TWO = {
  "one.properties": "u=1\n",
  "two.properties": "u=1\n",
  "one.json": settingsFor("one"),
  "two.json": settingsFor("two"),
};
const BOTH = "--config one.json --config two.json";

test("watch serves each settings file", async () => {
  const folder = new Folder(TWO);
  await folder.watch(BOTH);
  expect([folder.has("one.env"), folder.has("two.env")]).toEqual([true, true]);
});

test.each(["one", "two"])("diff and the hook see a change under %s.json", async (name) => {
  const folder = repository(TWO);
  folder.write({ [`${name}.properties`]: "u=2\n" });
  expect((await folder.run(`diff ${BOTH}`)).stdout).toBe(`${name}.json:\n~ u = 1 -> 2\n`);
  folder.write({ [`${name}.properties`]: LOOP });
  folder.sh("git add -A");
  expect((await folder.run(`check --staged ${BOTH}`)).status).toBe(1);
  expect((await folder.run(`check --staged --all-projects ${BOTH}`)).status).toBe(1);
});

test.each([
  ["--profile prod", "--profile none"],
  ["--module m", "--module none"],
])("%s need be in only one of the settings files", async (known, unknown) => {
  const folder = new Folder({
    ...TWO,
    "m/build.xml": project('<property name="u" value="1"/>'),
    "one.json": JSON.stringify({ sources: ["one.properties"], profiles: { dev: {} }, outputs: [{ path: "one.env" }] }),
    "two.json": JSON.stringify({ modules: ["m"], profiles: { prod: {} } }),
  });
  expect((await folder.run(`compile ${BOTH} ${unknown}`)).status).toBe(2);
  expect((await folder.run(`compile ${BOTH} ${known}`)).status).toBe(0);
  expect([folder.has("one.env"), folder.has("m/.env")]).toEqual([false, true]);
});

test("diff of two profiles leaves out, and names, a settings file that has only one", async () => {
  const folder = new Folder({
    ...TWO,
    "one.json": JSON.stringify({ sources: ["one.properties"], profiles: { dev: {}, test: {} } }),
    "two.json": JSON.stringify({ sources: ["two.properties"], profiles: { dev: {}, prod: { defines: { n: 1 } } } }),
  });
  const { stdout, stderr } = await folder.run(`diff ${BOTH} --profile dev --profile prod --json`);
  expect(JSON.parse(stdout)).toMatchObject({ config: "two.json", added: { n: "1" } });
  expect(stderr).toMatch(/not compared.*one\.json/);
  expect((await folder.run(`diff ${BOTH} --profile test --profile prod`)).status).toBe(2);
});

test("init saves every option that it is given", async () => {
  const texts = { sources: "build.xml", targets: "t", encoding: "utf-8", format: "json", mode: "0644", escape: "xml" };
  const wordsFor = ([key, { flag, schema }]) => {
    if (schema.type === "boolean") return [`--${flag}`];
    return [`--${flag}`, texts[key] ?? (schema.type === "object" ? "a=b" : "x")];
  };
  const folder = new Folder({ "build.xml": project('<target name="t"/>') });
  // An output has a template or comes from the build, never both.
  const { from: _, ...outputOptions } = OUTPUT_OPTIONS;
  await folder.run(["init", ...Object.entries({ ...BUILD_OPTIONS, ...outputOptions }).flatMap(wordsFor)]);
  const saved = folder.json("antenv.json");
  expect(Object.keys(saved)).toEqual(expect.arrayContaining(Object.keys(BUILD_OPTIONS)));
  expect(Object.keys(saved.outputs[0])).toEqual(expect.arrayContaining(Object.keys(outputOptions)));
});

test("a preset does not hide that a value holds the checkout's path", async () => {
  const folder = repository({
    "p.xml": '<r><out location="build/out"/><plain value="1"/></r>',
    "build.xml": project(
      '<presetdef name="settings"><xmlproperty semanticAttributes="true"/></presetdef><settings file="p.xml"/>',
    ),
  });
  expect((await folder.compile(["--portable"])).values).toEqual({ "r.plain": "1" });
});

test("at its start, the daemon does not take a typed value for a changed one", async () => {
  const folder = new Folder({
    ...PROJECT,
    "app.properties": "debug=yes\nport=80\n",
    ...config({ require: { debug: { type: "boolean" } }, outputs: [{ path: "settings.ts" }] }),
  });
  await folder.run("compile");
  folder.write({ "app.properties": "debug=yes\nport=81\n" });
  await folder.watch(["--on-change", 'echo "$ANTENV_CHANGED." >changed']);
  await folder.holds("changed", ".");
  expect(folder.read("changed")).toBe("port.\n");
});

test("no two options share a flag, and the manual names each key", () => {
  const flags = Object.values({ ...BUILD_OPTIONS, ...PERSONAL_OPTIONS, ...OUTPUT_OPTIONS }).map(({ flag }) => flag);
  expect(flags).toEqual([...new Set(flags)]);
  for (const name of ["config.md", "library.md"]) {
    const page = readFileSync(join(ROOT, "docs", name), "utf8");
    const keys = Object.keys({ ...BUILD_OPTIONS, ...OUTPUT_OPTIONS });
    expect([name, keys.filter((key) => !page.includes(`\`${key}\``))]).toEqual([name, []]);
  }
});
