// Corners of <property>, of XML, and of imports and targets.
import { apart, build, project, props, raw, target, xmlProps } from "../support.ts";

const doctype = (subset, body, files = {}) => ({
  files: { "build.xml": `<!DOCTYPE project ${subset}>${project(body)}`, ...files },
});
const xmlFile = (text) => build('<property file="a.xml"/>', { "a.xml": text });
const sets = (name) => `<property name="${name}" value="#{order}${name}"/>`.replace("#{", "${");
const named = (name, body) => project(body, `name="${name}"`);

export default {
  "value and location together": build(
    '<property name="a" value="1" location="x"/><property name="b" location="x" value="1"/><property name="c" location="x" value="y" relative="true"/>',
  ),
  "odd locations": build(
    raw`<property name="d" location="/a/../../b"/><property name="e" location="C:\x"/><property name="f" location="\x"/><property name="g" location="a//b/."/><property name="h" location="~/x"/><property name="i" location=" x "/>`,
  ),
  "relative to a folder beside": build(
    '<property name="a" location="x/y" relative="true" basedir="x/y"/><property name="b" location="." relative="true" basedir="x/y"/><property name="c" location="xy/z" relative="true" basedir="x"/>',
  ),
  "empty name and blank text": build(
    '<property name="" value="e"/><property name="b"> </property><property name="c" location="q"> </property>',
  ),
  "id of a property that lost": build(
    '<property name="a" value="1"/><property id="r" name="a" value="2"/><property name="b" refid="r"/><property id="f" file="none"/><property name="c" refid="f"/>',
  ),
  "value beats refid": build('<path id="p" location="x"/><property name="a" refid="p" value="v"/>'),
  "environment with a prefix": build(
    raw`<property environment="env" file="none" prefix="env"/><property name="a" value="#{env.env.STAGE}|#{env.STAGE}"/>`,
    {},
    { env: { STAGE: "s" } },
  ),
  "environment after a default": build(
    raw`<property name="env.STAGE" value="first"/><property environment="env"/><property name="env.NONE" value="d"/><property name="a" value="#{env.STAGE}#{env.NONE}"/>`,
    {},
    { env: { STAGE: "s" } },
  ),
  "environment with an unclosed reference": build('<property environment="env"/>', {}, { env: { STAGE: "a${b" } }),
  "built-ins hold their names": build(
    raw`<property name="user.dir" value="x"/><property name="basedir" value="y"/><property name="ant.file" value="z"/><property name="os.name" value="w"/><property name="v" value="#{user.dir}#{basedir}#{ant.file}#{os.name}#{java.io.tmpdir}"/>`,
  ),
  "built-ins from the command line": build(
    raw`<property name="v" value="#{user.home}|#{os.name}|#{ant.project.name}"/><condition property="w" else="no"><os name="plan9"/></condition>`,
    {},
    { args: ["-Duser.home=/h", "-Dos.name=Plan9"] },
  ),
  "project attributes": {
    files: {
      "build.xml": project(
        raw`<property name="v" value="#{ant.project.name}|#{ant.project.default-target}|#{ant.project.invoked-targets}|#{ant.file.}"/><target name="t"/><target name="u"/>`,
        'default="t"',
      ),
    },
    ...target("u", "t"),
  },
  "command line does not see built-ins": build("", {}, { args: ["-Da=${user.dir}$$", "-Db=${a}${c}"] }),
  "command line cycle": build("", {}, { args: ["-Da=${b}", "-Db=${a}"] }),
  "file: a reference that becomes live": build(
    raw`<property name="o" value="#{late}"/><property file="a.properties"/>`,
    { "a.properties": "a=${o}\nb=${a}\nlate=L\nz=${a}\n" },
  ),
  "file: a lost entry is not expanded": props("a=${unclosed\nb=${a}\n", { args: ["-Da=1"] }),
  "file: toString": build('<path id="p" location="x"/><property file="a.properties"/>', {
    "a.properties": "a=${toString:p}\n",
  }),
  "file: empty prefix": build('<property file="a.properties" prefix=""/>', { "a.properties": "a=1\n" }),
  "syntax: lone backslashes": props("\\\n#c=1\n\\\n\n a=\\\n\\\n b\nu=\\u00\\\n  e9\n\\"),
  "resource with a leading slash": build('<property resource="/a.properties" classpath="d"/>', {
    "d/a.properties": "a=1\n",
  }),
  "resource in the XML format": build('<property resource="a.xml" classpath="d"/>', {
    "d/a.xml": xmlProps('<entry key="a">1</entry>'),
  }),
  "URL with a space": build(
    raw`<property url="file://#{basedir}/a%20b.properties"/><property url="file:a b.properties" prefix="r"/>`,
    { "a b.properties": "a=1\n" },
  ),
  "xml properties: duplicates and line ends": xmlFile(
    xmlProps(
      '<entry key="a">1</entry><entry key="a">x\r\ny</entry><entry key="">e</entry><entry key="k&#10;">&#13;</entry><comment/>',
    ),
  ),
  "xml properties: no DOCTYPE": xmlFile('<properties><entry key="a">1</entry></properties>'),
  "xml properties: other element": xmlFile(xmlProps("<item/>")),
  "xml properties: no key": xmlFile(xmlProps("<entry>1</entry>")),
  "xml properties: two comments": xmlFile(xmlProps("<comment/><comment/>")),
  "xml properties: nested entry": xmlFile(xmlProps('<entry key="a">x<b/>y</entry>')),
  "xml properties: empty file": xmlFile(""),
  "xml properties: upper-case ending is text": build('<property file="a.XML"/>', { "a.XML": "a=1\n" }),
  "xml: parameter entity": doctype(
    '[<!ENTITY % p SYSTEM "d/p.ent"> %p; <!-- ]> --><!ENTITY q "]>">]',
    '<property name="a" value="&v;&q;"/>&e;',
    {
      "d/p.ent": '<!ENTITY v "1"><!ENTITY e SYSTEM "e.ent">',
      "d/e.ent": '<property name="e" value="d"/>',
      "e.ent": '<property name="e" value="top"/>',
    },
  ),
  "xml: local DTD with defaults": doctype('SYSTEM "p.dtd"', '<property name="a"/><property name="b" value="&v;"/>', {
    "p.dtd": '<!ELEMENT property EMPTY><!ATTLIST property name CDATA #IMPLIED value CDATA "d"><!ENTITY v "1">',
  }),
  "xml: missing DTD": doctype('SYSTEM "p.dtd"', ""),
  "xml: entity with markup and references": doctype(
    `[<!ENTITY a "x&#10;y&#38;#60;"><!ENTITY a "second"><!ENTITY p '<property name="p" value="&a;"/>'>]`,
    '&p;<property name="t">&a;</property>',
  ),
  "xml: entity cycle": doctype('[<!ENTITY a "&b;"><!ENTITY b "&a;">]', '<property name="a" value="&a;"/>'),
  "xml: import from an entity": doctype('[<!ENTITY e SYSTEM "d/e.ent">]', "&e;", {
    "d/e.ent": '<import file="i.xml"/>',
    "d/i.xml": project('<property name="a" value="d"/>', ""),
    "i.xml": project('<property name="a" value="top"/>', ""),
  }),
  "xml: Ant's own namespace": {
    files: {
      "build.xml":
        '<a:project xmlns:a="antlib:org.apache.tools.ant" xmlns:x="other" x:y="1"><a:property name="a" value="1" x:z="2"/><condition xmlns="antlib:org.apache.tools.ant" property="b"><and/></condition></a:project>',
    },
  },
  "xml: Windows-31J": {
    files: {
      "build.xml": Buffer.from(
        `<?xml version="1.0" encoding="Windows-31J"?>${project('<property name="a" value="\x95\x5c"/>')}`,
        "latin1",
      ),
    },
  },
  "xml: bytes that are not UTF-8": {
    files: { "build.xml": Buffer.from(project('<property name="a" value="\xe9"/>'), "latin1") },
  },
  "xml: blank line before the declaration": { files: { "build.xml": `\n<?xml version="1.0"?>${project("")}` } },
  ...apart("refused", {
    "stray text": "text",
    "text in a target": '<target name="t">text</target>',
    "target attribute": '<target name="t" dependz="a"/>',
    "target twice": '<target name="t"/><target name="t"/>',
    "target without a name": "<target/>",
    "trailing comma": '<target name="a"/><target name="t" depends="a,"/>',
    "tasks in an extension point": '<extension-point name="e"><echo/></extension-point>',
    "missing extension point": '<target name="t" extensionOf="e"/>',
    "extension of a target": '<target name="e"/><target name="t" extensionOf="e"/>',
    "child of property": '<property name="a" value="1"><b/></property>',
    "empty value with text": '<property name="a" value="">x</property>',

    "undeclared entity": '<property name="a" value="&nbsp;"/>',
    "unbound prefix": '<property name="a" value="1" if:set="x"/>',
    "dashes in a comment": "<!-- a -- b -->",
    "attribute twice": '<property name="a" name="b" value="1"/>',
    "unclosed reference in a skipped step": raw`<echo message="#{a"/>`,
    "path that holds itself": '<path id="p"><path refid="p"/></path><property name="a" refid="p"/>',
  }),
  "import inside a target": build(
    '<target name="t"><import file="c.xml"/></target>',
    { "c.xml": project("") },
    target("t"),
  ),
  "a fault in another target's dependencies": build(
    '<target name="t"/><target name="u" depends="none"/>',
    {},
    target("t"),
  ),
  "import and include prefixes": build(
    '<import file="a.xml"/><import file="b.xml" as="x" prefixSeparator="::"/><include file="c.xml"/><target name="t" depends="a.ta, x::tb, c.tc, c.d.td, te, x::te, c.tf, tf"/>',
    {
      "a.xml": named("a", `<target name="ta">${sets("a")}</target>`),
      "b.xml": named("b", `<import file="e.xml" prefixSeparator="::"/><target name="tb">${sets("b")}</target>`),
      "c.xml": named(
        "c",
        `<include file="d.xml"/><import file="f.xml"/><target name="tc" depends="d.td">${sets("c")}</target>`,
      ),
      "d.xml": named("d", `<target name="td">${sets("d")}</target>`),
      "e.xml": named("e", `<target name="te">${sets("e")}</target>`),
      "f.xml": named("f", `<target name="tf">${sets("f")}</target>`),
    },
    target("t"),
  ),
  "the first import's target wins": build(
    '<import file="a.xml"/><import file="b.xml"/>',
    {
      "a.xml": named("a", '<import file="c.xml"/><target name="t"><property name="v" value="a"/></target>'),
      "b.xml": named("b", '<target name="t"><property name="v" value="b"/></target>'),
      "c.xml": named("c", '<target name="t"><property name="v" value="c"/></target>'),
    },
    target("t"),
  ),
  "import from a classpath": build(
    raw`<import><javaresource name="c.xml" classpath="d"/></import><property name="v" value="#{ant.file.c}|#{ant.file.type.c}"/><property name="t" refid="id"/>`,
    { "d/c.xml": named("c", '<target name="t" id="id"/>') },
  ),
  "relative to the root": build('<property name="a" location="/none/a" relative="true" basedir="/"/>'),
  "an overridden built-in stays out": build(
    raw`<available property="os.name" file="." value="x"/><property name="v" value="#{os.name}"/>`,
  ),
  "two imports of one name": build(
    raw`<import file="a.xml"/><import file="b.xml"/><property name="v" value="#{ant.file.n}|#{ant.file.demo}|#{ant.project.name}"/>`,
    { "a.xml": named("n", '<import file="c.xml"/>'), "b.xml": named("n", ""), "c.xml": named("demo", "") },
  ),
  "extension points in an include": build(
    '<include file="c.xml"/><target name="m"><property name="m" value="1"/></target><bindtargets targets="m" extensionPoint="c.e"/><target name="o" extensionOf="none" onMissingExtensionPoint="ignore"/>',
    {
      "c.xml": named(
        "c",
        '<extension-point name="e"/><target name="x" extensionOf="e"><property name="x" value="1"/></target>',
      ),
    },
    target("c.e"),
  ),
  "locals end with their target": build(
    raw`<local name="top"/><property name="top" value="1"/><target name="a"><local name="x"/><property name="x" value="1"/><property name="a" value="#{x}#{top}"/></target><target name="b" depends="a"><property name="b" value="#{x}"/></target>`,
    {},
    target("b"),
  ),
  "a local hides the command line": build(
    raw`<sequential><local name="u"/><property name="a" value="#{u}"/><property name="u" value="l"/><property name="b" value="#{u}"/><available file="." property="u" value="av"/><property name="c" value="#{u}"/><local><name>m</name></local><property name="m" value="1"/></sequential>`,
    {},
    { args: ["-Du=cli"] },
  ),
};
