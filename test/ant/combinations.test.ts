// Where two features meet. Each build sets "r": to the value that Ant gives, or to null where it must be withheld.

import { describe, expect, test } from "bun:test";
import { symlinkSync } from "node:fs";
import { cleanUpAfterEach, project } from "../support/harness.ts";
import {
  assign,
  build,
  cases,
  either,
  exists,
  holds,
  loop,
  MAY_FAIL,
  outcome,
  reads,
  set,
  target,
  tries,
} from "./small-builds.ts";

cleanUpAfterEach();

describe("an unknown result replaces what <var> has set", () => {
  const replacing = (step) => assign("r", 1) + step;
  cases([
    ["<math>", replacing('<math result="r" operand1="#{u}" operation="+" operand2="1"/>'), null],
    [
      "<propertyregex>",
      replacing('<propertyregex property="r" override="on" input="#{u}" regexp="." replace=""/>'),
      null,
    ],
    ["<propertycopy>", replacing('<propertycopy property="r" override="true" from="u"/>'), null],
    ["<antcallback>", replacing('<antcallback target="w" return="r"/>'), null, target("w", assign("r", 2))],
    ["but not without override", replacing('<propertycopy property="r" from="u"/>'), "1"],
    ["nor that of <available>", replacing('<available property="r" file="#{u}"/>'), "1"],
    ["an unknown unset", `${set("x", 1)}<var name="x" unset="#{u}"/>${holds('<isset property="x"/>')}`, null],
  ]);

  test("-D still supplies the result of <antcallback>", async () => {
    const { values } = await outcome(build('<antcallback target="w" return="r"/>', target("w", "")), ["-Dr=1"]);
    expect(values.r.value).toBe("1");
  });
});

describe("under an unknown guard", () => {
  const mayBeLocal = (name, steps) => `<sequential><local name="${name}" if:set="u"/>${steps}</sequential>`;
  const GUARDED_ID = '<path><path id="p" path="a:b" if:set="u"/></path>';
  const program = (children) => `<exec executable="edit"><arg value="-f" if:set="u"/>${children}</exec>`;
  const UNKNOWN_DELETE = '<delete file="d/a" if:set="u"/>';
  cases([
    ["a <local> may hide a property", set("x", 1) + mayBeLocal("x", set("x", 2) + set("r", "#{x}")), null],
    ["a <local> may let a write out", mayBeLocal("r", set("r", 2)) + set("r", 3), null],
    [
      "a preset may leave Ant's own task in place",
      '<presetdef name="basename" if:set="u"><basename suffix=".x"/></presetdef><basename property="r" file="a.x"/>',
      null,
    ],
    [
      "a macro may not be defined",
      `<macrodef name="m" if:set="u"><sequential/></macrodef>${holds('<typefound name="m"/>')}`,
      null,
    ],
    ["a nested id may be new", GUARDED_ID + holds('<isreference refid="p"/>'), null],
    [
      "a nested id may replace one",
      `<path id="p" path="a"/>${GUARDED_ID}<resourcecount property="r" refid="p"/>`,
      null,
    ],
    ["a child hides no result of its siblings", program('<redirector outputproperty="r"/>') + set("r", 1), null],
    ["a child hides no file of its siblings", program('<arg value="conf/t"/>') + reads("conf/t"), null],
    ["one of two unknown files may be gone", either('<get src="x" dest="d/a"/>', UNKNOWN_DELETE) + exists("d/a"), null],
    [
      "a <var> may pass on to a call that inherits nothing",
      `${either(assign("x", 1), set("x", 2))}<antcall target="w" inheritall="false"/>${reads("o")}`,
      null,
      target("w", `${set("x", 3)}<echo file="o">#{x}</echo>`),
    ],
  ]);
});

test.each(['<antcallback target="t" return="#{u}"/>', '<hostinfo prefix="#{u}"/>', loop('<path id="@{p}" path="a"/>')])(
  "an unknown name is warned of: %s",
  async (step) => {
    expect((await outcome(build(step))).stderr).toContain("unbounded-step");
  },
);

