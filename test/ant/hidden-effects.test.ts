// What a step changes beside its obvious result, and the side doors through which an unknown value gets in.

import { describe, expect, test } from "bun:test";
import { cleanUpAfterEach } from "../support/harness.ts";
import { build, cases, exists, holds, outcome, reads, set, target } from "./small-builds.ts";

cleanUpAfterEach();

const program = (name, children) => `<exec executable="${name}">${children}</exec>`;
const shell = (command) => program("sh", `<arg value="-c"/><arg value="${command}"/>`);
const macro = (name, declarations, steps) =>
  `<macrodef name="${name}">${declarations}<sequential>${steps}</sequential></macrodef>`;

describe("a skipped step", () => {
  const READ = reads("conf/t");
  const MAPPED_OUTPUT = '<redirector><outputmapper type="merge" to="conf/t"/></redirector>';
  cases([
    ["writes through an output mapper", program("make", MAPPED_OUTPUT) + READ, null],
    ["maps a name out of its folder", `<xslt destdir="d"><mergemapper to="../conf/t"/></xslt>${READ}`, null],
    ["edits files beside its log", `<apply executable="sed" output="log"><fileset dir="conf"/></apply>${READ}`, null],
    ["has a nested destination", `<junitreport todir="d"><report todir="o"/></junitreport>${exists("o")}`, null],
    ["names its archive the old way", `<jar file="o" basedir="d"/>${exists("o")}`, null],
    ["joins text into a resource", `<concat dest="conf/t">x</concat>${READ}`, null],
    ["unpacks a nested resource", `<gunzip><file file="o.gz"/></gunzip>${exists("o")}`, null],
    ["generates a parser beside its grammar", `<javacc target="conf/g.jj"/>${exists("conf/P.java")}`, null],
    ["deletes old classes", `<touch file="d/A.class"/><depend srcdir="d"/>${exists("d/A.class")}`, null],
    ["downloads", `<ftp action="get"><fileset dir="conf"/></ftp>${READ}`, null],
    ["changes nothing by an upload", `<ftp><fileset dir="conf"/></ftp>${READ}`, "old"],
  ]);
});

