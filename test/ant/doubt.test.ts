// What antenv cannot follow is unknown, and never taken to be unchanged.
import { describe, expect, test } from "bun:test";
import { resolve } from "../../src/index.ts";
import { cleanUpAfterEach, Folder, project, raw } from "../support/harness.ts";
import { CONTRIB } from "./conformance/support.ts";

cleanUpAfterEach();

const READ = '<property file="a.properties"/>';
const writer = (steps = '<echo file="a.properties">k=new</echo>') => `<target name="w">${steps}</target>`;
const build = (steps, rest = "", files = {}) =>
  new Folder({
    "build.xml": project(`${CONTRIB}${rest}<target name="t"><input addproperty="u"/>${steps}</target>`),
    "a.properties": "k=old",
    ...files,
  });

async function outcome(folder, flags = "") {
  const { status, stdout, stderr } = await folder.run(
    `compile --target t --format json -o - --verbose ${flags}`.trim(),
  );
  const rules = [...stderr.matchAll(/^\w+\[([\w-]+)\]/gm)].map(([, rule]) => rule);
  return { status, values: stdout && JSON.parse(stdout), rules, stderr };
}

describe("the known paths of a step with an unknown one are unknown", () => {
  test.each([
    raw`<copy file="#{u}" tofile="a.properties"/>`,
    raw`<move file="a.properties" tofile="#{u}"/>`,
    raw`<delete><fileset dir="#{u}"/><fileset file="a.properties"/></delete>`,
    raw`<get src="x" dest="a.properties" output="#{u}"/>`,
  ])("%s", async (step) => {
    expect((await resolve({ cwd: build(step + READ).root, targets: ["t"] })).unknown).toContain("k");
  });

  test("an unknown name in a known folder leaves the rest alone", async () => {
    const { values, rules } = await outcome(build(raw`<copy file="#{u}" todir="out"/>` + READ));
    expect([values.k, rules]).toEqual(["old", ["unknown-value"]]);
  });
});

describe("every file is in doubt after", () => {
  test.each(
    [
      ["an unknown path", raw`<echo file="#{u}">k=new</echo>`],
      ["an unknown path in a skipped step", raw`<unzip src="a.zip" dest="#{u}"/>`],
      ["a subant", '<subant buildpath="sub"/>'],
      ["a foreach", '<foreach list="a" param="m" target="w"/>', writer(raw`<echo file="#{m}.properties">k=new</echo>`)],
      ["a computed target", raw`<antcall target="#{u}"/>`, writer()],
      ["parameters from a file", '<antcall target="w"><param file="m"/></antcall>', writer("")],
      ["a generated build file", '<exec executable="generate"/><ant antfile="made.xml"/>'],
      ["a third-party task in the callee", '<antcall target="w"/>', writer("<configure/>")],
      [
        "a script two calls down",
        '<antcall target="v"/>',
        `${writer("<script/>")}<target name="v"><antcall target="w"/></target>`,
      ],
    ].map(([name, step, rest = ""]) => [name, step, rest]),
  )("%s", async (_, step, rest) => {
    const folder = build(`${step}${READ}<property file="../outside.properties"/>`, rest);
    const { status, rules } = await outcome(folder);
    expect([status, rules.filter((rule) => rule === "touched-file").length]).toEqual([0, 2]);
  });

  test("but not after a call that is followed exactly", async () => {
    const { values, rules } = await outcome(build(`<antcall target="w"/>${READ}`, writer()));
    expect([values.k, rules]).toEqual(["new", ["unknown-value"]]);
  });
});

describe("a later default does not take a name that an unknown file is likely to set", () => {
  const SUBANT = '<subant buildpath="sub"/>';
  const copy = (name) => `<copy file="in/${name}" tofile="gen/b.properties"/>`;
  const COPY = copy("b.in");
  const MAPPED = '<copy todir="gen"><fileset dir="in"/><globmapper from="*.in" to="*.properties"/></copy>';
  const either = (one, other) => `<if><istrue value="#{u}"/><then>${one}</then><else>${other}</else></if>`;
  const LOAD = '<property file="gen/b.properties"/><property name="host" value="x"/><property name="port" value="1"/>';
  test.each([
    ["a copy after a subant", SUBANT + COPY],
    ["a mapped fileset after an unknown path", raw`<echo file="#{u}"/>` + MAPPED],
    ["a copy of a copy", `${SUBANT}<copy file="in/b.in" tofile="in/c.in"/>${copy("c.in")}`],
    ["a copy that is then edited", `${SUBANT}${COPY}<replace file="gen/b.properties" token="real" value="#{u}"/>`],
    ["a template that a program may have changed", `<exec executable="edit"><arg value="in/b.in"/></exec>${MAPPED}`],
    ["a copy that may not run", either(COPY, "")],
    ["a copy after a subant that may not run", SUBANT + either(COPY, "")],
    ["a copy in a target that is called after a subant", `${SUBANT}<antcall target="w"/>`],
    ["one of two templates", either(COPY, copy("other.in"))],
  ])("%s", async (_, steps) => {
    const templates = { "in/b.in": "host=real", "in/other.in": "host=other" };
    const { values, rules } = await outcome(build(steps.replaceAll("#{", "${") + LOAD, writer(COPY), templates));
    expect([values, rules]).toEqual([{ port: "1" }, expect.arrayContaining(["touched-file"])]);
  });

  test("<loadproperties> too, and a likely file is not taken to exist", async () => {
    const looks = '<loadproperties srcfile="gen/b.properties"/><available property="found" file="gen/b.properties"/>';
    const { root } = build(SUBANT + COPY + looks, "", { "in/b.in": "host=real" });
    expect((await resolve({ cwd: root, targets: ["t"] })).unknown).toEqual(["found", "host", "u"]);
  });
});

