import { describe, expect, test } from "bun:test";
import { relative } from "node:path";
import { useIndexFor } from "../../src/ant/uses/use-index.ts";
import { runOne } from "../../src/pipeline/pipeline.ts";
import { cleanUpAfterEach, Folder, project, raw } from "../support/harness.ts";
import { config, inFolder, PROFILES, repository, STAGED_PROJECT } from "../support/projects.ts";

cleanUpAfterEach();

const CONTRIB = '<taskdef resource="net/sf/antcontrib/antlib.xml"/>';
const SETS = '<property name="out.dir" value="out"/>';
/** A missing file might set any name. */
const OPEN = '<property file="local.properties"/>';
const inTarget = (steps, name = "t") => `<target name="${name}">${steps}</target>`;
const uses = (name) => inTarget(`<echo>\${${name}}</echo>`, "user");
const macro = (body) => `<macrodef name="m"><attribute name="a"/><sequential>${body}</sequential></macrodef>`;

async function findings(folder, words = "check") {
  return JSON.parse((await folder.run(`${words} --reporter json`)).stdout).filter(
    ({ rule }) => rule !== "unbounded-step",
  );
}
const summary = async (folder, words) =>
  (await findings(folder, words)).map(({ rule, property }) => `${rule} ${property}`);
const folderFor = (body, files = {}) => new Folder({ "build.xml": project(SETS + body), ...files });

