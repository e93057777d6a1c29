// Filesets, selectors, resource collections and mappers.
import { apart, build, conditions, each, raw } from "../support.ts";

const tree = {
  "lib/a.jar": "a",
  "lib/B.JAR": "bbb",
  "lib/n.jar": "",
  "lib/n/c.jar": "cc",
  "lib/n/deep/d.txt": "one\nTwo words\n",
  "lib/x~": "",
  "lib/.hidden": "",
  "lib/CVS/e": "",
  "other/a.jar": "",
  list: "*.jar\n\nn/*.${ext}\n",
};
const filesets = (entries, tag = "fileset") =>
  build(
    `<property name="ext" value="jar"/>${each(entries, (name, xml) => `<${tag} id="${name}" dir="lib" ${xml}</${tag}><property name="${name}" refid="${name}"/>`)}`,
    tree,
  );
const converted = (entries) =>
  build(
    each(entries, (name, xml) => `<pathconvert property="${name}" pathsep="|">${xml}</pathconvert>`),
    tree,
  );
const JARS = '<fileset dir="lib" includes="**/*.jar"/>';
const mapped = (entries) =>
  converted(
    Object.fromEntries(
      Object.entries(entries).map(([name, xml]) => [
        name,
        `<string value="a/b/C.java"/><string value="x.Y.txt"/><string value="w\\z.java"/>${xml}`,
      ]),
    ),
  );

