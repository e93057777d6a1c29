import { describe, expect, test } from "bun:test";
import { cleanUpAfterEach, Folder, project, raw, serve } from "../support/harness.ts";
import { zipOf } from "../support/zip.ts";
import { CONTRIB } from "./conformance/support.ts";

cleanUpAfterEach();

const EXEC = '<exec executable="git" outputproperty="u"/>';
const DOUBT = raw`<equals arg1="#{u}" arg2="x"/>`;
const set = (name, value = "1") => `<property name="${name}" value="${value}"/>`;
const build = (body, files = {}) =>
  new Folder({ "build.xml": project(body, 'xmlns:if="ant:if" xmlns:unless="ant:unless"'), ...files });

/** Every property, with null for an unknown one. */
async function snapshotValues(folder, words = [], options) {
  const { status, stdout, stderr } = await folder.run(["explain", "--json", ...words], options);
  expect(status, stderr).toBe(0);
  return Object.fromEntries(Object.entries(JSON.parse(stdout)).map(([name, { value }]) => [name, value]));
}

describe("what depends on a skipped step is unknown, and nothing else is", () => {
  test.each([
    ["it holds its name", set("u") + set("k"), { k: "1" }],
    ["references", `${set("a", "${u}")}<property file="f"/>`, { a: null, b: null, c: "1" }],
    [
      "three-valued logic",
      `<condition property="a" else="no"><and>${DOUBT}<or/></and></condition><condition property="b"><or>${DOUBT}<and/></or></condition><condition property="c"><not>${DOUBT}</not></condition>${set("c", "default")}`,
      { a: "no", b: "true", c: null },
    ],
    [
      "arms that agree",
      `<condition property="a" value="x" else="x">${DOUBT}</condition><condition property="b">${DOUBT}</condition>${set("b", "true")}`,
      { a: "x", b: "true" },
    ],
    [
      "an earlier write still wins",
      `${set("a")}<condition property="a">${DOUBT}</condition><input addproperty="a"/>`,
      { a: "1" },
    ],
    [
      "isset",
      `<condition property="a"><isset property="u"/></condition>${set("u")}<condition property="b"><isset property="u"/></condition>`,
      { a: null, b: "true" },
    ],
    ["an override", set("a") + raw`<available property="a" file="#{u}"/>`, { a: null }],
    [
      "guard attributes",
      raw`<property name="a" value="1" if:true="#{u}"/><property file="f" unless:set="u"/><path id="p"><pathelement location="x" if:set="u"/></path><property name="d" refid="p"/>`,
      { a: null, b: null, c: null, d: null },
    ],
    [
      "contrib if",
      `${CONTRIB}${set("v")}<if>${DOUBT}<then>${set("a")}${set("same")}${set("n", "f")}${raw`<property file="#{n}"/>`}<fail/></then><else>${set("same")}<var name="v" unset="true"/></else></if>`,
      { a: null, b: null, c: null, n: null, same: "1", v: null },
    ],
    [
      "contrib for",
      CONTRIB +
        raw`<var name="n" value=""/><for list="#{u}" param="i"><sequential><var name="n" value="#{n}x"/></sequential></for>`,
      { n: null },
    ],
    [
      "contrib trycatch",
      `${CONTRIB}<trycatch><try>${set("a")}<get src="x" dest="y"/>${set("b", "try")}</try><catch>${set("b", "catch")}</catch><finally>${set("c")}</finally></trycatch>`,
      { a: "1", b: null, c: "1" },
    ],
    [
      "macro arguments",
      raw`<macrodef name="m"><attribute name="x"/><sequential><property name="a" value="@{x}"/><property name="k" value="1"/></sequential></macrodef><m x="#{u}"/>`,
      { a: null, k: "1" },
    ],
    [
      "a macro defined either way",
      `${CONTRIB}<if>${DOUBT}<then><macrodef name="m"><sequential>${set("a")}</sequential></macrodef></then><else><macrodef name="m"><sequential>${set("a", "2")}</sequential></macrodef></else></if><m/>`,
      { a: null },
    ],
    [
      "a macro that recurses on it",
      `<macrodef name="m"><sequential>${set("k")}<m if:set="u"/></sequential></macrodef><m/>`,
      { k: "1" },
    ],
    [
      "an unknown container",
      `<custom resultproperty="r"><inner>${set("a")}</inner></custom>${set("a", "2")}${set("k")}`,
      { a: null, k: "1", r: null },
    ],
    ["another project's properties", `<ant>${set("a", "inner")}</ant>${set("a")}`, { a: "1" }],
    [
      "other steps",
      '<tempfile property="a"/><java classname="X"><redirector outputproperty="b"/></java><waitfor timeoutproperty="c"><isset property="k"/></waitfor>',
      { a: null, b: null, c: null },
    ],
    [
      "a file that a skipped step would make",
      '<jar destfile="out/a.jar"/><unzip src="x.zip" dest="lib"/><checksum file="out/a.jar" todir="out"/><checksum file="out/a.jar" property="a"/><fileset id="s" dir="lib"/><property name="b" refid="s"/><antversion/>',
      { a: null, b: null },
    ],
    ["another system's exec", `<exec executable="cmd" osfamily="windows" outputproperty="a"/>${set("a")}`, { a: "1" }],
    ["a script", `<script language="js">project.setNewProperty("a", 1)</script>${set("a")}`, { a: null }],
    ["the network", '<condition property="a"><http url="http://127.0.0.1:9/"/></condition><fail if="a"/>', { a: null }],
    [
      "what is not understood",
      raw`<condition property="a"><equals arg1="a" arg2="a" new="1"/></condition><loadfile property="b" srcfile="f"><filterchain><custom/></filterchain></loadfile><pathconvert property="c"><fileset dir="."><modified/></fileset></pathconvert><dirname property="d" file="x" new="1"/><basename property="e" file="x"><new/></basename>`,
      { a: null, b: null, c: null, d: null, e: null },
    ],
    [
      "patterns that cannot be translated",
      raw`<condition property="a"><matches string="a" pattern="\p{InGreek}"/></condition>`,
      { a: null },
    ],
  ])("%s", async (_, body, expected) => {
    expect(await snapshotValues(build(EXEC + body, { f: "b=${u}\nc=1\n" }))).toEqual({ ...expected, u: null });
  });

  test("a target's guard", async () => {
    const folder = build(
      `${EXEC}<target name="a" if="u">${set("a")}<fail/></target><target name="t" depends="a">${set("a", "2")}${set("k")}</target>`,
    );
    expect(await snapshotValues(folder, ["--target", "t"])).toEqual({ a: null, k: "1", u: null });
  });
});

