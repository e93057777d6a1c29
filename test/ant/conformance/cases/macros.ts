// Macros, presets, guards and ant-contrib.
import { apart, build, CONTRIB, project, raw, target } from "../support.ts";

const guarded = (body, rest = {}) => ({
  files: {
    "build.xml": project(body, 'xmlns:if="ant:if" xmlns:unless="ant:unless" xmlns:ac="antlib:net.sf.antcontrib"'),
  },
  ...rest,
});
const contrib = (body, files, rest) => build(CONTRIB + body, files, rest);
const macro = (declarations, steps = "") =>
  `<macrodef name="m">${declarations}<sequential>${steps}</sequential></macrodef>`;

export default {
  "macro: arguments expand twice": build(
    raw`<property name="x" value="X"/><macrodef name="m"><attribute name="n"/><attribute name="v"/><attribute name="w" default="d" doubleexpanding="false"/><sequential><property name="@{n}" value="@{v}|@{w}|@{None}|@@{v}|@x@|@{"/></sequential></macrodef><m n="a" v="$#{x}" w="$#{x}"/><m N="b" v="@{n}" description="d"/>`,
  ),
  "macro: a default is expanded when defined": build(
    raw`<property name="x" value="1"/><macrodef name="m"><attribute name="v" default="#{x}#{y}"/><sequential><property name="a" value="@{v}"/></sequential></macrodef><property name="y" value="2"/><m/>`,
  ),
  "macro: named elements": build(
    raw`<macrodef name="m"><attribute name="n"/><element name="Test"/><element name="more" optional="true"/><sequential><condition property="@{n}" else="no"><test/></condition><more/></sequential></macrodef><m n="a"><test><equals arg1="@{n}" arg2="a"/></test></m><m n="b"><TEST><or/></TEST><more><property name="c" value="@{n}"/></more></m>`,
  ),
  "macro: text": build(
    raw`<property name="x" value="X"/><macrodef name="m"><attribute name="n"/><text name="t" optional="true" default="d"/><sequential><property name="@{n}">[@{t}]</property></sequential></macrodef><m n="a"/><m n="b"> $#{x} #{x} </m>`,
  ),
  "macro: defines a macro, and is defined again": build(
    raw`<macrodef name="outer"><attribute name="v"/><sequential><macrodef name="inner"><attribute name="n"/><sequential><property name="@{n}" value="@{v}"/></sequential></macrodef></sequential></macrodef><outer v="1"/><inner n="a"/><outer v="2"/><inner n="b"/>`,
  ),
  "macro: takes a core name": build(
    '<macrodef name="echo"><attribute name="message"/><sequential><property name="a" value="@{message}"/></sequential></macrodef><echo message="m"/>',
  ),
  "macro: recursion that ends": guarded(
    raw`<macrodef name="m"><attribute name="s"/><sequential><local name="done"/><condition property="done"><length string="@{s}" length="3"/></condition><property name="a" value="@{s}" if:set="done"/><m s="@{s}x" unless:set="done"/></sequential></macrodef><m s=""/>`,
  ),
  "macro: ids": build(
    raw`<macrodef name="m"><attribute name="n"/><sequential><path id="@{n}.path" location="@{n}"/></sequential></macrodef><m n="a"/><property name="v" refid="a.path"/><property name="i" value="b"/><path id="#{i}" location="x"/><property name="w" value="#{toString:b}"/>`,
  ),
  "preset: children and its own name": build(
    '<presetdef name="pathconvert"><pathconvert pathsep="+"><string value="p"/></pathconvert></presetdef><pathconvert property="a"><string value="c"/></pathconvert><presetdef name="q"><pathconvert PATHSEP="-"/></presetdef><q property="b"><string value="d"/></q>',
  ),
  "preset: of a macro": build(
    raw`<macrodef name="m"><attribute name="n"/><attribute name="v"/><sequential><property name="@{n}" value="@{v}"/></sequential></macrodef><presetdef name="p"><m v="#{late}"/></presetdef><property name="late" value="L"/><p n="a"/>`,
  ),
  "guards on nested elements": guarded(
    raw`<property name="t" value="yes"/><path id="p"><pathelement location="a" if:true="#{t}"/><pathelement location="b" unless:set="t"/><pathelement location="c" unless:blank="#{none}" if:set="t"/></path><property name="v" refid="p"/><condition property="w"><and><or if:set="none"/></and></condition>`,
  ),
  "fail: guards": build(
    raw`<property name="f" value="false"/><fail if="#{f}"/><fail unless="f"/><fail if="f" unless="on"/><fail if="#{none}"/><property name="a" value="1"/>`,
  ),
  "contrib: by namespace": guarded(
    raw`<ac:if><equals arg1="a" arg2="a"/><then><ac:var name="a" value="1"/></then></ac:if><ac:if><or/><ac:else><property name="b" value="2"/></ac:else></ac:if>`,
  ),
  "contrib: by properties, under a URI": build(
    '<taskdef resource="net/sf/antcontrib/antcontrib.properties" uri="c"/><c:var xmlns:c="c" name="a" value="1"/>',
  ),
  "contrib: var": contrib(
    raw`<property name="x" value="X"/><var name="u" value="var"/><var name="a" value="$#{x}"/><var name="e"/><var name="n" value="1"/><var name="n" value="#{n}2"/><available file="." property="n"/><var name="x" unset="true"/><property name="x" value="again"/><sequential><local name="l"/><var name="l" value="v"/><property name="m" value="#{l}"/></sequential>`,
    {},
    { args: ["-Du=cli"] },
  ),
  "contrib: propertyregex": contrib(
    raw`<property name="o" value="1"/><propertyregex property="o" override="true" input="a.b.c" regexp="\." replace="/"/><propertyregex property="u" override="true" input="aA" regexp="a" replace="\0\0" global="true" casesensitive="false"/><propertyregex property="s" input="xay" regexp="(a)(b)?" select="[\0|\1|\2|\3|$1]"/><propertyregex property="none" input="x" regexp="y" select="\0"/><propertyregex property="none2" input="x" regexp="y" replace="z"/><propertyregex property="n" input="ab"><regexp pattern="a"/><replace expression="c"/></propertyregex>`,
    {},
    { args: ["-Du=cli"] },
  ),
  "contrib: propertycopy": contrib(
    '<property name="a" value="$${b}"/><property name="b" value="1"/><propertycopy property="c" from="a"/><propertycopy name="d" from="none" silent="true"/><propertycopy name="b" from="a" override="true"/><osfamily property="f"/>',
  ),
  "contrib: for": contrib(
    raw`<var name="r" value=""/><for list=" a ;;b" delimiter=";" trim="true" param="I"><sequential><var name="r" value="#{r}[@{i}]"/></sequential></for><for begin="3" end="1" step="-1" param="i"><sequential><var name="r" value="#{r}@{i}"/></sequential></for><for param="f" list="l"><path path="x:y"/><fileset dir="d"/><sequential><var name="r" value="#{r} @{f}"/></sequential></for><for list="" param="i"><sequential><fail/></sequential></for>`,
    { "d/a": "" },
  ),
  "contrib: switch": contrib(
    '<switch value="A" caseinsensitive="true"><case value="b"/><case value="a"><property name="a" value="1"/></case><case value="A"><property name="b" value="1"/></case></switch>',
  ),
  "contrib: trycatch": contrib(
    raw`<trycatch property="m"><try><property name="a" value="1"/><fail message=" why "/></try><catch><property name="c" value="#{m}"/></catch><finally><property name="f" value="1"/></finally></trycatch><trycatch property="n"><try><echo/><property name="d" value="1"/></try><catch><property name="e" value="1"/></catch></trycatch><trycatch><try><trycatch><try><loadfile property="x" srcfile="none"/></try><finally><property name="g" value="1"/></finally></trycatch></try><catch><property name="h" value="1"/></catch></trycatch>`,
  ),
  "contrib: an arm has its own locals, and sees earlier steps": contrib(
    raw`<if><and/><then><local name="l"/><property name="l" value="1"/><property name="a" value="#{l}"/></then></if>`,
  ),
  "contrib: import under if": contrib(
    '<if><and/><then><import file="c.xml"/></then></if>',
    { "c.xml": project('<target name="t"><property name="a" value="1"/></target>', "") },
    target("t"),
  ),
  "contrib: runtarget": contrib(
    '<target name="d"><property name="d" value="1"/></target><target name="s" depends="d"><property name="a" value="s"/></target><target name="t"><runtarget target="s"/><property name="a" value="t"/></target>',
    {},
    target("t"),
  ),
  ...apart("refused", {
    "stray macro attribute": `${macro("")}<m x="1"/>`,
    "stray macro element": `${macro("")}<m><x/></m>`,
    "stray macro text": `${macro("")}<m>text</m>`,
    "missing macro element": `${macro('<element name="e"/>', "<e/>")}<m/>`,
    "missing implicit element": `${macro('<element name="e" implicit="true"/>', "<e/>")}<m/>`,
    "missing macro text": `${macro('<text name="t"/>')}<m/>`,
    "macro without steps": '<macrodef name="m"/>',
    "fail with a condition and a guard": '<fail if="a"><condition><or/></condition></fail>',
    "switch with no match": `${CONTRIB}<switch value="a"><case value="b"/></switch>`,
    "copy of nothing": `${CONTRIB}<propertycopy name="a" from="none"/>`,
    "if without a condition": `${CONTRIB}<if><then/></if>`,
    "try without a catch": `${CONTRIB}<trycatch><try><fail/></try></trycatch>`,
    "for that keeps going": `${CONTRIB}<for list="a" param="i" keepgoing="true"><sequential><fail/></sequential></for>`,
  }),
};
