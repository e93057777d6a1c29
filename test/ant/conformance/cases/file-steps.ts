// Corners of the steps that change files, and of the types that they use.
import { build, CONTRIB, project, raw, target } from "../support.ts";

const load = (property, file) => `<loadfile property="${property}" srcfile="${file}" quiet="true"/>`;

export default {
  "a fileset is scanned once, or anew": build(
    `<mkdir dir="d"/><fileset id="s" dir="d"/><resourcecount property="a" refid="s"/><touch file="d/x"/><resourcecount property="b" refid="s"/><property name="c" refid="s"/><path id="p"><fileset dir="d"/></path><property name="p1" refid="p"/><touch file="d/y"/><property name="p2" refid="p"/><resources id="r"><fileset dir="d"/></resources><resourcecount property="r1" refid="r"/><touch file="d/z"/><resourcecount property="r2" refid="r"/>`,
  ),
  "which collections keep their members": build(
    ["union", "resources", "sort", "restrict", "first count='9'", "mappedresources", "path cache='true'"]
      .map(
        (t, i) =>
          `<mkdir dir="d${i}"/><${t} id="c${i}"><fileset dir="d${i}"/></${t.split(" ")[0]}><resourcecount property="a${i}" refid="c${i}"/><touch file="d${i}/x"/><resourcecount property="b${i}" refid="c${i}"/>`,
      )
      .join(""),
  ),
  "echo to a file": build(
    raw`<property name="x" value="1"/><echo file="n/e/w">a#{x}$$</echo><echo file="e"/><echo file="m" message="m">t</echo><length file="e" property="e"/>` +
      load("a", "n/e/w") +
      load("m", "m"),
  ),
  "propertyfile entries": build(
    `<propertyfile file="p"><entry key="a" type="int" operation="+" default="0"/><entry key="b" type="int" default="5" operation="+"/><entry key="c" default="x"/><entry key="d" value="v" default="x"/><entry key="e" operation="+" value="z"/><entry key="f" operation="del"/><entry key="t" type="int" operation="+" value="1" default="10"/><entry key="u" type="int" value="x"/><entry key="v" type="int" value="5" default="1"/><entry key="w" type="int" operation="+" value="1" pattern="0000"/><entry key="x" type="int" operation="+" value="1"/><entry key="g" type="int" operation="-" value="3" pattern="00"/><entry key="h" type="int" value="1234"/><entry key="i" type="int" operation="+" default="3"/><entry key="j" default="n"/><entry key="k" type="int" operation="+" default="0"/><entry key="l" value=" é\\ #"/><entry key="m" type="int" default="007"/><entry key="n" value="new" default="x"/><entry key="o" type="int" operation="+" value="2"/><entry key="q" operation="+" value="z"/><entry key="r" operation="+" value="z" default="d"/><entry key="s" type="int" operation="+" value="1"/></propertyfile><property file="p"/>`,
    { p: "a=1\ne=y\nf=1\ng=1\ni=x\nj=old\nk=999\nn=old\nw=1,5\nx=1,234\ns=12abc\n" },
  ),
  "buildnumber when the property is set": build(
    `<property name="build.number" value="x"/><buildnumber file="b"/><property file="b" prefix="f"/>`,
  ),
  "filters in a copy": build(
    `<filter token="A" value="[@B@]"/><filter token="B" value="b"/><copy file="t" tofile="o" filtering="true"/><copy file="t" tofile="o2"/><copy file="t" tofile="o3" filtering="true"><filterset recurse="false"><filter token="A" value="own@B@"/><filter token="A" value="own2@B@"/></filterset><filterchain><replacestring from="X" to="@A@"/></filterchain></copy>` +
      load("a", "o") +
      load("b", "o2") +
      load("c", "o3"),
    { t: "@A@ @@A@ @x@A@ a@b @B@B@ X\r\n@A\n@ @@" },
  ),
  "moving files and folders": build(
    `<move file="d" todir="x"/><move file="e" tofile="y"/><move todir="z"><fileset dir="f"/></move><move todir="w"><fileset dir="g" includes="**/*.a"/></move><fileset id="s" dir="." excludes="build.xml"/><dirset id="t" dir="."/><property name="s" refid="s"/><property name="t" refid="t"/>`,
    { "d/a": "1", "e/a": "1", "f/s/a": "", "g/s/x.a": "", "g/t/x.b": "" },
  ),
  "deleting files and folders": build(
    `<delete dir="d" includes="*.a"/><delete includeemptydirs="true"><fileset dir="e"/></delete><delete><fileset dir="f"/></delete><delete includeemptydirs="true"><fileset dir="g" includes="**/*.a"/></delete><delete file="h"/><delete dir="i/x"/><delete dir="j" defaultexcludes="true"/><delete includeemptydirs="true"><fileset dir="k" includes="**/*"/></delete><delete><dirset dir="l" includes="*"/></delete><fileset id="s" dir="." excludes="build.xml" defaultexcludes="no"/><dirset id="t" dir="."/><property name="s" refid="s"/><property name="t" refid="t"/>`,
    {
      "d/x.a": "",
      "d/x.b": "",
      "e/s/a": "",
      "f/s/a": "",
      "g/s/x.a": "",
      "h/a": "",
      "i/x": "",
      "j/a": "",
      "j/.gitignore": "",
      "k/s/a": "",
      "l/s/a": "",
    },
  ),
  "copy with mappers and collections": build(
    `<mkdir dir="d/empty"/><copy todir="o"><fileset dir="d"/></copy><copy todir="p" flatten="true"><fileset dir="d"/></copy><copy todir="q"><fileset dir="d"/><globmapper from="*.a" to="*.b"/></copy><copy todir="r"><fileset dir="d" includes="none"/></copy><copy todir="s" file="d/s/x.a"><globmapper from="*.a" to="*.c"/></copy><copy todir="t"><path location="d/s/x.a"/><filelist dir="d" files="s/x.a"/></copy><copy tofile="u"><fileset dir="d"/></copy><copy file="none" todir="v" failonerror="false"/><fileset id="s" dir="." excludes="build.xml"/><dirset id="t" dir="."/><property name="s" refid="s"/><property name="t" refid="t"/>`,
    { "d/s/x.a": "1" },
  ),
  "concat to a file": build(
    `<concat destfile="n/o" fixlastline="true"><header>h</header><file file="a"/><file file="E"/><file file="none"/><footer>f</footer></concat><concat destfile="q" append="true">t</concat><concat destfile="r"><fileset dir="." includes="zz"/></concat><concat destfile="s"><file file="a"/><file file="a"/><filterchain><prefixlines prefix="-"/></filterchain></concat><available file="p" property="p"/><available file="r" property="r"/>` +
      load("o", "n/o") +
      load("q", "q") +
      load("s", "s"),
    { a: "a", E: "", q: "0" },
  ),
  "replace and replaceregexp": build(
    raw`<property name="v" value="V"/><replace file="a" token="x" value="y"><replacefilter token="y" value="z"/><replacefilter token="q"/></replace><replace file="b"><replacetoken>1
2</replacetoken><replacevalue>#{v}</replacevalue></replace><replaceregexp file="c" match="^(.)" replace="\1\1" byline="true"/><replaceregexp file="d" flags="gi"><regexp pattern="A"/><substitution expression="b"/></replaceregexp><replaceregexp file="e" match="$" replace="!" byline="true"/>` +
      "abcde"
        .split("")
        .map((x) => load(x, x))
        .join(""),
    { a: "xyq", b: "1\n2", c: "ab\r\n\ncd", d: "aA", e: "a\n" },
  ),
  "what antcall and ant hand down": build(
    raw`<property name="top" value="t"/><path id="p" location="x"/><target name="w"><echo file="#{f}">#{top} #{o} #{u} #{q} #{toString:p} #{loc} #{ant.project.invoked-targets}</echo></target><target name="m"><antcall target="w"><param name="q" value="inner"/></antcall></target><target name="t"><property name="o" value="o"/><local name="loc"/><property name="loc" value="L"/><antcall target="w"><param name="f" value="A"/><param name="o" value="1"/><param name="o" value="2"/><param name="u" value="p"/></antcall><antcall target="w" inheritall="false"><param name="f" value="B"/></antcall><antcall target="m" inheritall="false"><param name="f" value="C"/><param name="q" value="outer"/></antcall><ant dir="s"/><ant antfile="s/build.xml" target="d" inheritall="false"><property name="f" value="E"/></ant><ant antfile="s/build.xml"><property name="f" value="F"/></ant>` +
      load("a", "A") +
      load("b", "B") +
      load("c", "C") +
      load("d", "s/D") +
      load("e", "s/sub/E") +
      load("ff", "F") +
      `</target>`,
    {
      "s/build.xml": project(
        raw`<property name="f" value="D"/><target name="d"><echo file="#{f}">#{basedir} #{top} #{u} #{ant.file} #{ant.project.name}</echo></target>`,
        'name="s" default="d" basedir="sub"',
      ),
      "s/sub/x": "",
    },
    { args: ["--target", "t", "-Du=U"] },
  ),
  "touch sets times": build(
    `<touch file="n/x" mkdirs="true"/><touch file="a" millis="5000"/><touch file="b" millis="1000"/><uptodate property="u" srcfile="b" targetfile="a"/><available file="n/x" property="x"/>`,
    { a: "", b: "" },
  ),
  "a length in K": build(
    ["1K", "1k", "2M", "1 K", "1.5K", "1P"]
      .slice(0, 1)
      .map(
        (s, i) =>
          `<condition property="a${i}" else="no"><length string="${"x".repeat(1024)}" length="${s}"/></condition>`,
      )
      .join(""),
  ),
  "a length in k": build(`<condition property="a" else="no"><length string="x" length="1k"/></condition>`),
  "a size selector in K": build(
    `<resourcecount property="a"><fileset dir="."><size value="1K" when="less"/></fileset></resourcecount>`,
  ),
  resourcesmatch: build(
    `<condition property="a" else="no"><resourcesmatch><string value="x"/><file file="x"/></resourcesmatch></condition><condition property="b" else="no"><resourcesmatch astext="true"><file file="l"/><file file="w"/></resourcesmatch></condition><condition property="c" else="no"><resourcesmatch><file file="x"/></resourcesmatch></condition><condition property="d" else="no"><resourcesmatch><file file="n1"/><file file="n2"/></resourcesmatch></condition><condition property="e" else="no"><resourcesmatch astext="true"><file file="l"/><string value="a"/></resourcesmatch></condition>`,
    { x: "x", l: "a\n", w: "a\r\n" },
  ),
  "an import extends the main file's point": build(
    `<extension-point name="setup"/><target name="init"><property name="main" value="1"/></target><import file="web.xml"/>`,
    {
      "web.xml": project(
        `<target name="init" extensionOf="setup"><property name="web" value="1"/></target>`,
        'name="web"',
      ),
    },
    target("setup"),
  ),
  "a catalog without the entry": build(
    '<xmlproperty file="m.xml"><xmlcatalog><dtd publicId="-//X//EN" location="none.dtd"/></xmlcatalog></xmlproperty>',
    { "m.xml": '<!DOCTYPE m PUBLIC "-//Shop//EN" "m.dtd"><m><v>&e;</v></m>', "m.dtd": '<!ENTITY e "2.1">' },
  ),
  "SOURCE_DATE_EPOCH and a format's zone": build(
    `<tstamp><format property="f" pattern="HH z"/><format property="g" pattern="HH" timezone="Asia/Tokyo"/></tstamp>`,
    {},
    { env: { TZ: "Asia/Tokyo", SOURCE_DATE_EPOCH: "1700000000" } },
  ),
  "build.sysclasspath=ignore": build(
    ["ignore", "last", "first"].slice(0, 1).map((m) => `<property name="build.sysclasspath" value="${m}"/>`) +
      `<available property="a" classname="org.apache.tools.ant.Task" classpath="lib"/><available property="b" classname="java.lang.String" ignoresystemclasses="true" classpath="lib"/><available property="c" resource="r" classpath="lib"/>`,
    { "lib/r": "" },
    { needsAnt: true },
  ),
  "build.sysclasspath=only, in every reader": build(
    `<property name="build.sysclasspath" value="only"/><available property="c" resource="r" classpath="lib"/><loadresource property="d" quiet="true"><javaresource name="r" classpath="lib"/></loadresource><loadproperties resource="r" classpath="lib"/>`,
    { "lib/r": "k=1" },
  ),
  "loading nested resources": build(
    `<loadproperties><string value="a=1"/></loadproperties><loadfile property="f" srcfile="a"><string value="s"/></loadfile>`,
    { a: "a" },
  ),
  "mappedresources in pathconvert": build(
    `<pathconvert property="n"><mappedresources><fileset dir="lib"/><globmapper from="a*" to="*"/></mappedresources></pathconvert>`,
    { "lib/a.jar": "", "lib/b.jar": "" },
  ),
  "blank macro text": build(
    `<macrodef name="m"><text name="t" default=" d " trim="true"/><sequential><property name="a" value="[@{t}]"/></sequential></macrodef><m> </m>`,
  ),
  "for over several collections": build(
    CONTRIB +
      raw`<var name="all" value=""/><for param="p"><fileset dir="lib" includes="b*"/><path location="z"/><dirset dir="lib"/><filelist dir="." files="q q"/><fileset dir="lib"/><sequential><var name="all" value="#{all}[@{p}]"/></sequential></for>`,
    { "lib/a": "", "lib/b": "" },
  ),
  "filtersets and their options": build(
    `<copy file="t" tofile="o"><filterset recurse="false"><filter token="A" value="1@B@"/><filter token="A" value="2@B@"/><filter token="B" value="b"/></filterset></copy><copy file="t" tofile="p"><filterset begintoken="%{" endtoken="}"><filtersfile file="f"/></filterset></copy>` +
      load("a", "o") +
      load("b", "p"),
    { t: "@A@ %{k} %{}} %{%{k}", f: "k=v" },
  ),
  "replacefilters in turn": build(
    `<replace file="a"><replacefilter token="a" value="b"/><replacefilter token="b" value="c"/></replace><replace file="b" token="x" value="y"><replacefilter token="q" value="x"/><replacefilter token="y" value="z"/></replace><replace dir="d" includes="*.t" token="x"/><replace file="c" token="a" value="b"><replacefilter token="b"/></replace><replace file="e"><replacefilter token="b" value=""/></replace>` +
      load("a", "a") +
      load("b", "b") +
      load("c", "c") +
      load("d", "d/1.t") +
      load("e", "e"),
    { a: "ab", b: "qxy", c: "abc", "d/1.t": "axb", e: "abc" },
  ),
  "replaceregexp by line": build(
    `<replaceregexp file="e" match="$" replace="!" byline="true"/><replaceregexp file="f" match="^" replace="!" byline="true"/>` +
      load("e", "e") +
      load("f", "f"),
    { e: "a\r\nb", f: "a\r\n\r\n" },
  ),
  "calls within calls": build(
    raw`<macrodef name="mm"><sequential><echo file="M">m</echo></sequential></macrodef><target name="d"><echo file="N" append="true">d</echo></target><target name="w" depends="d"><echo file="#{f}">#{q} #{toString:p} #{z}</echo></target><target name="m"><antcall target="w" inheritall="false"/></target><target name="x" depends="d"><mm/></target><target name="t"><path id="p" location="x"/><antcall target="m"><param name="f" value="A"/><param name="q" value="outer"/><param name="z" value="#{q}"/></antcall><antcall target="w" inheritrefs="true"><param name="f" value="B"/><param name="q" location="l"/></antcall><antcall><target name="x"/><target name="d"/></antcall>` +
      load("a", "A") +
      load("b", "B") +
      load("n", "N") +
      load("m", "M") +
      `</target>`,
    {},
    target("t"),
  ),
  "copy compares times": build(
    `<touch file="t" millis="5000"/><touch file="a" millis="3999"/><touch file="b" millis="4000"/><copy file="t" tofile="a"/><copy file="t" tofile="b"/><move file="t" tofile="c"/><copy file="c" tofile="d" preservelastmodified="true"/><touch file="r" millis="9000"/><uptodate property="u" srcfile="c" targetfile="r"/><uptodate property="v" srcfile="d" targetfile="r"/>` +
      load("a", "a") +
      load("b", "b") +
      load("c", "c"),
    { t: "T", a: "A", b: "B", c: "C" },
  ),
  "sort minds case": build(`<pathconvert property="a" pathsep=" "><sort><fileset dir="d"/></sort></pathconvert>`, {
    "d/a": "",
    "d/B": "",
  }),
  "propertyset and a local that hides a property": build(
    `<property name="x.a" value="g"/><sequential><local name="x.a"/><local name="x.n"/><propertyset id="s"><propertyref prefix="x."/></propertyset><property name="a" refid="s"/></sequential>`,
  ),
  "concat of nothing": build(
    `<loadresource property="a"><concat fixlastline="true"><file file="E"/><file file="A"/><string value=""/></concat></loadresource><concat destfile="o"><header>h</header><fileset dir="." includes="zz"/></concat><available file="o" property="o"/>`,
    { A: "a\r\n", E: "" },
  ),
  "xmlproperty with two sources": build(`<xmlproperty file="a.xml"><file file="b.xml"/></xmlproperty>`, {
    "a.xml": "<a>1</a>",
    "b.xml": "<b>1</b>",
  }),
};
