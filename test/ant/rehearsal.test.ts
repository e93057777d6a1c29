// What the conformance cases cannot show of rehearsed files: provenance, doubt, laziness and limits.
import { expect, test } from "bun:test";
import { symlinkSync } from "node:fs";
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
  [
    "a file that doubles",
    '<concat destfile="G"><file file="F"/><file file="F"/></concat><move file="G" tofile="F"/>'.repeat(40),
  ],
])("%s leaves its file unknown, and stops nothing", async (_, steps) => {
  const again = `<target name="again"><echo file="F" append="true">x</echo>${steps}</target>`;
  const folder = build(`${again}<target name="t" depends="again">${load("F")}<property name="k" value="1"/></target>`);
  expect(await resolve({ cwd: folder.root, targets: ["t"] })).toMatchObject({ values: { k: "1" }, unknown: ["F"] });
});

const WRITES_F = '<target name="writes"><echo file="F">new</echo></target>';

test.each([
  ["a write onto a link, which may replace it", '<echo file="link">new</echo>'],
  ["a collection that antenv does not know", '<delete><multirootfileset basedirs="."/></delete>'],
  ["a mapper that climbs out", '<copy todir="a"><fileset dir="b"/><globmapper from="*" to="../*"/></copy>'],
  ["two folders that give one file", '<copy todir="." overwrite="true"><fileset dir="a"/><fileset dir="b"/></copy>'],
  ["a concat that reads its own target", '<concat destfile="F"><file file="F"/></concat>'],
  ["a call with parameters from a file", '<antcall target="writes"><param file="a/F"/></antcall>'],
  ["ant-contrib's foreach", '<foreach list="1" param="p" target="writes"/>'],
  ["the log of a call", '<ant target="idle" output="F"/>'],
  ["a gunzip with no destination", '<gunzip src="F.gz"/>'],
  ["a truncate of a fileset", '<truncate length="0"><fileset file="F"/></truncate>'],
])("after %s, the file is unknown and not as on the disk", async (_, step) => {
  const targets = `${WRITES_F}<target name="idle"/><target name="t">${step}${load("F")}</target>`;
  const folder = build(CONTRIB + targets, { F: "old", "a/F": "a", "b/F": "b" });
  symlinkSync("F", folder.path("link"));
  expect(await resolve({ cwd: folder.root, targets: ["t"] })).toMatchObject({ unknown: ["F"] });
});

test("a default exclude that a called target adds puts only the files that it matches in doubt", async () => {
  const count = (name) => `<resourcecount property="${name}"><fileset dir="d" includes="*.${name}"/></resourcecount>`;
  const steps = `<antcall target="adds"/>${count("log")}${count("txt")}`;
  const folder = build(
    `<target name="adds"><defaultexcludes add="**/*.log"/></target><target name="t">${steps}</target>`,
    { "d/a.log": "", "d/a.txt": "" },
  );
  expect(await resolve({ cwd: folder.root, targets: ["t"] })).toMatchObject({ values: { txt: "1" }, unknown: ["log"] });
});

test("whether a file is as new as one written just after it is left to the clock", async () => {
  const compare = (source, target) => `<uptodate property="${target}" srcfile="${source}" targetfile="${target}"/>`;
  const writes = '<echo file="first">1</echo><echo file="second">2</echo>';
  const folder = build(writes + compare("first", "second") + compare("second", "first"));
  expect(await resolve({ cwd: folder.root })).toMatchObject({ values: { second: "true" }, unknown: ["first"] });
});

test("a propertyfile comment of several lines, which Ant reads back as entries, is not passed over", async () => {
  const { stderr } = await build('<propertyfile file="f" comment="a&#10;b=1"/><property file="f"/>').compile();
  expect(stderr).toMatch(/warning\[touched-file\].*a comment of several lines/);
});

