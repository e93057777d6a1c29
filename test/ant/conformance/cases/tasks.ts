// The other tasks that real builds set properties with, and targets.
import { build, CONTRIB, conditions, latin1, project, raw, target } from "../support.ts";

const tree = { "lib/b.jar": "bb", "lib/a.jar": "a", "lib/n/c.jar": "", "lib/t.txt": "one\ntwo\n" };

export default {
  "condition: value and else": build(
    raw`<condition property="a"><isset property="x"/></condition><condition property="b"><not><isset property="x"/></not></condition><property name="c" value="1"/><condition property="c" value="2"><and/></condition>`,
  ),
  "condition: strings": build(
    conditions({
      eq: '<equals arg1="a" arg2="A"/>',
      eqi: '<equals arg1=" a" arg2="A" casesensitive="false" trim="true"/>',
      has: '<contains string="Hello" substring="ELL" casesensitive="no"/>',
      on: '<istrue value="ON"/>',
      one: '<istrue value="1"/>',
      off: raw`<isfalse value="#{unset}"/>`,
      len: '<length string=" ab " trim="true" when="greater" length="1"/>',
    }),
  ),
  "condition: logic": build(
    conditions({ and: "<and/>", or: "<or/>", xor: "<xor><and/><and/><and/></xor>", not: "<not><or/></not>" }),
  ),
  "condition: Java regular expressions": build(
    conditions({
      part: '<matches string="v1.20" pattern="\\d+\\.\\d+"/>',
      flag: '<matches string="ABC" pattern="(?i)^abc$"/>',
      posix: '<matches string="abc" pattern="^\\p{Alpha}+\\z"/>',
      quote: '<matches string="a.b" pattern="\\Qa.b\\E"/>',
      nested: '<matches string="A" casesensitive="false"><regexp pattern="a"/></matches>',
    }),
  ),
  "condition: os": build(
    conditions({
      unix: '<os family="unix"/>',
      win: '<os family="windows"/>',
      mac: '<os family="mac"/>',
      name: '<os name="linux"/>',
    }),
  ),
  "condition: files and references": build(
    `<path id="p"/>${conditions({ ref: '<isreference refid="p"/>', noref: '<isreference refid="q"/>', file: '<available file="lib" type="file"/>', res: '<resourceexists><file file="lib/a.jar"/></resourceexists>', has: '<resourcecontains resource="lib/t.txt" substring="two"/>', same: '<filesmatch file1="lib/a.jar" file2="lib/b.jar"/>', count: '<resourcecount when="equal" count="3"><fileset dir="lib" includes="**/*.jar"/></resourcecount>' })}`,
    tree,
  ),
  "condition: two children": build('<condition property="a"><and/><or/></condition>'),
  available: build(
    raw`<available property="a" file="lib" type="dir"/><available property="b" file="none"/><available property="c" file="a.jar" filepath="x:lib" value="v"/><available property="d" resource="t.txt" classpath="lib"/>`,
    tree,
  ),
  "available overrides": build(
    raw`<property name="a" value="first"/><available property="a" file="lib" value="second"/><available property="u" file="lib" value="second"/>`,
    tree,
    { args: ["-Du=cli"] },
  ),
  "dirname and basename": build(
    raw`<dirname property="a" file="#{ant.file}"/><dirname property="b" file="x/y/"/><basename property="c" file="x/y.tar.gz" suffix="gz"/><basename property="d" file="y.jar" suffix=".jar"/><basename property="e" file="x/."/>`,
  ),
  loadfile: build(
    raw`<loadfile property="a" srcFile="V"/><loadfile property="b" srcFile="V"><filterchain><striplinebreaks/></filterchain></loadfile><loadfile property="c" srcFile="none" failonerror="false"/><loadfile property="d" srcFile="E"/><loadfile property="e" srcFile="L" encoding="ISO-8859-1"/>`,
    { V: "1.2\r\n", E: "", L: latin1("é") },
  ),
  "loadfile is missing": build(raw`<loadfile property="a" srcFile="none"/>`),
  "filter chains": build(
    raw`<property name="x" value="X"/>
<loadfile property="a" srcFile="F"><filterchain><linecontains><contains value="ver"/></linecontains><tokenfilter><replaceregex pattern=".*= *(\d+)\.(\d+).*" replace="\2-\1"/><trim/></tokenfilter><striplinebreaks/></filterchain></loadfile>
<loadfile property="b" srcFile="F"><filterchain><striplinecomments><comment value="#"/></striplinecomments><headfilter lines="1" skip="1"/><expandproperties/><prefixlines prefix=">"/></filterchain></loadfile>
<loadfile property="c" srcFile="F"><filterchain><tailfilter lines="1"/><replacetokens><token key="T" value="t"/></replacetokens><deletecharacters chars="\n"/></filterchain></loadfile>
<loadfile property="d" srcFile="F"><filterchain><linecontainsregexp negate="true"><regexp pattern="^#|@"/></linecontainsregexp><tokenfilter><replacestring from="e" to="E"/><ignoreblank/></tokenfilter></filterchain></loadfile>`,
    { F: "# note\nver = 3.14;\nname ${x}\n\nlast @T@\n" },
  ),
  loadresource: build(
    raw`<property name="v" value="a.b.c"/><loadresource property="a"><propertyresource name="v"/><filterchain><tokenfilter><replaceregex pattern="\." replace="_" flags="g"/></tokenfilter></filterchain></loadresource><loadresource property="b"><string value="#{v}!"/></loadresource><loadresource property="c"><concat>x#{v}</concat></loadresource>`,
  ),
  loadproperties: build(
    raw`<loadproperties srcFile="a.properties" encoding="UTF-8"/><loadproperties srcFile="a.properties" prefix="p" encoding="UTF-8"/><loadproperties prefix="f"><file file="a.properties"/><filterchain><linecontains><contains value="n="/></linecontains></filterchain></loadproperties>`,
    { "a.properties": "a=é\nb=${a}\nn=1\n" },
  ),
  "loadproperties keeps what Ant turns into question marks": build(
    '<loadproperties srcFile="a.properties" encoding="UTF-8"/>',
    { "a.properties": "a=中文\n" },
    { expect: { a: "中文" } },
  ),
  "loadproperties is missing": build(raw`<loadproperties srcFile="none"/>`),
  xmlproperty: build(
    raw`<xmlproperty file="c.xml"/><xmlproperty file="c.xml" prefix="p" keepRoot="false" collapseAttributes="true" delimiter=";"/><xmlproperty file="none.xml"/>`,
    { "c.xml": '<root v="1"><db host="h"><port> 5 </port></db><i>a</i><i>b</i><e/></root>' },
  ),
  "xmlproperty semantic": build(raw`<xmlproperty file="c.xml" semanticAttributes="true" keepRoot="false"/>`, {
    "c.xml": '<root><v value="1"/><d location="x"/><u>${v}/y</u></root>',
  }),
  pathconvert: build(
    raw`<path id="p"><fileset dir="lib" includes="**/*.jar"/></path><pathconvert property="a" refid="p" pathsep=","><flattenmapper/></pathconvert><pathconvert property="b" refid="p" targetos="windows"><map from="#{basedir}" to="C:"/></pathconvert><pathconvert property="c" setonempty="false"><path/></pathconvert><pathconvert property="d" pathsep=" "><path refid="p"/><chainedmapper><flattenmapper/><globmapper from="*.jar" to="l/*.zip"/></chainedmapper></pathconvert><pathconvert property="e"><path refid="p"/><mapper type="regexp" from=".*/(a)\.jar" to="\1"/></pathconvert>`,
    tree,
  ),
  "filesets as text": build(
    raw`<patternset id="s"><include name="**/*.jar"/><exclude name="n/" unless="all"/></patternset><fileset id="f" dir="lib"><patternset refid="s"/></fileset><dirset id="d" dir="lib"/><property name="f" refid="f"/><property name="d" value="#{toString:d}"/>`,
    tree,
  ),
  "a path is scanned when used": build(raw`<path id="p"><fileset dir="none"/></path><property name="a" value="1"/>`),
  "a path with a missing folder": build(raw`<path id="p"><fileset dir="none"/></path><property name="a" refid="p"/>`),
  "reference defined later": build(
    raw`<path id="p"><path refid="q"/></path><path id="q" location="x"/><property name="a" refid="p"/>`,
  ),
  "small tasks": build(
    raw`<makeurl property="u" file="a b" validate="false"/><length property="l" file="lib/b.jar"/><resourcecount property="n"><fileset dir="lib"/></resourcecount><checksum property="s" file="lib/a.jar" algorithm="SHA-256"/><uptodate property="t" srcfile="lib/a.jar" targetfile="none"/>`,
    tree,
  ),
  tstamp: build(
    raw`<tstamp/><tstamp prefix="p"><format property="a" pattern="yyyy-MM-dd'T'HH:mm:ss.SSSZ" timezone="Asia/Tokyo"/><format property="b" pattern="EEE, d MMM yy h:mm a" locale="en,US" offset="-1" unit="day"/></tstamp>`,
    {},
    { args: ["-Dant.tstamp.now=1700000000"] },
  ),
  "fail unless": build(raw`<fail unless="db.url" message="set db.url"/>`),
  "fail with a condition": build(
    raw`<property name="a" value="1"/><fail if="b"/><fail><condition><not><isset property="a"/></not></condition></fail>`,
  ),
  "if and unless attributes": {
    files: {
      "build.xml": project(
        raw`<property name="x" value=""/><property name="a" value="1" if:set="x"/><property name="b" value="1" unless:set="x"/><property name="c" value="1" if:blank="#{x}"/><property name="d" value="1" if:true="#{x}"/><sequential unless:true="no"><property name="e" value="1"/></sequential>`,
        'xmlns:if="ant:if" xmlns:unless="ant:unless"',
      ),
    },
  },
  macrodef: build(
    raw`<macrodef name="copy-of"><attribute name="to"/><attribute name="Key" default="@{to}.src"/><sequential><local name="t"/><property name="t" value="#{@{key}}"/><property name="@{to}" value="#{t}@@"/></sequential></macrodef><property name="a.src" value="1"/><property name="s" value="a"/><copy-of to="a"/><copy-of to="b" key="#{s}.src"/>`,
  ),
  "macrodef elements and text": build(
    raw`<macrodef name="m"><element name="body" implicit="true"/><sequential><body/><property name="a" value="macro"/></sequential></macrodef><m><property name="a" value="body"/></m><macrodef name="t"><text name="x" trim="true"/><sequential><property name="b" value="@{x}"/></sequential></macrodef><t> hi </t>`,
  ),
  "macrodef in a namespace": build(
    raw`<macrodef name="property" uri="http://example.org/ns"><attribute name="name"/><attribute name="value"/><sequential><property name="@{name}" value="#{@{value}}"/></sequential></macrodef><property name="k" value="1"/><n:property xmlns:n="http://example.org/ns" name="a" value="k"/>`,
  ),
  "macrodef attribute is missing": build(raw`<macrodef name="m"><attribute name="x"/><sequential/></macrodef><m/>`),
  presetdef: build(
    raw`<presetdef name="p"><property prefix="p"/></presetdef><p file="a.properties"/><p file="a.properties" prefix="q"/>`,
    { "a.properties": "a=1\n" },
  ),
  "local shadows": build(
    raw`<property name="a" value="out"/><sequential><local name="a"/><property name="a" value="in"/><property name="b" value="#{a}"/></sequential><property name="c" value="#{a}"/>`,
  ),
  "parallel and defaultexcludes": build(
    raw`<parallel><property name="a" value="1"/></parallel><property name="a" value="2"/><defaultexcludes add="**/*.txt"/><fileset id="f" dir="lib"/><property name="f" refid="f"/>`,
    tree,
  ),
  "import by fileset": build(raw`<import><fileset dir="parts" includes="*.xml"/></import>`, {
    "parts/b.xml": project('<property name="a" value="b"/>', ""),
    "parts/a.xml": project('<property name="a" value="a"/>', ""),
  }),
  "build steps are passed over": build(
    raw`<target name="t"><mkdir dir="o"/><delete dir="o"/><echo message="x" file="f"/><javac srcdir="."/><available property="a" file="lib"/></target>`,
    tree,
    target("t"),
  ),
  "targets: order": build(
    raw`<target name="a"><property name="v" value="a"/></target><target name="b" depends="c, a"><property name="w" value="#{v}"/></target><target name="c"><property name="v" value="c"/></target><target name="d"><property name="x" value="#{w}"/></target>`,
    {},
    target("b", "d"),
  ),
  "targets: if and unless": build(
    raw`<property name="f" value="false"/><target name="d"><property name="d" value="1"/></target><target name="a" if="f"><property name="a" value="1"/></target><target name="b" if="#{f}" depends="d"><property name="b" value="1"/></target><target name="c" unless="#{f}"><property name="c" value="1"/></target><target name="all" depends="a,b,c"/>`,
    {},
    target("all"),
  ),
  "targets: override and prefix": build(
    raw`<import file="c.xml"/><include file="i.xml" as="n"/><target name="init" depends="common.init,n.t"><property name="m" value="#{c}#{i}"/></target>`,
    {
      "c.xml": project('<target name="init"><property name="c" value="c"/></target>', 'name="common"'),
      "i.xml": project(
        '<target name="s"><property name="i" value="i"/></target><target name="t" depends="s"/>',
        'name="inc"',
      ),
    },
    target("init"),
  ),
  "targets: extension point": build(
    raw`<extension-point name="e"/><target name="x" extensionOf="e"><property name="a" value="x"/></target><target name="t" depends="e"><property name="a" value="t"/></target>`,
    {},
    target("t"),
  ),
  "targets: antcall keeps its properties": build(
    raw`<target name="s"><property name="a" value="s"/></target><target name="t"><antcall target="s"/><property name="a" value="t"/></target>`,
    {},
    target("t"),
  ),
  "targets: cycle": build(raw`<target name="a" depends="b"/><target name="b" depends="a"/>`, {}, target("a")),
  "targets: missing": build("", {}, target("a")),
  "ant-contrib: if and switch": build(
    CONTRIB +
      raw`<property name="s" value="b"/><if><equals arg1="#{s}" arg2="a"/><then><property name="v" value="a"/></then><elseif><equals arg1="#{s}" arg2="b"/><then><property name="v" value="b"/></then></elseif><else><property name="v" value="c"/></else></if><switch value="#{s}"><case value="a"><property name="w" value="a"/></case><default><property name="w" value="d"/></default></switch>`,
  ),
  "ant-contrib: declared by class, and trycatch": build(
    CONTRIB +
      raw`<taskdef name="when" classname="net.sf.antcontrib.logic.IfTask"/><when><and/><then><property name="a" value="1"/></then></when><property name="a" value="2"/><trycatch><try><fail/><property name="b" value="try"/></try><catch><property name="b" value="catch"/></catch></trycatch>`,
  ),
  "ant-contrib: var, propertycopy, propertyregex, for": build(
    CONTRIB +
      raw`<property name="a" value="1"/><var name="a" value="2"/><property name="g" value="1"/><var name="g" unset="true"/><property name="p.u" value="v1.2"/><property name="s" value="p"/><propertycopy name="c" from="#{s}.u"/><propertyregex property="r" input="#{c}" regexp="v(\d)\.(\d)" select="\2"/><propertyregex property="n" input="x" regexp="y" replace="z" defaultValue="d"/><for list="x,y" param="i"><sequential><property name="f.@{i}" value="@{i}"/></sequential></for>`,
  ),
};