test.each(["binary", "node"])("on %s, endless backtracking gives the right answer or none", async (runtime) => {
  const folder = build(
    `<condition property="a"><matches string="${"a".repeat(80)}!" pattern="^(a|aa)+$|!"/></condition>`,
  );
  expect((await snapshotValues(folder, [], { runtime })).a).toBeOneOf(["true", null]);
});

test("the warning names the step and the remedy, and -D settles it", async () => {
  const folder = build(EXEC + set("a", "v${u}"));
  const { values, stderr } = await folder.compile();
  expect(values).toEqual({});
  expect(stderr).toMatch(
    /build\.xml:2:1: "u" is unknown.*<exec> would run git\. Pass -Du=…, or pass --allow-exec git\. \(1 more: a\)/,
  );
  expect(await folder.compile(["--strict"])).toMatchObject({ status: 1 });
  expect(await folder.compile(["-Du=1", "--strict"])).toMatchObject({ values: { a: "v1", u: "1" } });
  expect(await folder.run("get a")).toMatchObject({ status: 1, stdout: "" });
});

test.each([
  ['<script language="js"/>', "unbounded-step"],
  ['<dirname proprety="a" file="x"/>', 'Write "property"'],
  ['<proprety name="a" value="1"/>', "a slip for <property>"],
  [raw`<input addproperty="u"/><property file="#{u}.properties"/>`, "unbounded-step"],
  ['<get src="http://127.0.0.1:9/f" dest="f"/><property file="f"/>', "touched-file"],
  ['<taskdef name="property" classname="x.Y"/><property name="a" value="1"/>', "<taskdef>"],
  ['<target name="compile"/><target name="init"><property name="a" value="1"/></target>', "--target init"],
])("%s gets a warning of its own", async (body, text) => {
  expect((await build(body).compile()).stderr).toContain(text);
});

test("--ignore-fail makes a <fail> a warning", async () => {
  expect(await build(`<fail message="stop"/>${set("a")}`).compile(["--ignore-fail"])).toMatchObject({
    values: { a: "1" },
    stderr: expect.stringContaining("ignored-fail"),
  });
});