test.each([
  ['<sync todir="d"><fileset dir="e"/></sync>', "d/old"],
  ['<rename src="d/old" dest="d/new"/>', "d/old"],
  ['<dependset><srcfileset dir="e"/><targetfileset dir="d"/></dependset>', "d/old"],
  ['<renameext srcdir="e" fromextension=".java" toextension=".txt"/>', "e/A.txt"],
  ['<javac><src path="e"/></javac>', "e/A.class"],
  ['<javac srcdir="d:e"/>', "e/A.class"],
  ['<checksum><filelist dir="d" files="old"/></checksum>', "d/old.MD5"],
])("after the skipped %s, whether %s exists is unknown", async (step, file) => {
  const folder = build(`${step}<available file="${file}" property="found"/>`, { "d/old": "", "e/A.java": "" });
  expect(await resolve({ cwd: folder.root })).toMatchObject({ unknown: ["found"] });
});

test.each([
  ['<fixcrlf srcdir="d" includes="**/*.sh"/>', ["d/bin/run.sh", "d/link.sh"]],
  ['<fixcrlf srcdir="d"><include name="bin/"/><exclude name="**/*.sh"/></fixcrlf>', ["d/bin/A.class", "d/link.sh"]],
  ['<fixcrlf srcdir="e" destdir="d" includes="**/*.xml"/>', ["d/conf.xml", "d/link.sh", "d/new"]],
  ['<fixcrlf srcdir="d" includes="${u}"/>', "all"],
  ['<fixcrlf srcdir="d" includes="${u}" output="${u}/log"/>', "all"],
  ['<javac srcdir="e" destdir="d"/>', ["d/META-INF/services/S", "d/bin/A.class", "d/link.sh", "d/new"]],
  [
    '<if><istrue value="${u}"/><then><fixcrlf srcdir="d" includes="bin/*.sh"/></then></if>',
    ["d/bin/run.sh", "d/link.sh"],
  ],
])("the skipped %s puts in doubt: %p", async (step, doubted) => {
  const paths = ["d/META-INF/services/S", "d/bin/A.class", "d/bin/run.sh", "d/conf.xml", "d/link.sh", "d/new"];
  const looks = paths.map((path) => `<loadfile property="${path}" srcfile="${path}" quiet="true"/>`).join("");
  const files = Object.fromEntries(paths.slice(0, 4).map((path) => [path, "old"]));
  const folder = build(`${CONTRIB}<input addproperty="u"/>${step}${looks}`, files);
  symlinkSync("conf.xml", folder.path("d/link.sh"));
  expect((await resolve({ cwd: folder.root })).unknown).toEqual([...(doubted === "all" ? paths : doubted), "u"]);
});

test("a file that was unknown before a <javac> keeps its own cause", async () => {
  const { stderr } = await build(
    '<get src="x" dest="d/f"/><javac srcdir="e" destdir="d"/><property file="d/f"/>',
  ).compile();
  expect(stderr).toContain("a skipped <get> would change it");
});

test("a step past the limit on members leaves the rest of it to later steps", async () => {
  const names = Array.from({ length: 6500 }, (_, index) => `f${index}`).join(",");
  const clean = (folder) => `<delete><filelist dir="${folder}" files="${names}"/></delete>`;
  const look = (folder) => `<available property="${folder}" file="${folder}/f0"/>`;
  const copy = '<copy todir="out"><fileset dir="in"/></copy>';
  const folder = build(clean("a") + clean("b") + copy + look("a") + look("b") + load("out/F"), { "in/F": "new" });
  expect(await resolve({ cwd: folder.root })).toMatchObject({ values: { "out/F": "new" } });
});

test("a touch with a bad time spoils only its own file", async () => {
  const steps = '<touch file="a" millis="soon"/><echo file="b">1</echo>';
  const folder = build(`${steps}<uptodate property="u" srcfile="b" targetfile="a"/>${load("b")}`);
  expect(await resolve({ cwd: folder.root })).toMatchObject({ values: { b: "1" }, unknown: ["u"] });
});
