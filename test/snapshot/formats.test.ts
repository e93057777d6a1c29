import { describe, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { FORMATS } from "../../src/snapshot/formats/table.ts";
import { formatValues } from "../../src/snapshot/text.ts";
import { cleanUpAfterEach, Folder, NODE, ROOT } from "../support/harness.ts";
import { READERS } from "./readers.ts";

cleanUpAfterEach();

const PEM = "-----BEGIN KEY-----\nMIIB+/x==\n-----END KEY-----\n";
const PIECES = [
  ..."'\"`$#\\\n\r\t =;&!{}()~%n",
  "\\n",
  "\\r",
  "${",
  "${HOME}",
  "$HOME",
  "$(touch ran)",
  "`touch ran`",
  "a",
  "b c",
  "é",
  "中",
  "😀",
  "\u00a0",
  "\u2028",
  "\x85",
  "\x1b",
  "\nK0=spilt",
  "export ",
  "ANTENV_EOF",
  ":-",
  PEM,
];
const awkward = fc.array(fc.constantFrom(...PIECES), { maxLength: 5 }).map((pieces) => pieces.join(""));
const VALUES = [
  "plain",
  "",
  "pa$word",
  "encrypted:abc",
  "it's",
  "C:\\dir\\",
  PEM,
  "nul\0",
  "lone\ud800",
  "\ufeffmark",
  "non\uffffcharacter",
  "/new/$1",
  "=ls",
  "x:=y",
  ...fc.sample(awkward, { seed: 1, numRuns: 2500 }),
];

const unicode = (text) => text.replace(/[^\w]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** Doubled dollars come out single, as no entry refers to another. */
function folderWithValues() {
  return new Folder({
    "a.properties": VALUES.map((value, index) => `K${index}=${unicode(value.replaceAll("$", "$$$$"))}\n`).join(""),
  });
}

const LEAST_CARRIED = { env: 0.7, expand: 0.8, docker: 0.7, make: 0.7 };

describe("every value arrives exactly, or is absent and was warned about", () => {
  for (const [format, reader, command, isInstalled = true] of READERS) {
    test.if(isInstalled)(`${format} through ${reader}`, async () => {
      const folder = folderWithValues();
      const { status, stderr } = await folder.run(`compile -f a.properties -o out --format ${format} --verbose`);
      expect(status).toBe(0);
      const warned = new Set([...stderr.matchAll(/uncarried-value\]: "(K\d+)"/g)].map(([, key]) => key));
      const read = await folder.spawn(command).ended;
      expect(read.status, read.stderr).toBe(0);
      const arrived = JSON.parse(read.stdout);
      const wrong = VALUES.map((value, index) => ({ value, got: arrived[`K${index}`], key: `K${index}` })).filter(
        ({ value, got, key }) => got !== (warned.has(key) ? undefined : value),
      );
      expect(wrong.slice(0, 8)).toEqual([]);
      expect(1 - warned.size / VALUES.length).toBeGreaterThan(LEAST_CARRIED[format] ?? 0.99);
      expect(folder.has("ran")).toBe(false);
    });
  }
});

test.each(Object.keys(FORMATS))("%s reads back what it wrote", (name) => {
  const format = FORMATS[name];
  const carried = VALUES.map((value, index) => [`K${index}`, value]).filter(
    ([key, value]) => format.entry(key, value) !== undefined,
  );

  expect([...format.read(formatValues(format, new Map(carried)))].sort()).toEqual(carried.sort());
});

test("the typescript format is typed as require says", () => {
  const types = { "db.port": { type: "port" }, debug: { type: "boolean" }, stage: { values: ["dev", "prod"] } };
  const folder = new Folder({
    "a.properties": "db.port=5432\ndebug=yes\nstage=dev\n__proto__=x\n",
    "antenv.json": JSON.stringify({ sources: ["a.properties"], require: types }),
    "main.ts": `import settings from "./settings";
      const typed: { "db.port": number; debug: boolean; stage: "dev" | "prod" } = settings;
      // @ts-expect-error
      const isTest = settings.stage === "test";
      console.log(JSON.stringify([typed, settings.stage === "prod"]));`,
  });
  const tsc = `'${NODE}' '${ROOT}/node_modules/typescript/bin/tsc' --strict --module commonjs --target es2022 main.ts`;
  expect(folder.sh(`antenv compile -o settings.ts; ${tsc}; '${NODE}' main.js`)).toBe(
    '[{"__proto__":"x","db.port":5432,"debug":true,"stage":"dev"},false]\n',
  );
});

test("--strip-prefix comes before --prefix, in every format", async () => {
  const folder = new Folder({ "a.properties": "prod.db.url=u\n" });
  const flags = "compile -f a.properties --strip-prefix prod. -o -";
  expect((await folder.run(`${flags} --prefix X_`)).stdout).toContain("\nX_DB_URL=u\n");
  expect(JSON.parse((await folder.run(`${flags} --format json`)).stdout)).toEqual({ "db.url": "u" });
});

// Compose v2 and GitHub Actions are not run; the spellings come from their source or docs.
test.each([
  ["docker", 'a "b" $c #', 'K=a "b" $c #'],
  ["docker", "a\nb", undefined],
  ["docker", "x".repeat(65_534), undefined],
  ["compose", 'a"\\$\n\r', 'K="a\\"\\\\\\$\\n\\r"'],
  ["github", "a 'b'", "K=a 'b'"],
  ["github", "a\nANTENV_EOF\nb", "K<<ANTENV_EOF_\na\nANTENV_EOF\nb\nANTENV_EOF_"],
])("%s spelling %#", (name, value, entry) => {
  expect(FORMATS[name].entry("K", value)).toBe(entry);
});

test("warnings name a format that carries the value, and the readers that expand", async () => {
  const { stderr } = await new Folder({ "a.properties": "dir=C:\\\\x\\\\\nword=pa$word\nmore=$x\n" }).run(
    "compile -f a.properties",
  );
  expect(stderr).toMatch(/"dir" is left out.*expand, python, shell, json/);
  expect(stderr.match(/expanding-reader.*"word".*--format expand/g)).toHaveLength(1);
});

test("the docs name every format", () => {
  const page = readFileSync(join(ROOT, "docs", "formats.md"), "utf8");
  expect(Object.keys(FORMATS).filter((name) => !page.includes(`| \`${name}\``))).toEqual([]);
});