describe("a program", () => {
  const count = (folder) => `<resourcecount property="r"><fileset dir="${folder}"/></resourcecount>`;
  const READ = reads("conf/t");
  cases([
    ["packs a file away", program("gzip", '<arg file="d/a"/>') + exists("d/a"), null],
    ["edits what a glob fits", shell("sed -i s/a/b/ conf/*") + READ, null],
    ["edits nothing that its glob misses", shell("sed -i s/a/b/ conf/*.txt") + READ, "old"],
    ["deletes what a glob fits", shell("rm d/a*") + count("d"), null],
    ["adds to a folder that a glob fits", shell("cp d/a co*") + count("conf"), null],
    ["leaves a folder that its glob misses", shell("rm -f *.log; echo $?") + count("d"), "2"],
    ["leaves the folder of its glob", `${shell("rm -f *.log")}<echo file="o">x</echo>${reads("o")}`, "x"],
    ["is not install(1) after npm", shell("cd conf; npm install") + READ, "old"],
    ["packs a folder", program("tar", '<arg line="czf t.tgz conf"/>') + READ, "old"],
    ["deletes behind a shell", shell("rm d/a") + exists("d/a"), null],
    ["deletes nothing behind a shell", shell("cat d/a") + exists("d/a"), "yes"],
    ["copies into a folder behind a shell", shell("cp new/l/t conf") + READ, null],
    ["unpacks into a folder", program("tar", '<arg line="xf t.tar -C conf"/>') + READ, null],
    [
      "unpacks into a folder that is joined to its option",
      program("tar", '<arg line="-xf t.tar -Cconf"/>') + READ,
      null,
    ],
    ["unpacks into its working folder", program("tar", '<arg line="xf t.tar"/>') + READ, null],
    ["unzips into its working folder", `<exec executable="unzip" dir="conf"><arg value="z"/></exec>${READ}`, null],
    ["unpacks elsewhere", program("unzip", '<arg line="z.zip -d d"/>') + READ, "old"],
    ["writes after a change of folder", shell("cd conf; echo new >t") + READ, null],
    ["edits a glob after two of them", shell("cd d; cd ../conf; sed -i s/a/b/ t*") + READ, null],
    ["edits one of a choice", shell("sed -i s/a/b/ conf/{s,t}") + READ, null],
    ["edits a file that a variable names", shell("sed -i s/a/b/ conf/$NAME") + READ, null],
    ["makes a choice of folders", shell("mkdir -p out/{a,b}") + exists("out"), null],
    ["makes a file that a variable names", shell("echo x >d/new-$N.txt") + count("d"), null],
    ["renames what a glob fits", shell("gzip d/a*") + count("d"), null],
    ["is not taken to reach all through a variable", shell("rm -f $D/*; cp d/a $D/") + READ, "old"],
    ["installs behind a shell", shell("install -m644 new/l/t conf") + READ, null],
    ["packs a folder with an x in its name", program("tar", '<arg line="czf t.tgz nginx"/>') + READ, "old"],
    ["unpacks after a change of folder", shell("cd d; tar xf a.tar") + READ, "old"],
    ["unpacks after another program's -d", shell("test -d d; tar xf a.tar") + READ, null],
    ["lists an archive", program("unzip", '<arg line="-l z.zip"/>') + READ, "old"],
    ["unzips elsewhere by bundled options", program("unzip", '<arg line="-qd d z.zip"/>') + READ, "old"],
    ["leaves a subshell's folder", shell("(cd d; ls); (cd -- conf; echo new >t)") + READ, null],
    ["unpacks with xz", program("tar", '<arg line="-Jxf t.txz"/>') + READ, null],
    ["unpacks behind another program", shell("timeout 60 tar xf a.tar") + READ, null],
    ["unpacks after going back", shell("cd d; cd -; tar xf a.tar") + READ, null],
    ["has a shell with options", program("bash", `<arg line="-euo pipefail -c 'cd conf; touch t'"/>`) + READ, null],
    ["has its arguments in one command", `<exec command="cp d/a conf/t"/>${READ}`, null],
    ["has them in one attribute", `<java classname="Edit" args="-w conf/t"/>${READ}`, null],
    ["gets a name with a prefix", program("edit", '<arg prefix="conf/" value="t"/>') + READ, null],
    [
      "gets a path by reference",
      `<path id="p" path="d/a"/>${program("rm", '<arg pathref="p"/>')}${exists("d/a")}`,
      null,
    ],
    [
      "has a chain of redirectors",
      `<redirector id="a" outputproperty="r"/><redirector id="b" refid="a"/>${program("make", '<redirector refid="b"/>')}${set("r", 1)}`,
      null,
    ],
  ]);
});

describe("the time of a folder", () => {
  const isNewer = (folder) => holds(`<uptodate srcfile="${folder}" targetfile="${folder}"/>`);
  cases([
    ["changes with a new file", `<touch file="d/c"/>${isNewer("d")}`, null],
    ["changes with a deleted file", `<delete file="d/a"/>${isNewer("d")}`, null],
    ["may change in a skipped step", `<javac srcdir="new" destdir="d"/>${isNewer("d")}`, null],
    ["changes with <touch>", `<touch><dirset dir="d"/></touch>${isNewer("d")}`, null],
    ["stays through <mkdir>", `<mkdir dir="d"/>${isNewer("d")}`, "yes"],
    ["is known if it is new", `<mkdir dir="o"/>${isNewer("o")}`, "yes"],
  ]);
});

describe("a macro's unknown argument", () => {
  const passing = (steps) => `${macro("m", '<attribute name="a"/>', steps)}<m a="#{u}"/>`;
  cases([
    [
      "in the text of another macro's element",
      macro("inner", '<element name="e"/>', '<property name="r"><e/></property>') +
        passing("<inner><e>@{a}</e></inner>"),
      null,
    ],
    [
      "in text that is not expanded",
      passing('<replace file="conf/t" token="old"><replacevalue>@{a}</replacevalue></replace>') + reads("conf/t"),
      null,
    ],
  ]);
});