describe("a name that something can set is not reported", () => {
  test.each(
    [
      ["a task in another target", inTarget('<available file="x" property="n"/>')],
      ["a result attribute", inTarget('<exec executable="x"><redirector outputproperty="n"/></exec>')],
      ["a parameter", inTarget('<antcall target="user"><param name="n" value="1"/></antcall>')],
      ["a loop's parameter", CONTRIB + inTarget('<foreach list="a" param="n" target="user"/>')],
      ["a target's guard", '<target name="t" if="n"/>'],
      ["a fail", inTarget('<fail unless="n"/>')],
      ["an if:set", inTarget('<echo xmlns:if="ant:if" if:set="n"/>')],
      ["a macro's argument", macro('<property name="@{a}" value="1"/>') + inTarget('<m a="n"/>')],
      ["a preset", `<presetdef name="p"><property value="1"/></presetdef>${inTarget('<p name="n"/>')}`],
      ["a file in a target", inTarget('<property file="late.properties"/>'), { "late.properties": "n=1" }],
      [
        "a file that a macro loads",
        macro('<loadproperties srcfile="@{a}.properties"/>') + inTarget('<m a="late"/>'),
        { "late.properties": "n=1" },
      ],
      [
        "another stage's file",
        raw`<property name="s" value="a"/><property file="#{s}.properties"/>`,
        { "a.properties": "", "b.properties": "n=1" },
      ],
      [
        "another stage's folder",
        raw`<property name="s" value="a"/><property file="#{s}/x.properties"/>`,
        { "a/x.properties": "", "b/x.properties": "n=1" },
      ],
      [
        "a file that a parameter picks",
        '<property name="s" value="c/a"/>' +
          inTarget('<antcall target="u"><param name="s" value="c/b"/></antcall>') +
          inTarget(raw`<property file="#{s}/x.properties"/>`, "u"),
        { "c/a/x.properties": "", "c/b/x.properties": "n=1" },
      ],
      ["an XML file", inTarget('<xmlproperty file="x.xml" keeproot="false"/>'), { "x.xml": "<r><n>1</n></r>" }],
      [
        "an import under a false guard",
        '<import xmlns:if="ant:if" if:set="no" file="o.xml"/>',
        { "o.xml": project('<property name="n" value="1"/>') },
      ],
      [
        "a build that calls this one",
        "",
        { "build-all.xml": project(inTarget('<ant><property name="n" value="1"/></ant>')) },
      ],
    ].map(([name, body, files = {}]) => [name, body, files]),
  )("%s", async (_, body, files) => {
    // The near name would have it reported even where something unseen might set it.
    const withName = (name) => JSON.parse(JSON.stringify([body, files]).replace(/(?<=\\"|"|<\/?)n(?=\\"|=1|>)/g, name));
    const [own, ownFiles] = withName("out.dirs");
    expect(await summary(folderFor(own + uses("out.dirs"), ownFiles))).toEqual([]);
    const [other, otherFiles] = withName("other");
    expect(await summary(folderFor(other + uses("out.dirs"), otherFiles))).toEqual(["undefined-property out.dirs"]);
  });

  test.each([
    ["built-ins", "", ["user.home", "ant.file.demo", "toString:x", "basedir"]],
    ["the environment", inTarget('<property environment="e"/>'), ["e.ANY"]],
    ["a time stamp", inTarget('<tstamp prefix="p"><format property="f" pattern="y"/></tstamp>'), ["p.DSTAMP", "p.f"]],
    [
      "a pattern",
      CONTRIB + inTarget('<for list="a" param="i"><sequential><var name="@{i}.dir" value=""/></sequential></for>'),
      ["any.dir"],
    ],
  ])("%s", async (_, body, names) => {
    expect(await summary(folderFor(body + uses(names.join("}${"))))).toEqual([]);
  });

  test("another profile", async () => {
    const profiles = { dev: {}, prod: { defines: { cluster: "1" } } };
    expect(await summary(folderFor(uses("cluster"), config({ profiles })))).toEqual([]);
  });
});

test.each([
  ["nothing could set it", uses("never"), ["undefined-property never"]],
  ["a missing file might", OPEN + uses("never"), []],
  ["a third-party task might", inTarget("<deploy/>") + uses("never"), []],
  ["a script might", inTarget("<script/>") + uses("never"), []],
  ["but it is close to a name", OPEN + uses("out.dri"), ["undefined-property out.dri"]],
  ["also at its start", OPEN + uses("ut.dir"), ["undefined-property ut.dir"]],
  ["also at its end", OPEN + uses("Out.dirs"), ["undefined-property Out.dirs"]],
  ["though not by a digit", `${OPEN}<property name="port1" value=""/>${uses("port2")}`, []],
  [
    "unset may be meant",
    inTarget(raw`<condition property="c"><istrue value="#{flag}"/></condition><replace file="f" token="#{x}"/>`),
    [],
  ],
  [
    "a filter might",
    inTarget('<loadproperties srcfile="build.xml"><filterchain/></loadproperties>') + uses("never"),
    [],
  ],
  ["a step might write it", inTarget('<echo file="build.xml"/><property file="build.xml"/>') + uses("never"), []],
  [
    "a macro only has a placeholder",
    `<macrodef name="m"><element name="body"/><sequential><body/></sequential></macrodef>${uses("never")}`,
    ["undefined-property never"],
  ],
  ["its brace is missing", inTarget(raw`<mkdir dir="#{out.dir/x"/>`), ["undefined-property out.dir"]],
  ["it is escaped", inTarget("<echo>$${never}</echo>"), []],
])("an undefined name, where %s", async (_, body, expected) => {
  expect(await summary(folderFor(body))).toEqual(expected);
});

test("the finding points at the reference, and suggests the name", async () => {
  const [finding] = await findings(folderFor(`\n${inTarget(raw`<delete dir="#{out.dri}"/>`)}`));
  expect(finding).toMatchObject({ line: 3, column: 31, remedy: expect.stringContaining('Did you mean "out.dir"?') });
});

describe("a slip in a template that a step expands", () => {
  const FILES = {
    "conf/a.in": "${out.dri}",
    "conf/deep/b.in": "${uot.dir} ${forAnotherProgram}",
    "conf/a.in~": "${out.di}",
  };
  test.each([
    ['file="conf/a.in">', ["out.dri"]],
    ['><fileset file="conf/a.in"/>', ["out.dri"]],
    ['><fileset dir="conf"/>', ["out.dri", "uot.dir"]],
    ['><fileset dir="${basedir}/conf" includes="*.x, *.in"/>', ["out.dri"]],
    ['><fileset dir="conf"><include name="**/b.*"/></fileset>', ["uot.dir"]],
    ['><fileset dir="conf"><exclude name="deep/"/></fileset>', ["out.dri"]],
    ['><fileset dir="conf"><contains text="other"/></fileset>', []],
  ])("%s", async (source, names) => {
    const copy = (filter) => inTarget(`<copy todir="out" ${source}<filterchain><${filter}/></filterchain></copy>`);
    expect(await summary(folderFor(copy("expandproperties"), FILES))).toEqual(
      names.map((name) => `undefined-property ${name}`),
    );
    expect(await summary(folderFor(copy("trim"), FILES))).toEqual([]);
  });
});

describe("a template that is not read for findings is still a possible one", () => {
  const EXPAND = "<filterchain><expandproperties/></filterchain>";
  const copy = (body) => `<copy todir="out">${body}</copy>`;
  const FIRST = Object.fromEntries(Array.from({ length: 200 }, (_, index) => [`conf/${index}.in`, ""]));

  async function possibleTemplates(steps, files = {}) {
    const folder = folderFor(inTarget(steps), { "conf/z.in": "${out.dir}", "other/y.in": "", ...files });
    folder.sh("ln -s . conf/again");
    const outcome = await runOne({ cwd: folder.root, env: {} });
    const paths = useIndexFor(outcome.resolution, outcome.files).possibleTemplates();
    return [...new Set(paths.map((path) => relative(folder.root, path)))];
  }

  test.each([
    ["a selector", copy(`<fileset dir="conf"><contains text="out"/></fileset>${EXPAND}`)],
    ["a guarded exclude", copy(`<fileset dir="conf"><exclude name="*.in" if="no"/></fileset>${EXPAND}`)],
    ["a set's refid", `<fileset id="s" dir="conf"/>${copy(`<fileset refid="s"/>${EXPAND}`)}`],
    ["a chain's refid", EXPAND.replace(">", ' id="f">') + copy('<fileset dir="conf"/><filterchain refid="f"/>')],
    ["a list", `<sequential><mkdir dir="other"/>${copy(`<filelist dir="conf" files="z.in"/>${EXPAND}`)}</sequential>`],
    [
      "a macro's element",
      `<macrodef name="m"><element name="e" implicit="true"/><sequential>${copy(`<e/>${EXPAND}`)}</sequential></macrodef><m><fileset dir="conf"/></m>`,
    ],
  ])("with %s", async (_, steps) => {
    expect(await possibleTemplates(steps + copy('<fileset dir="other"/>'))).toEqual(["conf/z.in"]);
  });

  test("past the limit", async () => {
    expect(await possibleTemplates(copy(`<fileset dir="conf"/>${EXPAND}`), FIRST)).toContain("conf/z.in");
  });

  test("in a folder that cannot be told", async () => {
    expect(await possibleTemplates(copy(`<fileset dir="conf/\${stage}"/>${EXPAND}`))).toEqual(["conf/*"]);
  });
});

describe("a step before the definition", () => {
  const STEP = raw`<mkdir dir="#{late}"/>`;
  const LATE = '<property name="late" value="1"/>';
  test.each([
    ["at the top level", STEP + LATE, true],
    ["before a file", `${STEP}<property file="a.properties"/>`, true],
    ["before an import", `${STEP}<import file="sets.xml"/>`, true],
    ["in an import", `<import file="uses.xml"/>${LATE}`, true],
    ["in one target", inTarget(STEP + LATE), true],
    ["at the top level, and set in a target", STEP + inTarget(LATE), true],
    [
      "unless an antcall starts the top level over",
      STEP + inTarget(`${LATE}<antcall target="u"/>`) + inTarget("", "u"),
      false,
    ],
    ["not in a target above the definition", inTarget(STEP) + LATE, false],
    ["not in a macro", macro(STEP) + LATE, false],
    ["not after an import", `<import file="sets.xml"/>${STEP}${LATE}`, false],
    ["not if another target sets it too", inTarget(STEP + LATE) + inTarget(LATE, "u"), false],
  ])("%s", async (_, body, isLate) => {
    const files = { "a.properties": "late=1", "sets.xml": project(LATE, ""), "uses.xml": project(STEP, "") };
    expect(await summary(folderFor(body, files))).toEqual(isLate ? ["late-definition late"] : []);
  });
});

describe("the hook", () => {
  const staged = (folder, files) => {
    folder.write(files);
    folder.sh("git add -A");
    return folder.run("check --staged");
  };
  const SHOP = {
    "build.xml": project(`${OPEN}<property file="a.properties"/>${uses("src")}`),
    "a.properties": "src=s\nk=1\n",
  };

  test("stops the deletion of a definition that a plain check could not be sure of", async () => {
    const folder = repository(SHOP);
    expect(await staged(folder, { "a.properties": "k=1\n" })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("takes its definition away"),
    });
    expect(await summary(folder)).toEqual([]);
    folder.commit();
    expect((await folder.run("check --since HEAD~1")).status).toBe(1);
    expect((await staged(folder, { "a.properties": "k=2\n" })).status).toBe(0);
  });

  test("passes a deletion that is accepted, or whose uses go too", async () => {
    const accepted = config({ ignore: [{ rule: "undefined-property", property: "src" }] });
    expect(await staged(repository(SHOP), { "a.properties": "k=1\n", ...accepted })).toMatchObject({ status: 0 });
    expect(await staged(repository(SHOP), { "build.xml": project(SETS), "a.properties": "" })).toMatchObject({
      status: 0,
    });
  });

  test("stops a deletion in a build above, which a module relies on", async () => {
    const top = (sets) => project(sets + inTarget('<ant dir="a"/>'));
    const folder = repository({
      "build.xml": top(SETS),
      "a/build.xml": project(uses("out.dir")),
      ...config({ modules: ["a"] }),
    });
    expect((await staged(folder, { "build.xml": top("") })).status).toBe(1);
  });

  test("passes a new name that the sample of a missing file has", async () => {
    const folder = repository({ "build.xml": project(SETS + OPEN), "local.properties.sample": "" });
    const result = await staged(folder, {
      "build.xml": project(SETS + OPEN + uses("site")),
      "local.properties.sample": "#site=\n",
    });
    expect(result).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("Copy local.properties.sample to local.properties"),
    });
  });

  test.each([
    ["", "k=1\nq=${nope}\n", 2],
    ['<filterchain><prefixlines prefix=""/></filterchain>', "k=1\nq=${nope}\n", 2],
    ['<filterchain><striplinecomments><comment value="#"/></striplinecomments></filterchain>', "#\n#\nq=${nope}\n", 3],
  ])("takes a finding in a copy to its template's line %#", async (filters, text, line) => {
    const body = `<copy file="t.in" tofile="gen/a.properties">${filters}</copy><property file="gen/a.properties"/>`;
    const folder = repository({ "build.xml": project(body), "t.in": "k=1\n" });
    expect((await staged(folder, { "t.in": text })).status).toBe(1);
    expect(await findings(folder)).toMatchObject([{ file: "t.in", line, column: 3 }]);
  });

  test("is not stopped by a hint", async () => {
    const folder = repository({ "build.xml": project(inTarget("", "init")) });
    expect(await staged(folder, { "build.xml": project(inTarget(SETS, "init")) })).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("needs-target"),
    });
  });

  test("is stopped by a module's broken settings only when they break", async () => {
    const folder = repository({ ...inFolder("a", SHOP), ...inFolder("b", SHOP), ...config({ modules: ["*"] }) });
    expect((await staged(folder, { "b/antenv.json": "{" })).status).toBe(1);
    folder.commit();
    expect(await staged(folder, { README: "" })).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("b/antenv.json"),
    });
    expect((await folder.run("check --staged --all-projects")).status).toBe(0);
  });
});

