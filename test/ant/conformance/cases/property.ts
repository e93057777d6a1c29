// The <property> task, the two property file formats, expansion, and how build files are read.
// In raw`...`, #{ stands for a dollar sign and a brace.
import { build, latin1, project, props, raw, utf16le, xmlProps } from "../support.ts";

export default {
  "first write wins": build(
    raw`<property name="a" value="1"/><property name="a" value="2"/><property name="A" value="3"/>`,
  ),
  "empty value freezes": build(raw`<property name="a" value=""/><property name="a" value="2"/>`),
  "reference is resolved when set": build(
    raw`<property name="a" value="#{b}"/><property name="b" value="1"/><property name="c" value="#{a}-#{b}"/>`,
  ),
  "name is expanded": build(raw`<property name="s" value="prod"/><property name="#{s}.url" value="x"/>`),
  "dollar signs": build(
    raw`<property name="b" value="1"/><property name="v" value="$$ $$$ $x $#{b} $$#{b} end$"/><property name="e" value="#{}"/>`,
  ),
  "nested reference is not expanded": build(
    raw`<property name="s" value="p"/><property name="p.u" value="x"/><property name="v" value="#{#{s}.u}"/>`,
  ),
  "unclosed reference": build(raw`<property name="v" value="a#{b"/>`),
  "names of Object.prototype": props("__proto__=1\nconstructor=2\nv=${toString}${valueOf}\n"),
  "nested text": build(raw`<property name="b" value="1"/><property name="t">  x #{b}
 y </property><property name="c"><![CDATA[<a> & #{b}]]></property>`),
  "nested text and escaped dollars": build(raw`<property name="b" value="1"/><property name="t">$#{b} $$$$</property>`),
  "nested text with value": build(raw`<property name="t" value="1">x</property>`),
  "blank text with value": build(raw`<property name="t" value="1">  </property>`),
  "name alone": build(raw`<property name="t"/>`),
  "nothing to set": build(raw`<property value="1"/>`),
  "prefix with name": build(raw`<property name="a" value="1" prefix="p"/>`),
  "unknown attribute": build(raw`<property name="a" valeu="1"/>`),
  "attribute names ignore case": build(raw`<property NAME="a" Value="1" description="d"/>`),
  "name and file together": build(raw`<property file="a.properties" name="a" value="attr"/>`, {
    "a.properties": "a=file\nb=${a}\n",
  }),
  location: build(
    raw`<property name="a" location="x/../y/./z/"/><property name="b" location="/opt//t/../u"/><property name="c" location="x\y"/><property name="d" location=""/><property name="e" location="#{none}/x"/>`,
  ),
  "location relative": build(
    raw`<property name="a" location="my/file.txt" relative="true" basedir="cvs"/><property name="b" location="my/file.txt" relative="yes"/><property name="c" location="." relative="on"/><property name="d" location="my/f" relative="true" basedir="my/deep/er"/><property name="e" location="my/f" relative="1"/>`,
  ),
  "relative after location": build(
    raw`<property name="a" relative="true" basedir="sub" location="sub/f"/><property name="b" location="sub/f" basedir="sub" relative="true"/>`,
  ),
  "project basedir": {
    files: {
      "ant/build.xml": project(
        raw`<property file="a.properties"/><property name="l" location="x"/><property name="b" value="#{basedir}|#{ant.file}|#{ant.project.name}|#{ant.file.demo}"/>`,
        'name="demo" basedir=".."',
      ),
      "a.properties": "a=root\n",
      "ant/a.properties": "a=ant\n",
    },
    args: ["-f", "ant/build.xml"],
  },
  "basedir from the command line": build(
    raw`<property name="l" location="x"/><property file="a.properties"/>`,
    { "sub/a.properties": "a=sub\n" },
    { args: ["-Dbasedir=sub"] },
  ),
  "basedir is missing": { files: { "build.xml": project("", 'basedir="nope"') } },
  "built-ins": build(
    raw`<property name="v" value="#{file.separator}#{path.separator}#{line.separator}#{os.name}|#{user.dir}|#{ant.file.type}"/>`,
  ),
  "refid to a path": build(
    raw`<path id="p" location="a"><pathelement path="b:c;d"/><pathelement location="a"/><path><pathelement location="e"/></path></path><property name="v" refid="p"/><property name="w" value="#{toString:p}|#{ant.refid:p}|#{toString:none}"/>`,
  ),
  "refid to a property": build(raw`<property id="r" name="a" value="1"/><property name="b" refid="r"/>`),
  "refid to a fileset": build(
    raw`<path id="p"><fileset dir="lib" includes="**/*.jar" excludes="skip*"/><filelist dir="x" files="q, r"/></path><property name="v" refid="p"/>`,
    {
      "lib/b.jar": "",
      "lib/a.jar": "",
      "lib/Z.jar": "",
      "lib/skip.jar": "",
      "lib/n/c.jar": "",
      "lib/.git/d.jar": "",
      "lib/t.txt": "",
    },
  ),
  "refid is missing": build(raw`<property name="v" refid="p"/>`),
  "missing file is fine": build(
    raw`<property file="none.properties"/><property file="#{unset}/x.properties"/><property name="a" value="1"/>`,
  ),
  "file is a folder": build(raw`<property file="d"/>`, { "d/x": "" }),
  "stage chain": build(
    raw`<property environment="env"/><property file="local.properties"/><property file="#{env.STAGE}.properties"/><property file="build.properties"/>`,
    {
      "local.properties": "port=9\n",
      "test.properties": "host=t\nport=2\n",
      "build.properties": "host=b\nport=1\nurl=http://${host}:${port}/\n",
    },
    { env: { STAGE: "test" } },
  ),
  "environment prefix": build(
    raw`<property environment="env."/><property name="v" value="#{env.STAGE}|#{env.stage}"/>`,
    {},
    { env: { STAGE: "a b=c" } },
  ),
  "environment values are expanded": build(
    raw`<property name="b" value="1"/><property environment="env"/><property name="v" value="#{env.STAGE}"/>`,
    {},
    { env: { STAGE: "${b} pa$$word" } },
  ),
  "file: forward and outer references": build(raw`<property name="o" value="out"/><property file="a.properties"/>`, {
    "a.properties": "a=${b}/${o}/${none}\nb=${c}\nc=1\no=in\n",
  }),
  "file: last duplicate wins": props("a=1\nb=${a}\na=2\n"),
  "file: cycle": props("a=${b}\nb=${a}\n"),
  "file: self reference": props("a=x${a}\n"),
  "file: cycle broken from outside": props("a=${b}\nb=${a}\n", { args: ["-Da=1"] }),
  "file: escaped dollars read again in hash order": props(
    "z=1\nm=$${z}\na=${m}\nq=${m}\nlong.name=${m}\npw=a$$$$b\nb=${pw}\nurl=${pw}\n",
  ),
  prefix: build(
    raw`<property name="o" value="out"/><property file="a.properties" prefix="p"/><property file="a.properties" prefix="q."/>`,
    { "a.properties": "a=1\nb=${a}\nc=${p.a}\nd=${o}\n" },
  ),
  prefixValues: build(
    raw`<property name="o" value="out"/><property name="p.k" value="pk"/><property file="a.properties" prefix="p" prefixValues="true"/>`,
    { "a.properties": "a=1\nb=${a}\nc=${p.a}\nd=${o}\ne=${k}\nk=no\n" },
  ),
  "prefix with a name set outside": build(
    raw`<property name="a" value="out"/><property file="a.properties" prefix="p"/>`,
    { "a.properties": "a=in\nb=${a}\n" },
  ),
  "prefix with a self reference": build(
    raw`<property name="a" value="out"/><property file="a.properties" prefix="p"/>`,
    { "a.properties": "a=${a}\n" },
  ),
  "syntax: separators": props("a=1\nb:2\nc 3\nd\t=\t4\ne = = 5\nf:=6\ng\nh=\n  i  :  7  \nj\f8\n=9\n"),
  "syntax: comments": props("#a=1\n!b=2\n  # c=3\nd=4 # kept\n# e\\\nf=6\n;g=7\n[section]\n"),
  "syntax: continuation": props("a=1,\\\n    2,\\\n\t#3\nb=x\\\\\nc=y\\\n\nd=z\\ \nk\\\n ey=v\ne=end\\"),
  "syntax: line ends": props("a=1\r\nb=2\rc=3\\\r\n  4\r\nd=5"),
  "syntax: escapes": props(raw`a=\t\n\r\f\b\z\"\\
k\ e\:y\==v
u=\u00e9\u4E2D\ud83d\ude00
w=C:\new\table
s=\  x
q="quoted"
`),
  "syntax: bad unicode escape": props(raw`dir=C:\users\me`),
  "syntax: ISO-8859-1": props(latin1("a=café Größe\n")),
  "xml properties": build(raw`<property file="a.xml" prefix="x"/>`, {
    "a.xml": xmlProps(
      '<comment>c</comment><entry key="a">é &amp; ${b}</entry><entry key="b"> 1 </entry><entry key="c"/><entry key="d"><![CDATA[<x>]]></entry>',
    ),
  }),
  "resource in a folder": build(
    raw`<property resource="conf/a.properties" classpath="one:two"/><property resource="none.properties" classpath="one"/>`,
    { "one/x": "", "two/conf/a.properties": "a=two\n" },
  ),
  "resource by classpathref and nested classpath": build(
    raw`<path id="cp" path="one:two"/><property resource="a.properties" classpathref="cp"/><property resource="a.properties" prefix="n"><classpath><pathelement location="two"/></classpath></property>`,
    { "one/a.properties": "a=one\n", "two/a.properties": "a=two\nb=two\n" },
  ),
  "resource in a jar": build(raw`<property resource="c/a.properties" classpath="l.jar"/>`, {
    "l.jar": Buffer.from(
      "UEsDBBQAAAAIAAAAIQBxRYnLCAAAAAYAAAAOAAAAYy9hLnByb3BlcnRpZXNLtM1KLOICAFBLAQIUAxQAAAAIAAAAIQBxRYnLCAAAAAYAAAAOAAAAAAAAAAAAAACAAQAAAABjL2EucHJvcGVydGllc1BLBQYAAAAAAQABADwAAAA0AAAAAAA=",
      "base64",
    ),
  }),
  "file URL": build(raw`<property url="file:#{basedir}/a.properties" prefix="u"/>`, { "a.properties": "a=1\n" }),
  "file URL is missing": build(raw`<property url="file:#{basedir}/none.properties"/>`),
  "command line wins": build(
    raw`<property name="a" value="build"/><property name="v" value="#{a}|#{b}|#{c}"/>`,
    {},
    { args: ["-Da=cli", "-Db=x=y", "-Dc=${a}", "-Dd=1", "-Dd=2"] },
  ),
  propertyfile: build(
    raw`<property name="a" value="build"/>`,
    { "one.properties": "a=one\nb=one\nc=${d}\n", "two.properties": "a=two\nd=two\n" },
    { args: ["-propertyfile", "one.properties", "-propertyfile", "two.properties", "-Db=cli"] },
  ),
  "targets do not run": {
    files: {
      "build.xml": project(
        raw`<target name="t"><property name="a" value="target"/></target><property name="a" value="top"/>`,
        'default="t"',
      ),
    },
  },
  import: build(
    raw`<property name="a" value="main"/><import file="sub/c.xml"/><import file="sub/c.xml"/><import file="none.xml" optional="true"/><property name="b" value="main"/>`,
    {
      "sub/c.xml": project(
        raw`<property name="a" value="c"/><property name="b" value="c"/><property name="l" location="x"/><property name="f" value="#{ant.file.common}"/><property file="a.properties"/><import file="d.xml"/><import file="../build.xml"/>`,
        'name="common" basedir="elsewhere"',
      ),
      "sub/d.xml": project(raw`<property name="d" value="1"/>`, ""),
      "a.properties": "w=root\n",
      "sub/a.properties": "w=sub\n",
    },
  ),
  "import is missing": build(raw`<import file="none.xml"/>`),
  include: build(raw`<include file="c.xml" as="c"/>`, {
    "c.xml": project(raw`<property name="a" value="1"/>`, 'name="c"'),
  }),
  "xml: entities": {
    files: {
      "build.xml": `<?xml version="1.0"?>\n<!DOCTYPE project [\n<!ENTITY v "1.2">\n<!ENTITY common SYSTEM "sub/common.ent">\n<!ENTITY more SYSTEM "file:./more.ent">\n]>\n${project('&common;&more;<property name="v" value="&v; &lt;&#233;&#x4e2d;"/>')}`,
      "sub/common.ent": '<property name="c" value="&v;"/>\n<property name="d" value="2"/>',
      "more.ent": '<?xml version="1.0" encoding="UTF-8"?><property name="m" value="3"/>',
    },
  },
  "xml: attribute whitespace": build(
    '<property name="a" value="1\n\t2&#10;3"/><property name="t">1\r\n2</property><!-- <property name="no" value="1"/> -->',
  ),
  "xml: ISO-8859-1": {
    files: {
      "build.xml": latin1(
        `<?xml version="1.0" encoding="ISO-8859-1"?>\n${project('<property name="a" value="Größe"/>')}`,
      ),
    },
  },
  "xml: UTF-16": { files: { "build.xml": utf16le(project('<property name="a" value="中é"/>')) } },
  "xml: byte-order mark": { files: { "build.xml": `\ufeff${project('<property name="a" value="é"/>')}` } },
  "xml: malformed": { files: { "build.xml": '<project><property name="a" value="1"></project>' } },
};
