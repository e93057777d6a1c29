// What an output's name picks, and what it promises.
import { expect, test } from "bun:test";
import { parse } from "yaml";
import { cleanUpAfterEach, Folder } from "../support/harness.ts";
import { PROJECT, repository } from "../support/projects.ts";

cleanUpAfterEach();

test.each([
  ["c.yaml", '"port": "80"'],
  ["c.YML", '"port": "80"'],
  ["c.mts", "export default {"],
  [".envrc", "export PORT=80"],
  [".env.conf", "\nPORT=80"],
])("%s gets its format, with no warning", async (name, text) => {
  const folder = new Folder(PROJECT);
  expect((await folder.run(`compile --strict -o ${name}`)).status).toBe(0);
  expect(folder.read(name)).toContain(text);
});

test.each([
  "env.d.ts",
  "nginx.conf",
  "c.cts",
  "c.yaml --format env",
  ".env --format yaml",
  "c.json --format yaml",
  "c.toml --format json",
])("%s is warned about", async (words) => {
  expect((await new Folder(PROJECT).run(`compile -o ${words}`)).stderr).toContain("warning[format-mismatch]");
});

test("a named format settles what an ambiguous name is for", async () => {
  expect((await new Folder(PROJECT).run("compile --strict -o app.conf --format env")).status).toBe(0);
});

test("yaml keeps keys and values strings, and is a map even when empty", async () => {
  const folder = new Folder({ "a.properties": "no=no\n1.10=1.10\n<<=~\n", "none.properties": "" });
  await folder.run("compile -f a.properties -o c.yaml");
  expect([...parse(folder.read("c.yaml"), { version: "1.1", mapAsMap: true })]).toEqual([
    ["1.10", "1.10"],
    ["<<", "~"],
    ["no", "no"],
  ]);
  await folder.run("compile -f none.properties -o c.yaml");
  expect(parse(folder.read("c.yaml"))).toEqual({});
});

test.each([
  "-o c.yaml",
  "-o values.ts",
  "-o c.yml --format env",
  "-o s.txt --format yaml",
  "-o s.sh --format export",
  "-o s.inc --format make",
  "-o - | iconv -t UTF-16 >prod.env",
])("the hook knows the snapshot from compile %s by its header", async (words) => {
  const folder = repository();
  folder.write({ "local.properties": "db.password=Zq11\n" });
  folder.sh(`antenv compile -q ${words}; git add -A`);
  expect(await folder.run("check --staged")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("exposed-secret"),
  });
});
