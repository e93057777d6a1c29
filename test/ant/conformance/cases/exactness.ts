// Corners in which a value must be Ant's to the byte, or else withheld.
import { build, CONTRIB, each, latin1, raw } from "../support.ts";

const lengths = (...files) => files.map((file) => `<length file="${file}" property="${file}.length"/>`).join("");
const present = (...paths) => paths.map((path) => `<available file="${path}" property="has.${path}"/>`).join("");
const withheld = (warns) => ({ expect: {}, warns });
const PORT = '<filterset><filter token="PORT" value="80"/></filterset>';
const legacy = { "in.txt": latin1("caf\xe9 @PORT@") };
const antlib = (value) =>
  `<antlib><macrodef name="pick"><sequential><property name="picked" value="${value}"/></sequential></macrodef></antlib>`;

export default {
  "a final dollar and brace is plain text": build(
    raw`<property name="open" value="cost#{"/><property name="twice" value="#{open}#{"/><property file="a.properties"/><echo file="out">#{open}#{</echo><loadfile property="loaded" srcfile="out"><filterchain><striplinebreaks linebreaks="c$"/><suffixlines suffix="#{"/><expandproperties/></filterchain></loadfile>`,
    { "a.properties": raw`left=x#{` },
  ),
  "a filterset reads its files last": build(
    each(
      {
        inline: '<filterset><filtersfile file="one"/><filter token="A" value="inline"/></filterset>',
        nested: '<filterset filtersfile="one"><filterset><filter token="A" value="nested"/></filterset></filterset>',
        inner: '<filterset><filterset filtersfile="one"/><filter token="A" value="outer"/></filterset>',
        both: '<filterset filtersfile="one"><filtersfile file="two"/></filterset>',
        missing: '<filterset onmissingfiltersfile="ignore" filtersfile="no"><filter token="A" value="a"/></filterset>',
      },
      (name, set) => `<copy file="in" tofile="${name}">${set}</copy><loadfile property="${name}" srcfile="${name}"/>`,
    ),
    { in: "@A@", one: "A=one", two: "A=two" },
  ),
  "a move recodes only with a filter": build(
    `<move file="a" tofile="plain" encoding="ISO-8859-1" outputencoding="UTF-8"/><move file="b" tofile="filtered" encoding="ISO-8859-1" outputencoding="UTF-8"><filterset/></move>${lengths("plain", "filtered")}`,
    { a: latin1("\xfc"), b: latin1("\xfc") },
  ),
  "legacy encodings that Java reads alike": build(
    each(
      {
        "windows-1250": "",
        "windows-1251": "",
        "windows-1252": "",
        "ISO-8859-2": "",
        "ISO-8859-5": "",
        "ISO-8859-15": "",
        "KOI8-R": "",
      },
      (name) => `<loadfile property="${name}" srcfile="high" encoding="${name}"/>`,
    ),
    { high: Buffer.from(Array.from({ length: 96 }, (_, index) => 160 + index)) },
  ),
  "ASCII in a legacy encoding": build(
    `<copy file="in" tofile="out" encoding="Shift_JIS">${PORT}</copy><loadfile property="v" srcfile="out"/>`,
    { in: "~\\@PORT@" },
  ),
  "a lone surrogate is written as a question mark": build(
    `<copy file="in" tofile="out"><filterset filtersfile="a.properties"/></copy><loadfile property="v" srcfile="out"/>`,
    { "a.properties": "A=\\ud800", in: "@A@" },
    { warns: "encoding" },
  ),
  "a replace that finds nothing keeps bad bytes": build(
    `<replace file="in.txt" token="none" value="x"/><replaceregexp file="in.txt" match="none" replace="x"/>${lengths("in.txt")}`,
    legacy,
  ),
  "garbled by a copy": build(
    `<copy file="in.txt" tofile="out">${PORT}</copy>${lengths("out")}`,
    legacy,
    withheld("encoding"),
  ),
  "garbled by a replace": build(
    `<replace file="in.txt" token="@PORT@" value="80"/>${lengths("in.txt")}`,
    legacy,
    withheld("encoding"),
  ),
  "garbled by a concat": build(
    `<concat destfile="out"><file file="in.txt"/></concat>${lengths("out")}`,
    legacy,
    withheld("encoding"),
  ),
  "Shift_JIS beyond ASCII": build(
    '<loadfile property="v" srcfile="in" encoding="Shift_JIS"/>',
    { in: latin1("\x81\x60") },
    withheld(),
  ),
  "nested text in a concat with an encoding": build(
    `<concat destfile="out" encoding="ISO-8859-1">ü</concat>${lengths("out")}`,
    {},
    withheld(),
  ),
  "propertyfile appends null for no value": build(
    '<propertyfile file="a.properties"><entry key="old" operation="+" default="d"/><entry key="new" operation="+" default="d"/></propertyfile><property file="a.properties"/>',
    { "a.properties": "old=1" },
  ),
  "files lists folders after files": build(
    raw`<pathconvert property="v"><files includes="#{basedir}/top/"/></pathconvert>`,
    { "top/b/f": "", "top/a": "" },
  ),
  "delete takes the folders of a dirset last": build(
    `<delete><dirset dir="." includes="emptied,full"/><fileset dir="emptied"/></delete>${present("emptied", "full")}`,
    { "emptied/f": "", "full/f": "" },
  ),
  "a resource is copied under each mapped name": build(
    `<copy todir="out"><mappedresources enablemultiplemappings="true"><file file="f"/><compositemapper><mergemapper to="x"/><mergemapper to="y"/></compositemapper></mappedresources></copy>${present("out/x", "out/y")}`,
    { f: "" },
  ),
  "a folder is copied into itself": build(
    '<copy todir="top/again"><fileset dir="top"/></copy><pathconvert property="v" pathsep="," dirsep="/"><fileset dir="top"/><map from="${basedir}" to=""/></pathconvert>',
    { "top/f": "" },
  ),
  "a folder is moved into itself": build(
    `<move file="top" tofile="top/old"/>${present("top/old/f")}`,
    { "top/f": "" },
    withheld(),
  ),
  "a copy onto a file that was written just before": build(
    '<echo file="early">1</echo><echo file="late">2</echo><copy file="late" tofile="early"/><loadfile property="v" srcfile="early"/>',
    {},
    withheld(),
  ),
  "a replace fails inside trycatch": build(
    `${CONTRIB}<trycatch><try><replace file="f"><replacefilter token=""/></replace></try><catch><property name="failed" value="yes"/></catch></trycatch>`,
    { f: "x" },
    withheld(),
  ),
  // The oracle loads no library from a classpath, so this answer is plain Ant's.
  "the last antlib on a classpath wins": build(
    '<typedef resource="lib.xml" classpath="first:second"/><pick/>',
    {
      "first/lib.xml": antlib("first"),
      "second/lib.xml": antlib("second"),
    },
    { expect: { picked: "second" } },
  ),
  "ignoresystemclasses leaves resources alone": build(
    '<available property="file" resource="org/apache/tools/ant/antlib.xml" ignoresystemclasses="true"/><available property="folder" resource="org/apache"/>',
    {},
    { needsAnt: true },
  ),
  "a resource with no name": build('<available property="v" resource="" classpath="."/>', {}, withheld()),
  "the cache file of the modified selector": build(
    `<copy todir="out"><fileset dir="in"><modified/></fileset></copy>${present("cache.properties")}`,
    { "in/f": "" },
    withheld(),
  ),
};