describe("a dead write", () => {
  const OVERRIDES = project('<import file="../first.xml"/><import file="../common.xml"/>');
  const SHARED = {
    "common.xml": project('<property name="out" value="jars"/>', ""),
    "first.xml": project('<property name="out" value="examples"/>', ""),
    "b/build.xml": OVERRIDES,
    ...config({ modules: ["*"] }),
  };

  test("loses in every module that reads it", async () => {
    expect(await summary(new Folder({ ...SHARED, "a/build.xml": OVERRIDES }))).toEqual(["dead-write out"]);
    const folder = new Folder({ ...SHARED, "a/build.xml": project('<import file="../common.xml"/>') });
    for (const words of ["check", "check --module b", "check -f b/build.xml"])
      expect(await summary(folder, words)).toEqual([]);
  });

  test("does not restate the value, whatever $ it holds", async () => {
    const write = '<property name="price" value="$$$$"/>';
    expect(await summary(folderFor(write + write))).toEqual([]);
  });

  test("has no unset that may make room for it", async () => {
    const again = '<property name="out.dir" value="other"/>';
    expect(await summary(folderFor(CONTRIB + inTarget(again)), "check --target t")).toEqual(["dead-write out.dir"]);
    expect(
      await summary(
        folderFor(CONTRIB + inTarget('<var name="out.dir" unset="true"/>', "u") + inTarget(again)),
        "check --target t",
      ),
    ).toEqual([]);
  });
});

