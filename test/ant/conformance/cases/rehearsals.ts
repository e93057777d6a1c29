// Builds that write a file and then look at it.
import { build, raw, target } from "../support.ts";

const old = { "a.properties": "k=old\n" };
const jars = { "lib/a.jar": "a", "lib/b.jar": "b" };

export default {
  "clean, then init": build(
    `<target name="clean"><delete dir="out"/></target><target name="init" depends="clean"><mkdir dir="out"/><property file="out/a.properties"/><property name="k" value="fresh"/></target>`,
    { "out/a.properties": "k=stale\n" },
    target("init"),
  ),
  "written in an antcall": build(
    `<target name="bump"><propertyfile file="a.properties"><entry key="k" value="new"/></propertyfile></target><target name="t"><antcall target="bump"/><property file="a.properties"/></target>`,
    old,
    target("t"),
  ),
  "delete with a nested fileset": build(
    `<delete><fileset dir="." includes="a.properties"/></delete><property file="a.properties"/><property name="k" value="default"/>`,
    old,
  ),
  buildnumber: build(`<buildnumber/><property file="build.number" prefix="f"/>`, {
    "build.number": "build.number=7\n",
  }),
  "a template is copied before a fail": build(
    `<copy file="template.txt" tofile="local.properties"/><property file="local.properties"/><fail unless="k"/>`,
    { "template.txt": "k=1\n" },
  ),
  "scanning the folder of a copied file": build(
    `<copy file="a.properties" todir="out"/><resourcecount property="n"><fileset dir="out"/></resourcecount>`,
    old,
  ),
  "echo, then append": build(
    '<echo file="a.properties">k=1\n</echo><echo file="a.properties" append="true" message="j=2"/><property file="a.properties"/>',
    old,
  ),
  "propertyfile counts up": build(
    raw`<propertyfile file="v.properties"><entry key="n" type="int" operation="+" value="1" pattern="000"/></propertyfile><property file="v.properties"/><property name="version" value="1.#{n}"/>`,
    { "v.properties": "n=7\nother=x\n" },
  ),
  "copy fills a template": build(
    raw`<property name="port" value="81"/><copy file="t.in" tofile="out/a.properties"><filterset><filter token="PORT" value="#{port}"/></filterset></copy><property file="out/a.properties"/>`,
    { "t.in": "url=//h:@PORT@/@OTHER@\n" },
  ),
  "copy leaves a newer file alone": build(
    '<touch file="t.in" millis="1000"/><copy file="t.in" tofile="a.properties"/><property file="a.properties"/>',
    { ...old, "t.in": "k=template\n" },
  ),
  "concat joins files": build(
    '<concat destfile="all.properties"><fileset file="a.properties"/><fileset file="b.properties"/></concat><property file="all.properties"/>',
    { ...old, "b.properties": "k=new\n" },
  ),
  "a scratch file edits a string": build(
    raw`<echo file="s" message="a.b.c"/><replaceregexp file="s" match="\." replace="_" flags="g"/><loadfile property="v" srcfile="s"/><delete file="s"/><available file="s" property="left"/>`,
  ),
  "an antcall gives back files, not properties": build(
    raw`<target name="w"><property name="inner" value="1"/><echo file="F" message="#{p}-#{outer}"/></target><target name="t"><property name="outer" value="o"/><antcall target="w"><param name="p" value="x"/></antcall><loadfile property="f" srcfile="F"/></target>`,
    {},
    target("t"),
  ),
  "a step that Ant could not do stops nothing": build(
    '<copy file="app.jar" todir="dist"/><property name="k" value="1"/>',
    {},
    { expect: { k: "1" } },
  ),
  "an unknown value makes its file unknown": build(
    raw`<exec executable="echo" outputproperty="u"><arg value="x"/></exec><echo file="F" message="#{u}"/><loadfile property="f" srcfile="F"/><property name="k" value="1"/>`,
    { F: "old" },
    { expect: { k: "1" }, warns: "unknown-value" },
  ),
  "a file that is missing after an exec": build(
    '<exec executable="touch"><arg value="F"/></exec><loadfile property="f" srcfile="F"/><property name="k" value="1"/>',
    {},
    { expect: { k: "1" }, warns: "unknown-value" },
  ),
  "a jar made inside a scanned folder": build(
    `<jar destfile="lib/c.jar" basedir="." includes="build.xml"/><resourcecount property="n"><fileset dir="lib" includes="*.jar"/></resourcecount>`,
    jars,
    { expect: {}, warns: "unknown-value" },
  ),
  "an exec redirected to a file": build(
    `<exec executable="echo"><arg value="k=new"/><redirector output="a.properties"/></exec><property file="a.properties"/>`,
    old,
    { expect: {}, warns: "touched-file" },
  ),
  "checksum writes a file": build(
    `<checksum file="lib/a.jar"/><loadfile property="sum" srcfile="lib/a.jar.MD5" quiet="true"/>`,
    jars,
    { expect: {}, warns: "unknown-value" },
  ),
  "a fail after a file of unknown name": build(
    raw`<exec executable="echo" outputproperty="host"><arg value="a"/></exec><property file="#{host}.properties"/><fail unless="k"/>`,
    old,
    { expect: {}, warns: "unbounded-step" },
  ),
  "an allowed program reads a written file": build(
    `<echo file="F">new</echo><exec executable="cat" outputproperty="a"><arg value="F"/></exec>`,
    { F: "old" },
    { args: ["--allow-exec", "cat"], expect: {}, warns: "unknown-value" },
  ),
};