describe("a called project", () => {
  const WITH_X = '<antcall target="w" inheritrefs="true"><param name="x" value="inner"/></antcall>';
  cases([
    [
      "has an unknown basedir",
      `<ant target="w"><property name="basedir" value="#{u}"/></ant>${exists("o")}`,
      null,
      target("w", '<touch file="o"/>'),
    ],
    [
      "takes no basedir from a <propertyset>",
      `<echo file="d/sub.xml">&lt;project>&lt;touch file="o"/>&lt;/project></echo><ant antfile="d/sub.xml" inheritall="false"><propertyset><propertyref name="basedir"/></propertyset></ant>${exists("d/o")}`,
      "yes",
    ],
    [
      "expands its own properties in a filter chain that it is handed",
      `${set("x", "outer")}<echo file="t">$#{x}</echo><filterchain id="f"><expandproperties/></filterchain>${WITH_X}${reads("o")}`,
      null,
      target("w", '<copy file="t" tofile="o"><filterchain refid="f"/></copy>'),
    ],
    [
      "reads its own property through a resource that it is handed",
      `${set("x", "outer")}<propertyresource id="p" name="x"/>${WITH_X}${reads("o")}`,
      null,
      target("w", '<concat destfile="o"><resource refid="p"/></concat>'),
    ],
  ]);
});

cases([
  [
    "<xmlproperty> appends to no value that an earlier step may have set",
    '<echo file="p">&lt;a>&lt;r>1&lt;/r>&lt;r>2&lt;/r>&lt;/a></echo><property name="r" value="1" if:set="u"/><xmlproperty file="p" keeproot="false"/>',
    null,
  ],
  [
    "a reference that may be missing may not be set",
    `<path id="p" if:set="u"/>${holds('<isset property="toString:p"/>')}`,
    null,
  ],
  [
    "<augment> changes the path around an element too",
    '<path id="q"><path id="p" path="a"/></path><augment id="p" path="b"/><resourcecount property="r" refid="q"/>',
    null,
  ],
]);

test.each([
  program("make", '<redirector refid="#{u}"/>'),
  `<redirector id="a" outputproperty="r" if:set="u"/>${program("make", '<redirector refid="a"/>')}`,
  `${macro("m", '<text name="t" trim="#{u}"/>', "")}<m>a</m>`,
  '<typedef file="#{u}"/>',
  '<presetdef name="fileset"><fileset excludes="a"/></presetdef>',
  holds('<scriptcondition language="javascript">project.setProperty("x", "1")</scriptcondition>'),
])("a warning says that values may differ: %s", async (steps) => {
  expect((await outcome(build(steps))).stderr).toContain("unbounded-step");
});

describe("<setproxy>", () => {
  const called = target("u", '<echo file="o">#{http.proxyHost}</echo>');
  const calling = (attributes, children = "") =>
    `<setproxy proxyhost="h"/><antcall target="u" ${attributes}>${children}</antcall>${reads("o")}`;
  cases([
    ["reaches a project that inherits nothing", calling('inheritall="false"'), null, called],
    ["does not reach one that inherits all", set("http.proxyHost", "own") + calling(""), "own", called],
    [
      "gives way to a parameter",
      calling('inheritall="false"', '<param name="http.proxyHost" value="p"/>'),
      "p",
      called,
    ],
    ["does not reach its own", `<setproxy proxyhost="h"/>${holds('<isset property="http.proxyHost"/>')}`, "no"],
  ]);
});

test("threads that wait for each other get a warning", async () => {
  const late = `<sequential><sleep seconds="1"/>${set("r", "late")}</sequential>`;
  expect((await outcome(build(`<parallel>${late}${set("r", "early")}</parallel>`))).stderr).toContain("another order");
});