test("reading a build changes nothing, starts nothing and sends nothing", async () => {
  const { url, host, requests } = await serve((_, response) => response.end());
  const steps = `<exec executable="touch" outputproperty="o"><arg value="started"/></exec><exec executable="sh"><arg line="-c 'touch started'"/></exec><apply executable="rm"><fileset dir="."/></apply>
    <delete file="keep"/><delete dir="d"/><get src="${url}" dest="got"/><echo file="keep">x</echo><mkdir dir="made"/><copy file="keep" tofile="copy"/><checksum file="keep"/><buildnumber/>
    <move file="copy" tofile="moved"/><touch file="touched"/><concat destfile="joined">x</concat><replace file="keep" token="x" value="y"/>
    <replaceregexp file="keep" match="y" replace="z"/><propertyfile file="counter"><entry key="n" value="1"/></propertyfile><ant antfile="called.xml"/>
    <loadfile property="read" srcfile="keep" quiet="true"/><property file="counter"/><pathconvert property="all"><fileset dir="."/></pathconvert>
    <script language="javascript">new java.io.File("script").createNewFile()</script><pathconvert dest="listed"><path/></pathconvert>
    <condition property="c"><or><http url="${url}"/><socket server="127.0.0.1" port="${host.split(":")[1]}"/><resourceexists><url url="${url}"/></resourceexists></or></condition>`;
  const folder = new Folder({
    "build.xml": `<!DOCTYPE project SYSTEM "${url}">${project(`${steps}<target name="t">${steps}</target>`)}`,
    "called.xml": project(
      `<target name="t"><property url="${url}"/><exec executable="touch"><arg value="started"/></exec><echo file="called"/></target>`,
      'default="t"',
    ),
    keep: "kept",
    "d/f": "",
  });
  const state = () => folder.sh("find . -printf '%p %s %T@\\n' | sort");
  const before = state();
  for (const line of ["compile -o - --target t", "check --target t", "explain --target t"])
    expect((await folder.run(line)).status).toBe(0);
  expect([state(), requests]).toEqual([before, []]);
});

describe("--allow-exec", () => {
  const shell = (script, attributes) =>
    `<exec executable="sh" ${attributes}><arg value="-c"/><arg value="${script}"/></exec>`;

  test("gives a version from git describe", async () => {
    const folder = build(
      raw`<exec executable="git" outputproperty="v"><arg line="describe --tags"/></exec><property name="jar" value="app-#{v}.jar"/>`,
    ).commit();
    folder.sh("git tag v1.2");
    expect(await snapshotValues(folder, ["--allow-exec", "git"])).toEqual({ jar: "app-v1.2.jar", v: "v1.2" });
    expect(await snapshotValues(folder, [], { env: { ANTENV_ALLOW_EXEC: "svn,git" } })).toMatchObject({ v: "v1.2" });
  });

  test("sets output, error and result, with no shell between", async () => {
    const body = `${shell("echo; echo a; echo b; echo e >&amp;2; exit 3", 'outputproperty="o" errorproperty="e" resultproperty="r"')}${shell("echo e >&amp;2", 'outputproperty="both"')}<exec executable="echo" outputproperty="q"><arg line="'a  b' $HOME ;x"/></exec>`;
    expect(await snapshotValues(build(body), ["--allow-exec", "sh", "--allow-exec", "echo"])).toEqual({
      both: "e",
      e: "e",
      o: "\na\nb",
      q: "a  b $HOME ;x",
      r: "3",
    });
  });

  test("covers only that program, and only to learn a property", async () => {
    const body = `${shell("touch ran", "")}${set("held")}${shell("touch ran", 'outputproperty="held"')}<exec executable="./sh" outputproperty="a"/><exec executable="sh" outputproperty="b"><env key="BASH_ENV" value="sh"/></exec>${shell("echo x", 'outputproperty="c" output="ran"')}`;
    const folder = build(body, { sh: "#!/bin/sh\ntouch ran\n" });
    folder.sh("chmod +x sh");
    expect(await snapshotValues(folder, ["--allow-exec", "sh"])).toEqual({ a: null, b: null, c: null, held: "1" });
    expect(folder.has("ran")).toBe(false);
  });

  test("a timeout gives an unknown value, and failonerror a refusal", async () => {
    expect(
      await snapshotValues(build(shell("sleep 100", 'outputproperty="a" timeout="100"')), ["--allow-exec", "sh"]),
    ).toEqual({ a: null });
    expect(
      (await build(shell("exit 1", 'outputproperty="a" failonerror="true"')).compile(["--allow-exec", "sh"])).status,
    ).toBe(1);
  });
});