describe("<try> may stop", () => {
  const isCaught = (step) => tries(step, set("r", "caught")) + set("r", "fine");
  const CALL = '<antcall target="w"/>';
  const UNKNOWN_FILES = '<fileset dir="#{u}"/>';
  cases([
    [
      "before a file is gone again",
      tries(`${MAY_FAIL}<touch file="o"/>${MAY_FAIL}<delete file="o"/>`) + exists("o"),
      null,
    ],
    ["before a value is set back", assign("r", 0) + tries(MAY_FAIL + assign("r", 1) + MAY_FAIL + assign("r", 0)), null],
    [
      "inside a step that sets it back",
      assign("r", 0) + tries(`<sequential>${assign("r", 1)}${MAY_FAIL}${assign("r", 0)}</sequential>`),
      null,
    ],
    [
      "after a write that <catch> tests",
      tries(MAY_FAIL + set("a", 1) + MAY_FAIL + set("r", "no"), holds('<isset property="a"/>')),
      null,
    ],
    ["at a file step of a called target", isCaught(CALL), null, target("w", '<copy file="missing" tofile="o"/>')],
    ["two calls down", isCaught(CALL), null, target("w", '<antcall target="v"/>') + target("v", "<fail/>")],
    ["but not at a call that succeeds", isCaught(CALL), "fine", target("w", '<copy file="d/a" tofile="o"/>')],
    ["at a <switch> with no default", isCaught('<switch value="#{u}"><case value="a"/></switch>'), null],
    [
      "at a reference that may be missing",
      `<path id="p" if:set="u"/>${isCaught('<property name="x" refid="p"/>')}`,
      null,
    ],
    ["at a loop over an unknown folder", isCaught(`<for param="p">${UNKNOWN_FILES}<sequential/></for>`), null],
    ["at a count that is only printed", isCaught('<resourcecount><fileset dir="missing"/></resourcecount>'), null],
    ["at files that are only printed", isCaught('<concat><fileset dir="missing"/></concat>'), null],
    ["only after all of a <parallel>", tries(`<parallel><fail/>${set("r", 1)}</parallel>`) + set("r", 2), "1"],
    [
      "and takes its locals along",
      set("x", 1) + tries(`<local name="x"/>${set("x", 2)}<fail/>`, set("r", "#{x}")),
      "1",
    ],
  ]);

  test("forty deep, without doubling the work at each level", async () => {
    let steps = `<sequential><mkdir dir="a/b"/>${MAY_FAIL}</sequential>`;
    for (let depth = 0; depth < 40; depth++) steps = tries(steps);
    expect((await outcome(build(steps + exists("a/b")))).values.r.value).toBeNull();
  });
});

describe("an unknown number of turns", () => {
  const ZEROS = assign("r", 0) + assign("b", 0) + assign("c", 0);
  const SHIFT = assign("r", "#{b}") + assign("b", "#{c}") + assign("c", 1);
  const copy = (from, to) => `<copy file="${from}" tofile="${to}" overwrite="true"/>`;
  const SHIFT_FILES = `${copy("d/b", "d/a") + copy("d/c", "d/b")}<echo file="d/c">1</echo>`;
  cases([
    ["of <for> hands a value along", ZEROS + loop(SHIFT), null],
    ["of <retry> hands a value along", `${ZEROS}<retry><sequential>${SHIFT}${MAY_FAIL}</sequential></retry>`, null],
    ["hands a file along", `<touch file="d/c"/>${loop(SHIFT_FILES)}<length property="r" file="d/a"/>`, null],
  ]);
});

describe.each([
  ["<for>", loop],
  ["<retry>", (steps) => `<retry><sequential>${steps}</sequential></retry>`],
])("nested %s", (_, wrap) => {
  test.each([
    [5, false],
    [20, true],
  ])("%d deep warns: %p", async (depth, warns) => {
    let steps = `${set("x", 1)}<echo file="o">a</echo>`;
    for (let level = 0; level < depth; level++) steps = wrap(steps);
    const { values, stderr } = await outcome(build(steps + exists("o")));
    expect(values.r.value).toBeNull();
    expect(stderr.includes("more turns than antenv follows")).toBe(warns);
  });
});

