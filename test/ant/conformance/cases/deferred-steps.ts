// antenv puts file steps and calls off until a file is looked at. These cases show what must not change by that:
// which paths a step reaches, what Ant fixes at first use, and what passes into a called project.
import { build, CONTRIB, project, raw, target } from "../support.ts";

const load = (...files) =>
  files.map((file) => `<loadfile property="${file}" srcfile="${file}" quiet="true"/>`).join("");
const listing = (folder) =>
  `<fileset id="${folder}" dir="${folder}" erroronmissingdir="false"/><pathconvert property="in.${folder}" refid="${folder}" dirsep="/" pathsep=" "><flattenmapper/></pathconvert>`;
const FILES = { "d/x.txt": "X", "d/y.log": "Y", template: "@V@", "tokens.properties": "V=first" };

/** A build whose target "t" holds the steps, beside a target "called". */
const calling = (called, steps, files = {}) =>
  build(
    `${CONTRIB}<target name="called">${called}</target><target name="t">${steps}</target>`,
    { ...FILES, ...files },
    target("t"),
  );
const otherBuild = (steps) => project(`<target name="x">${steps}</target>`, 'default="x"');
const MARK = '<echo file="mark">here</echo>';

export default {
  "a filelist reaches outside its folder": build(
    `<delete><filelist dir="d" files="../template"/></delete><touch><filelist dir="d" files="../new"/></touch><available file="template" property="a"/><available file="new" property="b"/>`,
    FILES,
  ),
  "touch with a mapper": build(
    `<touch mkdirs="true"><fileset dir="d"/><globmapper from="*" to="o/*.done"/></touch>${listing("o")}`,
    FILES,
  ),
  "touch with any collection": build(
    `<touch><union><file file="new"/></union></touch><available file="new" property="a"/>`,
  ),
  "an entry of a path is copied only when flattened": build(
    `<copy todir="o"><path location="d/x.txt"/></copy><copy todir="p" flatten="true"><path location="d/x.txt"/></copy>${listing("o")}${listing("p")}`,
    FILES,
  ),
  "a copy with no filter to apply keeps the bytes": build(
    `<copy file="raw" tofile="a" encoding="UTF-8" filtering="true"/><copy file="raw" tofile="b" encoding="UTF-8" outputencoding="UTF-8"/><length file="a" property="a"/><length file="b" property="b"/>`,
    { raw: Buffer.from([0xe9, 0x41]) },
  ),
  "replace takes a value from its propertyfile": build(
    `<replace file="template" propertyfile="tokens.properties"><replacefilter token="@V@" property="V"/></replace><echo file="tokens.properties">V=later</echo>${load("template")}`,
    FILES,
  ),
  "a union keeps the members that a copy saw": build(
    `<union id="u"><fileset dir="d"/></union><copy todir="o"><union refid="u"/></copy><echo file="d/new">n</echo><resourcecount property="n" refid="u"/>`,
    FILES,
  ),
  "a filterset keeps the tokens of its first use": build(
    `<filterset id="s" filtersfile="tokens.properties"/><copy file="template" tofile="a"><filterset refid="s"/></copy><echo file="tokens.properties">V=later</echo><copy file="template" tofile="b"><filterset refid="s"/></copy>${load("b", "a")}`,
    FILES,
  ),
  "filter reads its file at once": build(
    `<filter filtersfile="tokens.properties"/><echo file="tokens.properties">V=later</echo><copy file="template" tofile="a" filtering="true"/>${load("a")}`,
    FILES,
  ),
  "a later var does not reach back into a call": calling(
    raw`<echo file="a">#{v}</echo>`,
    `<property name="v" value="own"/><antcall target="called"><param name="v" value="given"/></antcall><var name="v" value="later"/>${load("a")}`,
  ),
  "a parameter wins over a propertyset, which passes no further": calling(
    raw`<echo file="a">#{p} #{q}</echo><ant antfile="other.xml" inheritall="false"/>`,
    `<property name="p" value="set"/><property name="q" value="set"/><antcall target="called" inheritall="false"><param name="p" value="given"/><propertyset><propertyref name="p"/><propertyref name="q"/></propertyset></antcall>${load("a", "b")}`,
    { "other.xml": otherBuild(raw`<echo file="b">#{p} #{q}</echo>`) },
  ),
  "a called project inherits its caller's name and file": calling("", `<ant antfile="other.xml"/>${load("a")}`, {
    "other.xml": otherBuild(
      raw`<basename property="f" file="#{ant.file.demo}"/><echo file="a">#{ant.project.name} #{f}</echo>`,
    ),
  }),
  "dir holds for further calls": calling("", `<ant dir="d"/>${load("d/mark", "d/inner/mark")}`, {
    "d/build.xml": otherBuild('<ant antfile="inner/build.xml" inheritall="false"/>'),
    "d/inner/build.xml": otherBuild(MARK),
  }),
  "basedir as a parameter": calling(
    "",
    `<ant antfile="other.xml"><property name="basedir" location="d"/></ant>${load("mark", "d/mark")}`,
    { "other.xml": otherBuild(MARK) },
  ),
  "manifestclasspath takes its last classpath": build(
    `<manifestclasspath property="m" jarfile="a.jar"><classpath location="template"/><classpath location="d"/></manifestclasspath>`,
    FILES,
  ),
  "a resource of Ant's is copied under its own name": build(
    `<copy todir="o"><javaresource name="org/apache/tools/ant/version.txt"/></copy><available file="o/org/apache/tools/ant/version.txt" property="a"/>`,
    {},
    { needsAnt: true },
  ),
  "a class name with slashes": build('<available classname="java/lang/String" property="a"/>'),
};
