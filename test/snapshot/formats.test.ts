import { describe, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { FORMATS } from "../../src/snapshot/formats/table.ts";
import { formatValues } from "../../src/snapshot/text.ts";
import { cleanUpAfterEach, DENO, Folder, NODE, ROOT } from "../support/harness.ts";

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
  ...fc.sample(awkward, { seed: 1, numRuns: 2500 }),
];

const unicode = (text) => text.replace(/[^\w]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** Doubled dollars come out single, as no entry refers to another. */
function folderWithValues() {
  return new Folder({
    "a.properties": VALUES.map((value, index) => `K${index}=${unicode(value.replaceAll("$", "$$$$"))}\n`).join(""),
  });
}

const PRINT = "console.log(JSON.stringify(process.env))";
const fromModules = (code) => [
  NODE,
  "-e",
  `const need = require("module").createRequire(${JSON.stringify(join(ROOT, "x"))}); const parsed = need("dotenv").parse(require("fs").readFileSync("out")); ${code}`,
];
const sourced = (shell) => [shell, "-c", `set -a; . ./out; exec "$0" -e '${PRINT}'`, NODE];
const PYTHON = "/usr/bin/python3";
const hasPython = Bun.which(PYTHON) !== null && Bun.spawnSync([PYTHON, "-c", "import dotenv"]).success;

/** Format, reader, its command, and whether it is installed. CI installs them all, so there none may be skipped. */
const READERS = [
  ["env", "dotenv", fromModules("console.log(JSON.stringify(parsed))")],
  ["env", "node --env-file", [NODE, "--env-file=out", "-e", PRINT]],
  ["env", "Deno", [DENO, "eval", "--env-file=out", PRINT]],
  ["env", "bash", sourced("bash")],
  ["env", "dash", sourced("dash"), Bun.which("dash") !== null],
  [
    "expand",
    "dotenv-expand",
    fromModules(
      'console.log(JSON.stringify(need("dotenv-expand").expand({ parsed, processEnv: { HOME: "/h", PATH: process.env.PATH } }).parsed))',
    ),
  ],
  ["expand", "Bun", [process.execPath, "--env-file=out", "-e", PRINT]],
  ["shell", "bash", sourced("bash")],
  ["shell", "dash", sourced("dash"), Bun.which("dash") !== null],
  ["json", "JSON.parse", ["cat", "out"]],
  [
    "python",
    "python-dotenv",
    [PYTHON, "-c", 'import dotenv, json; print(json.dumps(dotenv.dotenv_values("out")))'],
    hasPython,
  ],
  [
    "properties",
    "java.util.Properties",
    ["java", join(import.meta.dirname, "ReadProperties.java"), "out"],
    Bun.which("javac") !== null,
  ],
];

const LEAST_CARRIED = { env: 0.7, expand: 0.8 };

describe("every value arrives exactly, or is absent and was warned about", () => {
  for (const [format, reader, command, isInstalled = true] of READERS) {
    test.if(isInstalled || process.env.ANTENV_ALL_READERS === "1")(`${format} through ${reader}`, async () => {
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

// These three readers are not run; the spellings come from their source or docs.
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