describe("the JVM's built-ins", () => {
  const body = raw`<property name="v" value="#{java.version}|#{ant.java.version}"/><property name="home" value="#{java.home}"/><condition property="modern" else="no"><javaversion atleast="9"/></condition><condition property="ant"><antversion atleast="1.9"/></condition>`;

  test("come from the JDK's files", async () => {
    const folder = build(body, {
      "jdk/release": 'JAVA_VERSION="1.8.0_402"\n',
      "jdk/jre/lib/rt.jar": "",
      "jdk/bin/java": "",
    });
    folder.sh("mkdir bin; ln -s ../jdk/bin/java bin/java");
    const expected = { ant: null, home: folder.path("jdk/jre"), modern: "no", v: "1.8.0_402|1.8" };
    expect(await snapshotValues(folder, [], { env: { PATH: folder.path("bin") } })).toEqual(expected);
    expect(await snapshotValues(folder, [], { env: { PATH: "", JAVA_HOME: folder.path("jdk") } })).toEqual(expected);
  });

  test("are unknown without one, until -D supplies them", async () => {
    const folder = build(body);
    expect(await snapshotValues(folder, [], { env: { PATH: "" } })).toEqual({
      ant: null,
      home: null,
      modern: null,
      v: null,
    });
    const given = await snapshotValues(
      folder,
      ["-Djava.version=21.0.1", "-Dant.java.version=21", "-Dant.version=1.10.14"],
      {
        env: { PATH: "" },
      },
    );
    expect(given).toMatchObject({ ant: "true", modern: "true", v: "21.0.1|21" });
  });

  test("user.home does not follow $HOME", async () => {
    const folder = build("");
    const home = (await folder.run("get user.home")).stdout;
    expect(home).toStartWith("/");
    expect((await folder.run("get user.home", { env: { HOME: "/elsewhere" } })).stdout).toBe(home);
  });
});

/** An empty class for Java 8, whose constants mention one more class. */
function classFile(name, mentioned = "java/lang/String") {
  const constant = (text, index) => [1, 0, text.length, ...Buffer.from(text), 7, 0, 2 * index + 1];
  const constants = [name, "java/lang/Object", mentioned].flatMap(constant);
  const header = [0xca, 0xfe, 0xba, 0xbe, 0, 0, 0, 52, 0, 7];
  return Buffer.from([...header, ...constants, 0, 0x21, 0, 2, 0, 4, ...Array(8).fill(0)]);
}

test("jars serve URLs, resources and classes", async () => {
  const body = raw`<property url="jar:file:#{basedir}/l.jar!/a/B.txt"/><available property="in" classname="a.B" classpath="own/c.jar"/><available property="out" classname="a.C" classpath="own/c.jar"/><property resource="a/B.txt" prefix="lib"/>`;
  const files = { "l.jar": zipOf("a/B.txt", "a=1"), "own/c.jar": zipOf("a/B.class", classFile("a/B")) };
  expect(await snapshotValues(build(body, files), ["--lib", "."], { env: { PATH: "" } })).toEqual({
    a: "1",
    in: "true",
    "lib.a": "1",
    out: null,
  });
});

test("a class is unknown if it is damaged, or mentions one that is missing", async () => {
  const body = ["Whole", "Lacking", "Damaged"].map((name) => `<available property="${name}" classname="${name}"/>`);
  const folder = build(body.join(""), {
    "lib/Whole.class": classFile("Whole"),
    "lib/Lacking.class": classFile("Lacking", "Missing"),
    "lib/Damaged.class": "text",
  });
  expect(await snapshotValues(folder, ["--lib", "lib"])).toEqual({ Whole: "true", Lacking: null, Damaged: null });
});

test("resources come from --lib, then CLASSPATH, then the build's classpath", async () => {
  const folder = build('<property resource="r.properties" classpath="own"/>', {
    "lib/r.properties": "a=lib",
    "cp/r.properties": "a=cp",
    "own/r.properties": "a=own",
  });
  const env = { CLASSPATH: "cp" };
  expect([
    await snapshotValues(folder, ["--lib", "lib"], { env }),
    await snapshotValues(folder, [], { env }),
    await snapshotValues(folder),
  ]).toEqual([{ a: "lib" }, { a: "cp" }, { a: "own" }]);
});

test("the advice for a value that rests on an unknown local names what -D can set", async () => {
  const steps = '<local name="l"/><exec executable="date" outputproperty="l"/><property name="a" value="${l}"/>';
  const folder = new Folder({ "build.xml": project(`<sequential>${steps}</sequential>`) });
  expect((await folder.run("compile -o -")).stderr).toContain("-Da=");
  expect((await folder.run("compile -o - -Da=1")).stdout).toContain("A=1");
});
