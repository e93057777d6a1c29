// The build's state under an unknown condition, in a step that is put off, and in a called project.

import { expect, test } from "bun:test";
import { cleanUpAfterEach, Folder, project, raw } from "../support/harness.ts";
import { CONTRIB } from "./conformance/support.ts";

cleanUpAfterEach();

const UNKNOWN = '<exec executable="git" outputproperty="u"/>';
const set = (name, value = "1") => `<property name="${name}" value="${value}"/>`;
const perhaps = (steps) => `<sequential if:set="u">${steps}</sequential>`;
const either = (one, other) => `<if><isset property="u"/><then>${one}</then><else>${other}</else></if>`;
const holds = (name, condition) => `<condition property="${name}" value="yes" else="no">${condition}</condition>`;
const imports = (name) => `<import file="${name}.xml"/>`;
const target = (name, steps, attributes = "") => `<target name="${name}" ${attributes}>${steps}</target>`;
const COUNT = '<resourcecount property="count"><fileset dir="d"/></resourcecount>';
const EXCLUDE = '<defaultexcludes add="**/a"/>';
const FILTER = '<filter token="t" value="1"/>';
const COPY = '<copy file="template" tofile="out" filtering="true"/>';
const LOAD = '<loadfile property="text" srcfile="out"/>';
const LIBRARY = '<taskdef resource="org/example/tasks.properties"/>';
const DECLARE = '<taskdef name="own" classname="org.example.Own"/>';
const HAS_REFERENCE = holds("found", '<isreference refid="r"/>');
const HAS_OUT = holds("found", '<available file="out"/>');
const UNION = '<union id="all"><fileset dir="d"/></union>';
const counts = (name) => `<resourcecount property="${name}" refid="all"/>`;
const MAY_FAIL = '<exec executable="false" failonerror="true"/>';
const tries = (steps, rest = "<catch/>") => `<trycatch><try>${steps}</try>${rest}</trycatch>`;

const FILES = {
  "d/a": "",
  "d/b": "",
  template: "@t@",
  "prod.properties": "host=prod.example\n",
  "staged.xml": raw`<project><property file="#{stage}.properties"/></project>`,
  "one.xml": `<project>${set("top", "one")}${target("t", set("both") + set("first"))}</project>`,
  "two.xml": `<project>${target("t", set("both") + set("second"))}</project>`,
  "three.xml": `<project>${target("t", "", 'depends="before"')}${target("before", set("early"))}</project>`,
};

/** Every property, with null for an unknown one. */
async function resolve(body, words = []) {
  const folder = new Folder({ "build.xml": project(CONTRIB + UNKNOWN + body, 'xmlns:if="ant:if"'), ...FILES });
  const { status, stdout, stderr } = await folder.run(["explain", "--json", ...words]);
  expect(status, stderr).toBe(0);
  const values = Object.fromEntries(Object.entries(JSON.parse(stdout)).map(([name, { value }]) => [name, value]));
  return { values, stderr };
}

const RUN_T = ["--target", "t"];