describe("the first use of a collection", () => {
  const UNION = '<union id="all"><fileset dir="d"/></union>';
  const GUARDED = '<fileset id="all" dir="d"><include name="a"/><include name="b" if="p"/></fileset>';
  const TOUCH = '<touch file="d/c"/>';
  const COUNT = '<resourcecount property="r" refid="all"/>';
  const zip = (tag) => `<zip destfile="z.zip"><${tag} refid="all"/></zip>`;
  const COUNTER = target("w", `${COUNT}<echo file="o">#{r}</echo>`);
  const call = (children = "") => `<antcall target="w" inheritrefs="true">${children}</antcall>${reads("o")}`;
  cases([
    ["may be a skipped step", UNION + zip("union") + TOUCH + COUNT, null],
    ["may be a skipped step, for its patterns", GUARDED + zip("fileset") + set("p", 1) + COUNT, null],
    ["does not matter if nothing has changed", UNION + zip("union") + COUNT, "2"],
    ["is not sought among very many steps", GUARDED + zip("fileset").repeat(21) + COUNT, null],
    [
      "is no matter for plain filesets, however many steps share them",
      `<path id="all">${'<fileset dir="d"/>'.repeat(600)}</path>${zip("path").repeat(4000)}${COUNT}`,
      "2",
    ],
    ["may only print it", `${UNION}<pathconvert refid="all"/>${TOUCH}${COUNT}`, null],
    ["may be in text", `${UNION}<echo>#{toString:all}</echo>${TOUCH}${COUNT}`, "2"],
    [
      "counts though its files were unknown",
      `${UNION}<unzip src="z" dest="d"/><pathconvert property="x" refid="all"/><delete dir="d"/><mkdir dir="d"/>${COUNT}`,
      null,
    ],
    ["starts anew in a call", `${UNION}<pathconvert property="x" refid="all"/>${TOUCH}${call()}`, null, COUNTER],
    ["may see the parameters of a call", GUARDED + call('<param name="p" value="1"/>'), null, COUNTER],
    ["is no matter for a plain fileset in a call", `<fileset id="all" dir="d"/>${call()}`, "2", COUNTER],
  ]);
});

describe("files", () => {
  const TOKENS = '<filterset><propertyset><propertyref prefix="p."/></propertyset></filterset>';
  const COUNT = '<resourcecount property="r"><fileset dir="d"/></resourcecount>';
  cases([
    [
      "a copy sees a property that is unset later",
      `${set("p.a", 1)}<copy file="template" tofile="o">${TOKENS}</copy><var name="p.a" unset="true"/>${reads("o")}`,
      "1",
    ],
    ["a new link leads to its target", `<symlink link="l" resource="conf"/><echo file="l/t"/>${reads("conf/t")}`, null],
    ["a temporary file may be created", `<tempfile property="x" destdir="d" createfile="true"/>${COUNT}`, null],
    ["or only named", `<tempfile property="x" destdir="d"/>${COUNT}`, "2"],
  ]);
});

test.each([
  ['<fixcrlf srcdir="d"/>', "conf/t", null],
  ['<fixcrlf srcdir="." includes="d/l/*"/>', "conf/t", null],
  ['<fixcrlf srcdir="d" includes="*.sh"/>', "conf/t", "old"],
  ['<replace dir="d" token="old" value="new"/>', "d/l/t", "new"],
  ['<copy todir="d" overwrite="true"><fileset dir="new"/></copy>', "d/l/t", "new"],
  ['<unzip src="z" dest="d"/>', "d/l/t", null],
])("with d/l as a link to conf, %s leaves %s as %p", async (step, file, expected) => {
  const folder = build(step + reads(file));
  symlinkSync("../conf", folder.path("d/l"), "dir");
  expect((await outcome(folder)).values.r.value).toBe(expected);
});

test("the run for what is likely leaves the later steps their share of the limits", async () => {
  const strings = (count) => `<tokens><string value="${"x ".repeat(count)}"/><stringtokenizer/></tokens>`;
  const files = (count) => `<mappedresources>${strings(count)}<mergemapper to="f"/></mappedresources>`;
  const doubtful = `<get src="x" dest="d/a"/><copy todir="gen"><fileset dir="d"/>${files(5000)}</copy>`;
  const exact = `<copy todir="out">${files(5000)}</copy>`;
  const { values } = await outcome(build(`${doubtful}<property file="gen/a"/>${exact}${reads("out/f")}`));
  expect(values.r.value).toBe("x");
});

test("a module inherits the doubt about default excludes that a called target has changed", async () => {
  const folder = build('<antcall target="w"/>', target("w", '<defaultexcludes add="**/a"/>'));
  folder.write({
    "antenv.json": JSON.stringify({ modules: ["m"], inherit: true, targets: ["t"] }),
    "m/build.xml": project('<resourcecount property="r"><fileset dir="../d"/></resourcecount>'),
  });
  expect((await folder.run("compile --verbose")).stderr).toContain("a called target changes the default excludes");
});
