// What the conformance cases cannot show of rehearsed files: provenance, doubt, laziness and limits.
import { expect, test } from "bun:test";
import { resolve } from "../../src/index.ts";
import { cleanUpAfterEach, Folder, project, raw } from "../support/harness.ts";
import { CONTRIB } from "./conformance/support.ts";

cleanUpAfterEach();

const build = (body, files = {}) => new Folder({ "build.xml": project(body), ...files });
const load = (name) => `<loadfile property="${name}" srcfile="${name}"/>`;

test("explain shows the step behind a rehearsed file", async () => {
  const { stdout } = await build('<echo file="f">a=1</echo>\n<property file="f"/>').run("explain a");
  expect(stdout).toMatch(/<echo>.*build\.xml:2:1|build\.xml:2:1.*<echo/);
});

test("under an unknown condition, a file stays known only if both arms agree", async () => {
  const arm = (text) => `<echo file="same">1</echo><echo file="other">${text}</echo>`;
  const branch = raw`<input addproperty="u"/><if><istrue value="#{u}"/>`;
  const folder = build(
    `${CONTRIB}${branch}<then>${arm("x")}</then><else>${arm("y")}</else></if>${load("same")}${load("other")}`,
  );
  expect(await resolve({ cwd: folder.root })).toMatchObject({ values: { same: "1" }, unknown: ["other", "u"] });
});

test("a copy that nothing reads costs no read and no watch", async () => {
  const sources = Object.fromEntries(Array.from({ length: 10_000 }, (_, index) => [`src/f${index}`, "a=1"]));
  const copy = '<copy todir="out"><fileset dir="src"/></copy>';
  const folder = build(`${copy}<property file="kept"/>`, sources);
  const sourcesSeen = async () => (await resolve({ cwd: folder.root })).files.filter((path) => path.includes("/src"));
  expect(await sourcesSeen()).toEqual([]);
  folder.write({ "build.xml": project(`${copy}<property file="out/f7"/>`) });
  expect(await sourcesSeen()).toContain(folder.path("src/f7"));
});

test.each([
  ["a target that calls itself", '<antcall target="again"/>'],
  ["calls that multiply", '<antcall target="again"/><antcall target="again"/>'],
  ["a file that doubles", '<concat destfile="F" append="true"><file file="F"/></concat>'.repeat(40)],
])("%s leaves its file unknown, and stops nothing", async (_, steps) => {
  const again = `<target name="again"><echo file="F" append="true">x</echo>${steps}</target>`;
  const folder = build(`${again}<target name="t" depends="again">${load("F")}<property name="k" value="1"/></target>`);
  expect(await resolve({ cwd: folder.root, targets: ["t"] })).toMatchObject({ values: { k: "1" }, unknown: ["F"] });
});
