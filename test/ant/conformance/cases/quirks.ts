// Corners of the tasks and types.
import { build, CONTRIB, project, raw, target } from "../support.ts";

const jars = { "lib/a.jar": "a", "lib/b.jar": "b" };
const guarded = (body) => ({ files: { "build.xml": project(body, 'xmlns:if="ant:if"') } });
const plugin = (name) =>
  project(`<target name="init" extensionOf="setup"><property name="${name}" value="1"/></target>`, `name="${name}"`);

/** The smallest class that a JVM loads: a constant pool of two class names, and no members. */
function classFile(name, superclass) {
  const text = (value) => [1, 0, value.length, ...Buffer.from(value)];
  const header = [0xca, 0xfe, 0xba, 0xbe, 0, 0, 0, 50];
  const pool = [0, 5, ...text(name), 7, 0, 1, ...text(superclass), 7, 0, 3];
  return Buffer.from([...header, ...pool, 0, 0x21, 0, 2, 0, 4, ...Array(8).fill(0)]);
}

export default {
  "a size with a suffix": build(
    `<condition property="big" else="no"><length file="lib/a.jar" when="greater" length="10M"/></condition>`,
    jars,
  ),
  "loadresource takes the last resource": build(
    `<loadresource property="a"><string value="x"/><string value="y"/></loadresource>`,
  ),
  "extension: two imports with one target name": build(
    `<extension-point name="setup"/><import file="web.xml"/><import file="db.xml"/>`,
    { "web.xml": plugin("web"), "db.xml": plugin("db") },
    target("setup"),
  ),
  "filelist without dir": {
    files: {
      "build.xml": project(
        `<path id="p"><filelist files="a.jar"/></path><property name="a" refid="p"/>`,
        'basedir="lib"',
      ),
      ...jars,
    },
  },
  "var: unsetting a built-in": build(
    CONTRIB +
      raw`<var name="java.io.tmpdir" unset="true"/><property name="java.io.tmpdir" value="/x"/><property name="b" value="#{java.io.tmpdir}"/>`,
  ),
  "for: overlapping filesets": build(
    CONTRIB +
      raw`<var name="all" value=""/><for param="p"><fileset dir="lib"/><fileset dir="lib" includes="a*"/><sequential><var name="all" value="#{all}[@{p}]"/></sequential></for>`,
    jars,
  ),
  "macro: a guard on a passed element": guarded(
    `<macrodef name="m"><element name="e" optional="true"/><sequential><e/></sequential></macrodef><m><e if:set="none"><property name="a" value="1"/></e></m>`,
  ),
  "macro: trim applies to default text": build(
    `<macrodef name="m"><text name="t" default=" d " trim="true"/><sequential><property name="a" value="[@{t}]"/></sequential></macrodef><m/>`,
  ),
  "import: nested resources come before file": build(`<import file="a.xml"><file file="b.xml"/></import>`, {
    "a.xml": project('<property name="who" value="a"/>', ""),
    "b.xml": project('<property name="who" value="b"/>', ""),
  }),
  "containsregexp: no line after the last one": build(
    `<resourcecount property="n"><fileset dir="." includes="t.txt"><containsregexp expression="^\\s*$"/></fileset></resourcecount>`,
    { "t.txt": "one\n" },
  ),
  "union keeps its first members": build(
    `<path id="q" location="a"/><union id="u"><path refid="q"/></union><property name="a" refid="u"/><path id="q" location="b"/><property name="b" refid="u"/>`,
  ),
  "mappedresources counts unmapped members": build(
    `<resourcecount property="n"><mappedresources><fileset dir="lib"/><globmapper from="a*" to="*"/></mappedresources></resourcecount>`,
    jars,
  ),
  "propertyset sees locals": build(
    `<sequential><local name="x.l"/><property name="x.l" value="1"/><property name="x.a" value="2"/><propertyset id="s"><propertyref prefix="x."/></propertyset><property name="a" refid="s"/></sequential>`,
  ),
  "concat: fixlastline on an empty file": build(
    `<loadresource property="a"><concat fixlastline="true"><file file="A"/><file file="E"/></concat></loadresource>`,
    { A: "a", E: "" },
  ),
  "build.sysclasspath=only": build(
    `<property name="build.sysclasspath" value="only"/><property resource="r.properties" classpath="lib"/>`,
    { "lib/r.properties": "k=1\n" },
  ),
  "tstamp: SOURCE_DATE_EPOCH is UTC": build(
    "<tstamp/>",
    {},
    { env: { TZ: "Asia/Tokyo", SOURCE_DATE_EPOCH: "1700000000" } },
  ),
  JAVA_TOOL_OPTIONS: build(
    raw`<property name="a" value="#{user.home}"/>`,
    {},
    { env: { JAVA_TOOL_OPTIONS: "-Duser.home=/srv/ci" } },
  ),
  "trycatch: a taskdef that may fail": build(
    `${CONTRIB}<trycatch><try><taskdef name="tool" classname="no.Such"/><property name="mode" value="tool"/></try><catch><property name="mode" value="plain"/></catch></trycatch>`,
    {},
    { expect: {}, warns: "unknown-value" },
  ),
  "a redirector by refid": build(
    `<redirector id="r" outputproperty="o"/><exec executable="echo"><arg value="k"/><redirector refid="r"/></exec><property name="o" value="default"/>`,
    {},
    { expect: {}, warns: "unknown-value" },
  ),
  "sortlist with override=yes": build(
    CONTRIB + raw`<property name="r" value="b,a"/><sortlist property="r" value="#{r}" override="yes"/>`,
  ),
  "timestampselector outputsetid": build(
    `${CONTRIB}<timestampselector outputsetid="set"><path location="lib/a.jar"/></timestampselector><property name="newest" refid="set"/>`,
    jars,
    { expect: {}, warns: "unknown-value" },
  ),
  "an antlib file defines macros": build(
    `<typedef file="lib.xml"/><echo/><property name="v" value="default"/>`,
    {
      "lib.xml":
        '<antlib><macrodef name="echo"><sequential><property name="v" value="1"/></sequential></macrodef></antlib>',
    },
    { expect: { v: "1" } },
  ),
  "exec: a relative program is taken from dir": build(
    `<exec executable="./echo" dir="/usr/bin" outputproperty="a" failifexecutionfails="false"><arg value="hi"/></exec>`,
    {},
    { args: ["--allow-exec", "/usr/bin/echo"], expect: { a: "hi" } },
  ),
  "exec: leading blank lines stay": build(
    `<exec executable="printf" outputproperty="a"><arg value="\\nx"/></exec>`,
    {},
    { args: ["--allow-exec", "printf"], expect: { a: "\nx" } },
  ),
  "xmlproperty with a catalog": build(
    '<xmlproperty file="m.xml"><xmlcatalog><dtd publicId="-//Shop//EN" location="m.dtd"/></xmlcatalog></xmlproperty><property name="m.v" value="0"/>',
    { "m.xml": '<!DOCTYPE m PUBLIC "-//Shop//EN" "none.dtd"><m><v>&e;</v></m>', "m.dtd": '<!ENTITY e "2.1">' },
  ),
  "available: classes of the JDK and of Ant": build(
    '<available property="a" classname="java.lang.module.ModuleDescriptor"/><available property="b" classname="org.apache.tools.ant.taskdefs.Local"/><condition property="c" else="no"><available classname="java.lang.NoSuchThing"/></condition>',
    {},
    { needsAnt: true },
  ),
  "checksum verifyproperty": build(
    '<checksum file="lib/a.jar" property="0cc175b9c0f1b6a831c399e269772661" verifyproperty="ok"/>',
    jars,
  ),
  "ignoresystemclasses does not reach supertypes": build(
    '<available property="a" classname="Own" classpath="lib" ignoresystemclasses="true"/><available property="b" classname="Orphan" classpath="lib"/>',
    {
      "lib/Own.class": classFile("Own", "org/apache/tools/ant/Task"),
      "lib/Orphan.class": classFile("Orphan", "no/Such"),
    },
    { needsAnt: true },
  ),
  "checksums beside the file": build(
    '<checksum file="a" property="0CC175B9C0F1B6A831C399E269772661" verifyproperty="upper"/><checksum file="a" verifyproperty="f"/><checksum file="a" verifyproperty="g" fileext=".none"/>',
    { a: "a", "a.MD5": "0cc175b9c0f1b6a831c399e269772661\n" },
  ),
  whichresource: build(
    '<whichresource property="a" resource="r.txt" classpath="lib"/><whichresource property="b" resource="/r.txt" classpath="lib"/><whichresource property="d" resource="none"/>',
    { "lib/r.txt": "" },
    { needsAnt: true },
  ),
  math: build(
    CONTRIB +
      [
        ["7", "/", "2", "int"],
        ["7", "/", "2", "double"],
        ["1e7", "+", "0.5", "double"],
        ["7.9", "*", "2", "int"],
        ["1", "/", "10000", "double"],
      ]
        .map(
          ([left, operation, right, type], index) =>
            `<math result="r${index}" operand1="${left}" operation="${operation}" operand2="${right}" datatype="${type}"/>`,
        )
        .join(""),
  ),
  sortlist: build(
    `${CONTRIB}<sortlist property="a" value="b,a,,C,a"/><sortlist property="n" value="10;9;1.5" delimiter=";" numeric="true"/>`,
  ),
  urlencode: build(`${CONTRIB}<urlencode name="q" value="a b&amp;c"/>`),
  "a scriptdef that is told its result's name": build(
    raw`<scriptdef name="s" language="javascript"><attribute name="property"/>project.setProperty(attributes.get("property"), "x");</scriptdef><s property="slug"/><property name="jar" value="#{slug}.jar"/>`,
    {},
    { expect: {}, warns: "unknown-value" },
  ),
};