test.each(
  [
    [
      "a file that may have been imported may be imported again",
      perhaps(imports("staged")) + set("stage", "prod") + imports("staged") + set("host", "localhost"),
      { stage: "prod", host: null },
    ],
    [
      "a file that every arm imports is known",
      either(imports("one"), imports("one")),
      { top: "one", first: "1" },
      RUN_T,
    ],
    [
      "each arm brings its own target of one name",
      either(imports("one"), imports("two")),
      { both: "1", first: null, second: null },
      RUN_T,
    ],
    [
      "a later target has the name if the earlier one was not imported",
      perhaps(imports("one")) + imports("two"),
      { both: "1", first: null, second: null },
      RUN_T,
    ],
    [
      "a sure target keeps its name",
      imports("one") + perhaps(imports("two")),
      { first: "1", second: undefined },
      RUN_T,
    ],
    ["default excludes that one arm changes", perhaps(EXCLUDE) + COUNT, { count: null }],
    ["default excludes that the arms agree on", either(EXCLUDE, EXCLUDE) + COUNT, { count: "1" }],
    ["a filter that one arm sets", perhaps(FILTER) + COPY + LOAD, { text: null }],
    ["a step that is put off sees no later filter", COPY + FILTER + LOAD, { text: "@t@" }],
    ["a library that the first arm declares", either(LIBRARY, "") + HAS_REFERENCE, { found: null }],
    ["a library that the second arm declares", either("", LIBRARY) + HAS_REFERENCE, { found: null }],
    ["one arm's library is not the other's", either(set("found", "no") + LIBRARY, HAS_REFERENCE), { found: "no" }],
    ["a class that one arm declares", perhaps(DECLARE) + holds("found", '<typefound name="own"/>'), { found: null }],
    ["a property helper in one arm", perhaps("<propertyhelper/>") + set("a", "${unset}"), { a: null }],
    [
      "<catch> sees what the failed step may have done",
      `<trycatch><try><sequential>${LIBRARY}${set("found", "no")}</sequential></try><catch>${HAS_REFERENCE}</catch></trycatch>`,
      { found: null },
    ],
    [
      "a step that may fail in a <trycatch> with no <catch> is not forgotten at the next step",
      tries(tries(MAY_FAIL + set("next"), ""), `<catch>${set("caught")}</catch>`),
      { caught: null },
    ],
    [
      "nor at a later <trycatch> that fails",
      tries(`<sequential>${MAY_FAIL}${set("next")}${tries("<fail/>", "")}</sequential>`),
      { next: null },
    ],
    [
      "a file is unknown if the step that writes it may have failed before that",
      tries(`<sequential>${MAY_FAIL}<echo file="out">1</echo></sequential>`) + LOAD + HAS_OUT,
      { text: null, found: null },
    ],
    [
      "likewise in a called target",
      target("t", tries('<antcall target="c"/>') + HAS_OUT) + target("c", `${MAY_FAIL}<mkdir dir="out/inner"/>`),
      { found: null },
      RUN_T,
    ],
    [
      "a file that an earlier step of <try> wrote stays known",
      tries(`<echo file="out">1</echo>${MAY_FAIL}`) + LOAD,
      { text: "1" },
    ],
    [
      "a union that one arm lists first keeps those members",
      `${UNION}${perhaps(counts("first"))}<touch file="d/c"/>${counts("count")}`,
      { count: null },
    ],
    ["which does no harm if they stay the same", UNION + perhaps(counts("first")) + counts("count"), { count: "2" }],
    [
      "a fileset that one arm copies first keeps those patterns",
      '<fileset id="all" dir="d"><exclude name="a" if="late"/></fileset>' +
        perhaps('<copy todir="e"><fileset refid="all"/></copy>') +
        set("late") +
        counts("count"),
      { count: null },
    ],
    [
      "a called project inherits no filter",
      target("t", `${FILTER}<antcall target="c"/>${LOAD}`) + target("c", COPY),
      { text: "@t@" },
      RUN_T,
    ],
    [
      "a called project inherits the default excludes of its time",
      target("t", `${EXCLUDE}<antcall target="c"/><defaultexcludes default="true"/>${LOAD}`) +
        target("c", `${COUNT}<echo file="out" message="\${count}"/>`),
      { text: "1" },
      RUN_T,
    ],
    [
      "a called project inherits the doubt about a declared class",
      target("t", `${DECLARE}<antcall target="c"/>${LOAD}`) +
        target("c", `${holds("found", '<typefound name="own"/>')}<echo file="out" message="\${found}"/>`),
      { text: null },
      RUN_T,
    ],
  ].map(([title, body, expected, words = []]) => [title, body, expected, words]),
)("%s", async (_, body, expected, words) => {
  const { values } = await resolve(body, words);
  expect(Object.fromEntries(Object.keys(expected).map((name) => [name, values[name]]))).toEqual(expected);
});

test("the environment stays out of the snapshot if only one arm loads it", async () => {
  const { values } = await resolve(perhaps('<property environment="env"/>'));
  expect(Object.keys(values)).toEqual(["u"]);
});

test("targets of one name with different dependencies get a warning", async () => {
  const { stderr } = await resolve(either(imports("one"), imports("three")), RUN_T);
  expect(stderr).toContain('what the target "t" depends on is unknown');
});