test("a finding that builds share keeps their count, and the remedy of each", async () => {
  const module = {
    "build.xml": project('<property file="my.properties"/><import file="../common.xml"/>'),
    "my.properties.sample": "home=",
  };
  const common = project(raw`<property name="dir" value="#{home}/x"/>`, "");
  const folder = new Folder({
    ...inFolder("a", module),
    ...inFolder("b", module),
    "common.xml": common,
    ...config({ modules: ["*"] }),
  });
  const { stderr } = await folder.run("check");
  expect(stderr).toMatch(
    /in module a, and 1 more build[\s\S]*For module b: Copy b\/my.properties.sample[\s\S]*Copy a\/my/,
  );
});

test("no name is said to belong in a file that only loadfile reads", async () => {
  const folder = folderFor(
    raw`<loadfile property="v" srcfile="VERSION" quiet="true"/><property name="a" value="#{nothing}"/>`,
  );
  expect((await findings(folder)).map(({ remedy }) => remedy).join()).toMatch(/^Set it above/);
});

describe("ignore", () => {
  const FILES = { ...STAGED_PROJECT, "app.properties": "a=${one}\nb=${two}\n", "prod.properties": "host=p \n" };
  const withEntries = (...ignore) => new Folder({ ...FILES, ...config({ profiles: PROFILES, ignore }) });

  test("accepts by property and by file, in every command", async () => {
    const folder = withEntries(
      { rule: "unresolved-reference", property: "a" },
      { rule: "trailing-space", file: "p*.properties" },
    );
    expect(await summary(folder)).toEqual(["unresolved-reference b"]);
    expect((await folder.run("compile --strict --exclude b")).status).toBe(0);
  });

  test("that matches nothing is reported, unless builds are left out", async () => {
    const folder = withEntries({ rule: "unresolved-reference" }, { rule: "trailing-space", file: "dev.*" });
    expect(await summary(folder)).toEqual(["trailing-space host", "unused-ignore undefined"]);
    expect(await summary(folder, "check --profile dev")).toEqual([]);
  });
});