test("a cache of <modified> at an unknown path may lie outside the basedir", async () => {
  const selector = raw`<selector id="s"><modified><param name="cache.cachefile" value="#{u}"/></modified></selector>`;
  const folder = build(`${selector}<available property="found" file="../outside"/>`);
  expect((await resolve({ cwd: folder.root, targets: ["t"] })).unknown).toContain("found");
});

test.each([
  '<exec executable="sh"><arg line="-c \'echo k=new >a.properties\'"/></exec>',
  raw`<exec executable="edit"><arg value="#{u}"/></exec>`,
  '<exec executable="cp"><arg value="x"/><arg file="."/></exec>',
  '<patch patchfile="p.diff"/>',
  '<apply executable="edit"><fileset dir="." includes="*.properties"/></apply>',
])("a file among a program's arguments is in doubt: %s", async (step) => {
  expect((await outcome(build(step + READ))).rules).toContain("touched-file");
});

describe("an error in a file that is known exactly stops the build", () => {
  const COPY = '<copy file="t.in" tofile="gen/b.properties"/>';
  const FILTERED = '<copy file="a.properties" tofile="gen/b.properties"><filterset filtersfile="t.in"/></copy>';
  const LOAD = '<property file="gen/b.properties"/>';
  test.each([
    ["a loop", COPY + LOAD, "", "a=1\nb=${b}", /circular-reference.*t\.in:2/s],
    ["conflict markers", COPY + LOAD, "", "<<<<<<< a\n=======\n>>>>>>> b\n", /merge-conflict.*t\.in:1/s],
    [
      "a loop that a called target loads",
      `<antcall target="w"/>${READ}`,
      writer(COPY + LOAD),
      "b=${b}",
      /circular-reference/,
    ],
    [
      "conflict markers in a filters file",
      FILTERED + LOAD,
      "",
      "<<<<<<< a\n=======\n>>>>>>> b\n",
      /merge-conflict.*t\.in:1/s,
    ],
    ["a missing filters file", FILTERED + LOAD, "", undefined, /missing-source.*t\.in/],
    ["a mistyped target", `<antcall target="ww"/>${READ}`, writer(), "", /invalid-build.*"ww"/],
    ["a missing template", COPY + LOAD, "", undefined, /missing-source.*t\.in/],
    ["a missing build file", `<ant antfile="gone.xml"/>${READ}`, "", undefined, /missing-source.*gone\.xml/],
    [
      "a needed file that a step deleted",
      '<delete file="a.properties"/><loadproperties srcfile="a.properties"/>',
      "",
      "",
      /missing-source/,
    ],
  ])("%s", async (_, steps, rest, template, message) => {
    const { status, stderr, rules } = await outcome(
      build(steps, rest, template === undefined ? {} : { "t.in": template }),
    );
    expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
    expect(rules.filter((rule) => rule !== "unknown-value")).toHaveLength(1);
  });

  test.each([
    ["a program may have made the template", `<exec executable="make"/>${COPY}${LOAD}`, ""],
    ["a subant may have changed the called file", `<subant buildpath="sub"/><antcall target="gone"/>${READ}`, ""],
    ["the step may not run", `<if><istrue value="\${u}"/><then>${COPY}</then></if>${LOAD}`, ""],
    ["missing files are to be ignored", COPY + LOAD, "--ignore-missing"],
    ["a program may make a deleted file again", `<delete file="a.properties"/><exec executable="make"/>${READ}`, ""],
  ])("unless %s", async (_, steps, flags) => {
    expect(await outcome(build(steps), flags)).toMatchObject({
      status: 0,
      rules: expect.arrayContaining(["touched-file"]),
    });
  });
});

describe("a missing import", () => {
  const REST = raw`<property name="a.dir" value="1"/><property name="b" value="#{c.dir}"/><target name="t" depends="its"/>`;
  test.each(['<import file="gone.xml"/>', '<import><fileset dir="." includes="gone.xml"/></import>'])(
    "is one problem, which names the file: %s",
    async (step) => {
      const { stdout } = await new Folder({ "build.xml": project(step + REST) }).run(
        "check --target t --reporter json",
      );
      expect(JSON.parse(stdout)).toMatchObject([
        { rule: "missing-source", message: expect.stringContaining("gone.xml") },
      ]);
    },
  );

  test("may have declared ant-contrib", async () => {
    const steps = '<import file="gone.xml"/><property name="mode" value="old"/><var name="mode" value="new"/>';
    const { root } = new Folder({ "build.xml": project(`<property name="mode" value="first"/>${steps}`) });
    expect((await resolve({ cwd: root, ignoreMissing: true })).unknown).toEqual(["mode"]);
  });
});

test("a target that may not extend its point is warned of", async () => {
  const bind = raw`<input addproperty="v"/><bindtargets xmlns:if="ant:if" if:true="#{v}" targets="w" extensionPoint="t"/>`;
  const folder = new Folder({ "build.xml": project(`${bind}${writer()}<extension-point name="t"/>`) });
  expect((await outcome(folder)).rules).toContain("unbounded-step");
});
