// What the conformance cases cannot show of steps that rewrite text: when they warn, and where they give up.
import { expect, test } from "bun:test";
import { resolve } from "../../src/index.ts";
import { cleanUpAfterEach, Folder, project } from "../support/harness.ts";
import { latin1 } from "./conformance/support.ts";

cleanUpAfterEach();

const build = (body, files = {}) => new Folder({ "build.xml": project(body), ...files });
const LOAD = '<loadfile property="v" srcfile="out"/>';
const filtered = (filters) => `<copy file="template" tofile="out"><filterset>${filters}</filterset></copy>`;
const COPY = filtered('<filter token="A" value="1"/>');

test("a garbled template is pointed at, once a step looks at the result", async () => {
  const files = { template: latin1("a=@A@\nb=\xe9\n") };
  expect((await build(COPY, files).compile()).stderr).not.toContain("encoding");
  expect((await build(COPY + LOAD, files).compile()).stderr).toMatch(/warning\[encoding\]: template:2:3/);
});

test("a step uses the encoding that the JVM is given", async () => {
  const folder = build('<echo file="out">é</echo><length file="out" property="v"/>');
  const { stdout } = await folder.compile([], { env: { JAVA_TOOL_OPTIONS: "-Dfile.encoding=ISO-8859-1" } });
  expect(JSON.parse(stdout)).toEqual({ v: "1" });
});

const doubling = Array.from({ length: 40 }, (_, n) => `<filter token="t${n}" value="@t${n + 1}@@t${n + 1}@"/>`);
const TWO_NAMES = "<compositemapper><identitymapper/><identitymapper/></compositemapper>";

test.each([
  ["tokens that double and come to nothing", filtered(`${doubling.join("")}<filter token="t40" value=""/>`)],
  [
    "mappers that double a name",
    `<copy todir="."><file file="template"/><chainedmapper>${TWO_NAMES.repeat(40)}<mergemapper to="out"/></chainedmapper></copy>`,
  ],
  [
    "a tab of a billion spaces",
    '<copy file="template" tofile="out"><filterchain><tabstospaces tablength="1000000000"/></filterchain></copy>',
  ],
])("%s leave the file unknown", async (_, step) => {
  const folder = build(step + LOAD, { template: "\t@t0@" });
  expect(await resolve({ cwd: folder.root })).toMatchObject({ unknown: ["v"] });
});