describe("explain", () => {
  const FILES = {
    "a.properties":
      "base=b\nlog=${base}/log\nspare=1\nweb.port=81\nbuild.compiler=modern\nset.a=1\nby.macro=1\nin.script=1\nin.docs=1\n",
    "build.xml": project(
      `<property file="a.properties"/>\n<target name="t" if="base">${raw`<mkdir dir="#{log}"/>`}<echoproperties prefix="set."/><m a="by"/></target>${macro("<echo>${@{a}.macro}</echo>")}`,
    ),
    "server.js": "listen(process.env.VITE_WEB_PORT); // sparely",
    "run.sh": "java -Din.script=2",
    "notes.txt": Buffer.from("\ufeffSee in.docs.", "utf16le"),
  };

  test("lists the steps and the values that use a name", async () => {
    const { base } = JSON.parse((await new Folder(FILES).run("explain base --json")).stdout);
    expect(base.usedBy).toMatchObject([
      { how: "test", by: "<target>", target: "t", file: "build.xml", line: 3 },
      { how: "reference", property: "log", file: "a.properties", line: 2, column: 5 },
    ]);
  });

  test.each([true, false])("--unused lists what nothing mentions, with git: %p", async (hasGit) => {
    const folder = hasGit ? repository(FILES) : new Folder(FILES);
    folder.sh("antenv compile -o kept.env");
    if (hasGit) folder.commit();
    expect((await folder.run("explain --unused")).stdout).toBe("  spare  a.properties:3:1\n");
  });

  test("--unused searches the templates that git does not track, and names those that it cannot", async () => {
    const sets = '<fileset dir="conf"><size value="0" when="more"/></fileset><fileset dir="site/${stage}"/>';
    const copy = `<copy todir="out">${sets}<filterchain><expandproperties/></filterchain></copy>`;
    const folder = repository({ "build.xml": project(SETS + inTarget(copy)) });
    const listed = async () => (await folder.run("explain --unused")).stdout;
    expect(await listed()).toContain("out.dir");
    expect((await folder.run("explain --unused")).stderr).toMatch(/not searched.*site.\*/);
    folder.write({ "conf/a.in": "${out.dir}" });
    expect(await listed()).not.toContain("out.dir");
  });

  test("--unused counts a use in any module", async () => {
    const module = (body) => project(`<property file="../a.properties"/>${body}`);
    const files = {
      "a.properties": "one=1\ntwo=2\n",
      "a/build.xml": module(""),
      "b/build.xml": module(macro("<echo>${o@{a}}</echo>") + inTarget('<m a="ne"/>')),
    };
    const folder = repository({ ...files, ...config({ modules: ["*"] }) });
    expect(Object.keys(JSON.parse((await folder.run("explain --unused --json")).stdout))).toEqual(["two"]);
  });
});

