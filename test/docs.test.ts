import { describe, expect, test } from "bun:test";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { COMMANDS } from "../src/cli/commands.ts";
import { limitFor } from "../src/diagnostics/limits.ts";
import { ERROR_RULES, WARNING_RULES } from "../src/diagnostics/rules.ts";
import { cleanUpAfterEach, Folder, NODE, project, ROOT, serve } from "./support/harness.ts";

import { expectGuarded } from "./support/projects.ts";

cleanUpAfterEach();

const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const page = (name) => readFileSync(join(ROOT, name), "utf8");
const blocksIn = (text) =>
  Object.fromEntries(
    [...text.matchAll(/```(\w+)\n([\s\S]*?)```/g)].reverse().map(([, language, body]) => [language, body]),
  );

function example(files = {}) {
  const folder = new Folder(files);
  for (const name of ["build.xml", "build.properties", "dev.properties", "prod.properties"])
    cpSync(join(ROOT, "docs", "example", name), folder.path(name));
  return folder;
}

describe("each rule's examples", () => {
  const sections = page("docs/rules.md")
    .split(/^### /m)
    .slice(1)
    .map((text) => [/`(.*?)`/.exec(text)[1], ...text.split(/^(?:Bad|Good):$/m).slice(1)]);

  /** The shell runs an example's commands. Of antenv's it only spells out the words, so that they can run in process. */
  async function messagesOf(command, folder) {
    if (!command.startsWith("antenv ")) return folder.sh(command);
    const [, ...words] = folder.sh(`printf '%s\\n' ${command}`).trimEnd().split("\n");
    return (await folder.run(words)).stderr;
  }

  async function rulesFoundIn(text) {
    const { xml = '<property file="build.properties"/>', properties = "", json, sh = "antenv check" } = blocksIn(text);
    const folder = new Folder({
      "build.xml": project(xml),
      "build.properties": properties,
      ...(json && { "antenv.json": json }),
    });
    const { host } = await serve((request, response) => response.end(request.url === "/empty" ? "" : "a=1"));
    folder.env.SERVER = `http://${host}`;
    let stderr = "";
    for (const command of sh.trim().split(/\n| && /)) stderr += await messagesOf(command, folder);
    return [...new Set([...stderr.matchAll(/^(?:error|warning)\[(.*?)\]/gm)].map(([, rule]) => rule))];
  }

  test("cover every rule", () => {
    expect(sections.map(([rule]) => rule)).toEqual([...ERROR_RULES, ...WARNING_RULES]);
  });

  test.each(sections)("%s", async (rule, bad, good) => {
    expect([await rulesFoundIn(bad), await rulesFoundIn(good)]).toEqual([[rule], []]);
  });
});

test("the example gives what the README and the command page show", async () => {
  const folder = example();
  expect((await folder.run("compile -o -")).stdout.split("\n")).toEqual(
    expect.arrayContaining(blocksIn(page("README.md")).text.split("\n")),
  );
  expect((await folder.run("explain db.port")).stdout).toBe(blocksIn(page("docs/commands.md")).text);
});

test("the README's inputs are the example's", () => {
  const { xml, properties } = blocksIn(page("README.md"));
  const shown = `${xml}${properties}`.split("\n").filter((line) => /^(<property|\w)/.test(line));
  const files = example().sh("cat *");
  expect([shown.length, shown.filter((line) => !files.includes(line))]).toEqual([8, []]);
});

test("the walk-through ends in a Vite bundle with the stage's values, and a guarded repository", async () => {
  const folder = example().commit();
  folder.env.PATH += `:${join(ROOT, "node_modules", ".bin")}`;
  let printed = "";
  for (const [, language, body] of page("docs/walkthrough.md").matchAll(/```(\w+)\n([\s\S]*?)```/g)) {
    if (language === "sh") printed = folder.sh(body);
    else if (language === "json") folder.write({ "antenv.json": body });
    else expect(printed).toContain(body);
  }
  const bundle = folder.sh("cat web/dist/assets/*.js");
  expect([bundle.includes("Corner Shop on prod"), bundle.includes("example.com")]).toEqual([true, false]);
  await expectGuarded(folder, "prod.properties");
});

test("the antenv.json example compiles", async () => {
  const folder = example({ "antenv.json": blocksIn(page("docs/config.md")).json });
  expect((await folder.run("compile --strict")).status).toBe(0);
  expect(folder.read("server.env")).toContain("DATABASE_URL=jdbc:postgresql://db.example.com:5432/shop");
});

test("the library example runs", () => {
  const folder = example({ "config.mjs": blocksIn(page("docs/library.md")).js });
  const printed = folder.sh(
    `mkdir node_modules; ln -s '${ROOT}' node_modules/antenv; '${NODE}' -e 'import("./config.mjs").then((c) => console.log(c.default.define.__SETTINGS__))'`,
  );
  expect(JSON.parse(printed)).toEqual({ VITE_APP_NAME: "Corner Shop", VITE_APP_VERSION: "2.4.0" });
});

test("the limits are the enforced ones", () => {
  const rows = [...page("docs/limits.md").matchAll(/^\| ([\w ]+?) +\| ([\d,]+)( MiB)?/gm)];
  expect(rows.length).toBeGreaterThan(10);
  for (const [, name, figure, isMib] of rows)
    expect([name, limitFor(name)]).toEqual([name, Number(figure.replaceAll(",", "")) * (isMib ? 2 ** 20 : 1)]);
});

test("every flag is documented", () => {
  const documented = new Set(PAGES.flatMap((name) => page(name).match(/(?<![\w-])--\w[\w-]*/g) ?? []));
  const flags = [...COMMANDS.values()].flatMap(({ options }) =>
    Object.keys(options).filter((name) => options[name].type !== "positional" && name !== "help"),
  );
  expect(flags.filter((name) => !documented.has(`--${name}`))).toEqual([]);
});

test("every link leads somewhere", () => {
  const links = PAGES.flatMap((name) =>
    [...page(name).matchAll(/\]\((?!http)([^)#]+)/g)].map(([, path]) => join(ROOT, dirname(name), path)),
  );
  expect(links.filter((path) => !existsSync(path))).toEqual([]);
});