export default {
  "cutdirs keeps the slashes": build(
    raw`<pathconvert property="a"><string value="x/y\z/w"/><cutdirsmapper dirs="1"/></pathconvert>`,
  ),
  "fileset patterns": filesets({
    all: ">",
    nodefaults: 'defaultexcludes="no">',
    folder: 'includes="n/">',
    backslash: raw`includes="n\*.jar">`,
    question: 'includes="?.jar, **/d.*">',
    anycase: 'includes="*.jar" casesensitive="false">',
    middle: 'includes="**/deep/**">',
    excluded: 'excludes="n/** *.JAR">',
    excludedfolder: 'excludes="n">',
    dotted: 'includes="./a.jar ../other/a.jar /a.jar">',
    doubled: 'includes="n//c.jar **.jar">',
    empty: 'includes="">',
    fromfile: 'includesfile="list">',
    guarded: '><include name="a.jar" if="none"/>',
    guardedset: '><patternset><include name="a.jar" if="none"/></patternset>',
    guardedboth:
      '><include name="a.jar" if="ext"/><include name="n.jar" unless="true"/><exclude name="a.jar" if="false"/>',
    inverted: '><patternset><invert><include name="**/*.jar"/></invert></patternset>',
    nestedfile: '><excludesfile name="list"/>',
  }),
  "dirset patterns": filesets(
    {
      all: ">",
      star: 'includes="*">',
      deep: 'includes="n/**">',
      named: 'includes="**/deep">',
      without: 'excludes="n/*">',
    },
    "dirset",
  ),
  selectors: filesets({
    filename: '><filename name="**/*.JAR" casesensitive="false" negate="true"/>',
    regex: '><filename regex="^n.*r$"/>',
    depth: '><depth min="1" max="1"/>',
    size: '><size value="1" when="more"/>',
    contains: '><contains text="twow" casesensitive="no" ignorewhitespace="yes"/>',
    regexp: '><containsregexp expression="^Two"/>',
    present: '><present targetdir="other"/>',
    absent: 'includes="*.jar"><present targetdir="other" present="srconly"/>',
    logic: '><or><filename name="a*"/><and><depth min="2"/><not><size value="0"/></not></and></or>',
    none: '><none><filename name="**/*.jar"/><type type="dir"/></none>',
    selector: '><selector if="none"><filename name="a*"/></selector>',
  }),
  collections: converted({
    single: '<fileset file="lib/a.jar"/>',
    singlemissing: '<fileset file="lib/none.jar"/>',
    nofolder: '<fileset dir="none" erroronmissingdir="false"/>',
    filelist: '<filelist dir="x" files="a b,../c"><file name="/abs"/></filelist>',
    nodir: '<filelist files="a"/>',
    union: `<union>${JARS}<file file="lib/a.jar"/><string value="s"/><string value="s"/></union>`,
    intersect: `<intersect>${JARS}<fileset dir="lib" includes="n*"/></intersect>`,
    difference: `<difference>${JARS}<fileset dir="lib" includes="a* B*"/></difference>`,
    first: `<first count="2">${JARS}</first>`,
    last: `<last>${JARS}</last>`,
    allbutfirst: `<allbutfirst>${JARS}</allbutfirst>`,
    allbutlast: `<allbutlast count="2">${JARS}</allbutlast>`,
    sorted: `<sort><resources><file file="z"/>${JARS}<file file="a"/></resources></sort>`,
    bysize: `<sort xmlns:c="antlib:org.apache.tools.ant.types.resources.comparators">${JARS}<c:reverse><c:size/></c:reverse></sort>`,
    byname: `<sort><path path="a/z:b/y"/><name/></sort>`,
    restricted: '<restrict><filelist dir="lib" files="a.jar none n"/><exists/><type type="file"/></restrict>',
    named: `<restrict xmlns:s="antlib:org.apache.tools.ant.types.resources.selectors">${JARS}<s:not><s:name name="n*"/></s:not></restrict>`,
    tokens: '<tokens><string value="b,a,,b"/><stringtokenizer delims=","/></tokens>',
    lines: '<tokens><file file="lib/n/deep/d.txt"/></tokens>',
    path: '<path path=" a :;b" location="c"><pathelement location="d" path="e:f"/><dirset dir="other"/></path>',
    zipped: '<zipfileset dir="lib" includes="*.jar"/>',
    files: raw`<files includes="#{basedir}/*/*.jar" excludes="**/n.*"/>`,
    renamed: `<mappedresources>${JARS}<globmapper from="n*" to="m*"/></mappedresources>`,
  }),
  mappers: mapped({
    identity: "<identitymapper/>",
    flatten: '<mapper type="flatten"/>',
    merge: '<mergemapper to="m"/>',
    glob: '<globmapper from="*.JAVA" to="o/*.class" casesensitive="no"/>',
    exact: '<globmapper from="x.Y.txt" to="a*b"/>',
    nostar: '<globmapper from="a*" to="b"/>',
    dirsep: '<globmapper from="w/*" to="*" handledirsep="true"/>',
    regexp: raw`<regexpmapper from="(\w)\.(j)?" to="\0-\2\1\\\x"/>`,
    pack: '<packagemapper from="*.java" to="*"/>',
    unpack: '<unpackagemapper from="*.txt" to="*.java"/>',
    cut: '<cutdirsmapper dirs="1"/>',
    filter: '<filtermapper><replacestring from="a" to="A"/><replaceregex pattern="^x.*" replace=""/></filtermapper>',
    composite: "<compositemapper><flattenmapper/><identitymapper/></compositemapper>",
    nested: '<mapper><globmapper from="*.java" to="*.1"/><globmapper from="*.java" to="*.2"/></mapper>',
    repeats: "<compositemapper><flattenmapper/><flattenmapper/></compositemapper>",
    firstmatch: '<firstmatchmapper><globmapper from="*.txt" to="t"/><flattenmapper/></firstmatchmapper>',
    chained: '<chainedmapper><globmapper from="*.java" to="*"/><flattenmapper/></chainedmapper>',
    prefixes: '<map from="a/" to="1/"/><map from="a" to="2"/><map from="x" to=""/>',
  }),
  "pathconvert options": build(
    raw`<pathconvert property="a" dirsep="." pathsep=""><string value="a/b"/><string value="c\d"/></pathconvert><pathconvert property="b" preserveduplicates="true"><string value="a"/><string value="a"/></pathconvert><pathconvert property="c" targetos="unix"><string value="a\b"/><string value="c"/></pathconvert><pathconvert property="d"><path/></pathconvert><pathconvert property="e" targetos="netware" dirsep="/"><string value="a/b"/><string value="c"/></pathconvert><pathconvert property="f"><file file="a/x"/><file file="b/x"/><flattenmapper/></pathconvert>`,
  ),
  "references as text": build(
    raw`<union id="u"><file file="a"/><string value="s"/></union><resources id="r"><file file="a"/><file file="a"/></resources><string id="s" value="x"/><file id="f" file="x"/><path id="e"/><path id="o"><fileset id="inner" dir="other"/></path><fileset id="again" refid="inner"/><property name="v" value="#{toString:u} #{toString:r} #{toString:s} #{toString:f} [#{toString:e}] #{toString:again}"/><path id="e" location="later"/><property name="w" refid="e"/><path id="m" refid="o"/><property name="x" refid="m"/>`,
    tree,
  ),
  "property sets and pattern sets": build(
    raw`<propertyset id="s"><propertyref prefix="x."/><propertyref name="y"/><propertyref name="none"/><propertyset><propertyref regex="^z\d"/></propertyset></propertyset><property name="x.b" value="1"/><property name="x.a" value="2"/><property name="y" value="1"/><property name="z1" value="3"/><resourcecount property="n" refid="s"/><patternset id="p" includes="a,b"/><property name="t" value="#{toString:s} #{toString:p}"/>`,
  ),
  "a fileset is scanned once": build(
    '<fileset id="f" dir="lib"><include name="*.jar" if="late"/></fileset><fileset id="g" dir="other"/><property name="a" refid="f"/><property name="b" refid="g"/><property name="late" value="1"/><defaultexcludes add="**/a.jar"/><property name="c" refid="f"/><pathconvert property="d" refid="g"/>',
    tree,
  ),
  "a path takes the values of its own time": build(
    raw`<path id="p" location="#{late}"/><property name="late" value="x"/><property name="v" refid="p"/>`,
  ),
  "resource conditions": build(
    conditions({
      bothmissing: '<filesmatch file1="x" file2="y"/>',
      onemissing: '<filesmatch file1="x" file2="lib/a.jar"/>',
      folders: '<filesmatch file1="lib" file2="lib"/>',
      text: '<filesmatch file1="unix" file2="dos" textfile="true"/>',
      binary: '<filesmatch file1="unix" file2="dos"/>',
      containsmissing: '<resourcecontains resource="none" substring="a"/>',
      containsnothing: '<resourcecontains resource="none" substring=""/>',
      containscase: '<resourcecontains resource="unix" substring="A" casesensitive="false"/>',
      propertyexists: '<resourceexists><propertyresource name="none"/></resourceexists>',
      folderexists: '<resourceexists><file file="lib"/></resourceexists>',
      length: '<length file="lib/B.JAR" when="ge" length="3"/>',
      lengthmissing: '<length file="none" length="0"/>',
      count: `<resourcecount when="ne" count="0">${JARS}</resourcecount>`,
      searchparents: '<available file="list" filepath="lib/n" searchparents="true"/>',
      noparents: '<available file="list" filepath="lib/n"/>',
      entry: '<available file="n" filepath="lib/n" type="dir"/>',
      entryfile: '<available file="a.jar"><filepath location="lib/a.jar"/></available>',
      resource: '<available resource="none.txt" classpath="lib"/>',
      both: '<available file="none" classname="x.Y"/>',
      emptyname: '<available file=""/>',
      fresh: '<uptodate srcfile="unix" targetfile="unix"/>',
      freshset: '<uptodate targetfile="unix"><srcfiles dir="lib"/></uptodate>',
      unmapped:
        '<uptodate><srcfiles dir="lib" includes="*.jar"/><globmapper from="*.jar" to="../other/*.jar"/></uptodate>',
      mapped:
        '<uptodate><srcfiles dir="lib" includes="a.jar"/><globmapper from="*.jar" to="../other/*.jar"/></uptodate>',
    }),
    { ...tree, unix: "a\nb\n", dos: "a\r\nb" },
  ),
  "small tasks": build(
    raw`<makeurl property="a" file="lib"/><makeurl property="b" separator=","><fileset dir="other"/><path location="lib/n"/></makeurl><makeurl property="c" file="é#?%[]{};&amp;+" validate="no"/><length property="d" string=" é😀 " trim="yes"/><length property="e" mode="each"><fileset dir="lib" includes="a* B*"/></length><length property="f"><fileset dir="lib"/><string value="é"/></length><checksum property="g" file="lib/a.jar"/><checksum property="h" algorithm="sha1"><fileset dir="other"/></checksum><path id="p" path="a:b"/><resourcecount property="i" refid="p"/><manifestclasspath property="j" jarfile="lib/n/x.jar"><classpath path="lib/a.jar:lib/n/deep:other/a b é.jar:lib/n"/></manifestclasspath><basename property="k" file="a.b" suffix="a.b"/><basename property="l" file="ab" suffix="b"/><basename property="m" file="a..b" suffix=".b"/><dirname property="n" file="/"/><dirname property="o" file="/a"/>`,
    tree,
  ),
  ...apart(
    "refused",
    {
      "fileset without a folder": '<pathconvert property="a"><fileset includes="*"/></pathconvert>',
      "fileset of a file": '<pathconvert property="a"><fileset dir="list"/></pathconvert>',
      "missing includes file": '<pathconvert property="a"><fileset dir="lib" includesfile="none"/></pathconvert>',
      "empty mapper": '<pathconvert property="a"><path path="a"/><mapper/></pathconvert>',
      "nothing to import": '<import optional="true"><resources/></import>',
      "fileset with a folder and a file":
        '<pathconvert property="a"><fileset dir="other" file="lib/a.jar"/></pathconvert>',
      "entry of a missing archive": conditions({
        a: '<resourceexists><zipentry zipfile="none.jar" name="x"/></resourceexists>',
      }),
      "two mappers": '<pathconvert property="a"><path/><flattenmapper/><flattenmapper/></pathconvert>',
      "nothing to convert": '<pathconvert property="a"/>',
      "fileset as a path": '<fileset id="f" dir="lib"/><path id="p" refid="f"/><property name="a" refid="p"/>',
      "two collections to sort": '<pathconvert property="a"><sort><path/><path/></sort></pathconvert>',
      "URL of a missing file": '<makeurl property="a" file="none"/>',
      "checksum of several": '<checksum property="a"><fileset dir="lib"/></checksum>',
      "classpath too far up":
        '<manifestclasspath property="a" jarfile="lib/n/deep/x.jar" maxParentLevels="1"><classpath path="lib/a.jar"/></manifestclasspath>',
      "jar in a missing folder":
        '<manifestclasspath property="a" jarfile="none/x.jar"><classpath path="lib/a.jar"/></manifestclasspath>',
      "missing source": '<uptodate property="a" srcfile="none" targetfile="list"/>',
      "wrong type": '<available property="a" file="lib" type="directory"/>',
    },
    tree,
  ),
};