describe("what cannot be read is not taken for missing or empty", () => {
  test("a calling build", async () => {
    expect(await summary(folderFor(uses("never"), { "build-all.xml": "<project>&parts;</project>" }))).toEqual([]);
  });

  test("a settings file", async () => {
    const files = { "l.xml": "<properties", "l.xml.sample": "never=1" };
    expect(await summary(folderFor(inTarget('<property file="l.xml"/>') + uses("never"), files))).toEqual([]);
  });
});

test("a slip in a value that no output takes is found if a step uses that value", async () => {
  const files = { "a.properties": "jar=${out.dri}/x.jar\nspare=${uot.dir}" };
  const folder = folderFor(`<property file="a.properties"/>${uses("jar")}`, files);
  expect(await summary(folder, "check --include out.dir")).toEqual(["undefined-property out.dri"]);
});

test.each([
  '<arg line="-Ddb.password=hunter22 -Dh=#"/>',
  '<arg line="--password hunter22 -h #"/>',
  '<arg line="-u admin:hunter22 #"/>',
  '<arg value="deploy:hunter22@#:/srv"/>',
])("a password in a quoted step is masked: %s", async (argument) => {
  const step = `<exec executable="x">${argument.replace("#", () => "${out.dri}")}</exec>`;
  const { stderr } = await folderFor(inTarget(step)).run("check");
  expect(stderr).toContain("${out.dri}");
  expect(stderr).not.toContain("hunter22");
});

test("a project's name does not make its built-in values secret", async () => {
  const folder = new Folder({
    "build.xml": `<project name="url-pass">${SETS}${inTarget(raw`<copy file="#{out.dri}"/>`)}</project>`,
  });
  expect((await folder.run("check")).stderr).toContain("<copy file=");
});

test("a personal file does not hide its sample from the hook", async () => {
  const folder = repository({
    ".gitignore": "local.properties",
    "build.xml": project(OPEN + uses("srv.hosts")),
    "local.properties": "srv.hosts=a",
    "local.properties.sample": "srv.hosts=a",
  });
  folder.sh("echo >local.properties.sample; git add -A");
  expect((await folder.run("check --staged")).status).toBe(1);
  folder.sh("echo srv.host=a >local.properties.sample; sed -i s/hosts/host/ build.xml; git add -A");
  expect((await folder.run("check --staged")).status).toBe(0);
});

test("explain lists the uses of a name that is not set", async () => {
  const { status, stderr } = await folderFor(uses("never")).run("explain never");
  expect([status, stderr]).toEqual([1, expect.stringMatching(/build\.xml:\d+:\d+ +it is used here/)]);
});

test.each([
  ['<property name="db.password" value="pa$$w0rd"/>', ["eaten-dollar db.password"]],
  [inTarget('<property name="db.password" value="pa$$w0rd"/>'), ["eaten-dollar db.password"]],
  ['<property name="db.password" value="pa$$$$w0rd"/>', []],
  ['<property name="class" value="Outer$$Inner"/>', []],
])("a dollar that a build file loses is reported only in a secret: %s", async (body, expected) => {
  const folder = folderFor(body);
  expect(await summary(folder)).toEqual(expected);
  expect((await folder.run("check")).stderr).not.toContain("w0rd");
});

test.each([
  ["is stopped if one side takes a definition away and the other uses it", "", 1],
  ["passes if one side had lost the definition already", uses("host"), 0],
])("a merge %s", async (_, usesOnSide, status) => {
  const build = (targets) => ({ "build.xml": project(`${OPEN}<property file="p"/>${targets}`) });
  const folder = new Folder({ ...build(""), p: "host=h" }).commit();
  folder.sh("git switch -qc side");
  folder.write({ ...build(usesOnSide), p: "" });
  folder.commit().sh("git switch -q -");
  folder.write(build(uses("host")));
  folder.commit().sh("git merge -q --no-commit side");
  expect((await folder.run("check --staged")).status).toBe(status);
});

test("a lost definition is not blamed on the personal file that also has it", async () => {
  const files = { p: "host=h", "local.properties": "host=mine", ".gitignore": "local.properties" };
  const folder = folderFor(`${OPEN}<property file="p"/>${uses("host")}`, files).commit();
  folder.sh(": >p; git add p");
  expect((await folder.run("check --staged")).stderr).toContain("which came from p.");
});
