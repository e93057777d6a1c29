import { expect, test } from "bun:test";
import { parseXml as reference } from "@rgrove/parse-xml";
import fc from "fast-check";
import { parseConfig } from "../../src/config/file.ts";
import { Refusal } from "../../src/diagnostics/diagnostic.ts";
import { toProblem } from "../../src/diagnostics/problem.ts";
import { Pipeline } from "../../src/pipeline/pipeline.ts";
import { checkRules } from "../../src/rules/check-table.ts";
import { maskerFor } from "../../src/snapshot/masking.ts";
import { Jar } from "../../src/sources/jar.ts";
import { parseJson } from "../../src/syntax/json.ts";
import { parseXml } from "../../src/syntax/xml/parse.ts";
import { SUITES } from "../ant/conformance/load.ts";
import { zipOf } from "../support/zip.ts";

const RUNS = {
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Number(process.env.FUZZ_RUNS ?? 3000),
  endOnFailure: true,
};
const soup = (pieces, maxLength = 12) =>
  fc.array(fc.constantFrom(...pieces), { maxLength }).map((parts) => parts.join(""));

/** The result, or undefined for a refusal. Anything else that is thrown fails the test. */
function outcome(read, isRefusal = (thrown) => thrown instanceof Refusal) {
  try {
    return read();
  } catch (thrown) {
    if (!isRefusal(thrown)) throw thrown;
  }
}

const edits = fc.array(
  fc.tuple(
    fc.nat(),
    fc.nat(12),
    fc.oneof(
      fc.uint8Array({ maxLength: 3 }),
      soup(["<", ">", "/", '"', "&", "${", "}", "@{", "\\", "\n", "a", "-1", "*", "(", "$"], 2),
    ),
  ),
  { minLength: 1, maxLength: 3 },
);

function damaged(content, changes) {
  return changes.reduce((bytes, [at, cut, put]) => {
    const from = at % (bytes.length + 1);
    return Buffer.concat([bytes.subarray(0, from), Buffer.from(put), bytes.subarray(from + cut)]);
  }, Buffer.from(content));
}

function inMemory(files) {
  const bytesAt = (path) => files.get(path);
  const below = (path) =>
    [...files.keys()]
      .filter((name) => name.startsWith(`${path}/`))
      .map((name) => name.slice(path.length + 1).split("/")[0]);
  const stat = (path) =>
    bytesAt(path)
      ? { kind: "file", size: bytesAt(path).length, modified: 0 }
      : below(path).length > 0
        ? { kind: "folder", size: 0, modified: 0 }
        : undefined;
  const list = (path) =>
    [...new Set(below(path))].map((name) => ({ name, kind: stat(`${path}/${name}`).kind, isLink: false }));
  return {
    stat,
    list,
    read: bytesAt,
    slice: (path, start, length) => bytesAt(path).subarray(start, start + length),
    readLink: () => undefined,
  };
}

test("a damaged build gives values or diagnostics, never a crash", async () => {
  const cases = SUITES.flatMap((suite) => suite.cases.map(([, each]) => each));
  const check = async (which, victim, changes) => {
    const { files, args = [] } = cases[which % cases.length];
    const names = Object.keys(files);
    const contents = new Map(
      names.map((name, index) => [
        `/w/${name}`,
        index === victim % Math.min(2, names.length) ? damaged(files[name], changes) : Buffer.from(files[name]),
      ]),
    );
    const choices = {
      cwd: "/w",
      env: {},
      offline: true,
      targets: args.filter((_, index) => args[index - 1] === "--target"),
    };
    const options = { request: { continuesAfterErrors: true }, files: inMemory(contents), rules: checkRules() };
    const pipeline = new Pipeline(choices);
    const [{ resolution, diagnostics }] = await pipeline.run(pipeline.plan("one").builds, options);
    for (const diagnostic of diagnostics) {
      expect(toProblem(diagnostic, { cwd: "/w", masker: maskerFor(false, resolution) }).remedy).toMatch(/\S/);
    }
  };
  await fc.assert(fc.asyncProperty(fc.nat(), fc.nat(), edits, check), RUNS);
});

test("the XML reader agrees with parse-xml", () => {
  const pieces = [
    "<b>",
    "</b>",
    "<b/>",
    '<c x="',
    "<c x='",
    '"/>',
    "'/>",
    '" x="',
    '" y="',
    "&lt;",
    "&#10;",
    "&#x0;",
    "&",
    "<",
    ">",
    "]]>",
    "<![CDATA[",
    "<!--",
    "-->",
    "-",
    "<?p ",
    "?>",
    "t",
    " ",
    "\r\n",
    "\t",
    "é",
  ];
  const ours = ({ name, attributes, children, text }) => ({
    name,
    attributes: attributes.map((each) => [each.name, each.value]),
    children: children.map(ours),
    text,
  });
  const theirs = ({ name, attributes, children }) => ({
    name,
    attributes: Object.entries(attributes),
    children: children.filter(({ type }) => type === "element").map(theirs),
    text: children
      .filter(({ type }) => type === "text")
      .map(({ text }) => text)
      .join(""),
  });
  const check = (inner) => {
    const text = `<a>${inner}</a>`;
    expect(outcome(() => ours(parseXml(Buffer.from(text), "x", {}).root))).toEqual(
      outcome(
        () => theirs(reference(text).root),
        () => true,
      ),
    );
  };
  fc.assert(fc.property(soup(pieces, 6), check), { ...RUNS, numRuns: RUNS.numRuns * 5 });
});

test("the JSON reader accepts what JSON.parse does", () => {
  const check = (text) => {
    const isValid =
      outcome(
        () => JSON.parse(text),
        () => true,
      ) !== undefined;
    expect(outcome(() => parseJson({ path: "x", text, syntax: "json" })) !== undefined).toBe(isValid);
  };
  fc.assert(
    fc.property(
      soup(["{", "}", "[", "]", '"a"', '"', "\\", ":", ",", "1", "0", "-", ".", "e", "true", "null", " ", "\n"], 6),
      check,
    ),
    RUNS,
  );
});

test("damaged settings and jars give a result or a refusal", () => {
  const config =
    '{"sources": ["a"], "defines": {"a": 1}, "outputs": [{"path": "x", "rename": {"a": "B"}}], "require": {"a": {"pattern": "x", "values": [1]}}}';
  const zip = zipOf("r", "a=1\n".repeat(20));
  const check = (changes) => {
    const bytes = damaged(zip, changes);
    expect(
      outcome(() => Jar.open("j", bytes.length, (start, length) => bytes.subarray(start, start + length))?.read("r")) ??
        new Uint8Array(),
    ).toBeInstanceOf(Uint8Array);
    expect(outcome(() => parseConfig(damaged(config, changes), "x")) ?? {}).toBeObject();
  };
  fc.assert(fc.property(edits, check), RUNS);
});
