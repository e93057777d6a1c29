// Filters, regular expressions, dates and <xmlproperty>.
import { apart, build, conditions, each, latin1, raw } from "../support.ts";

const TEXT = "b one\r\n\ta two  \n\n# c,d\n# c,d\rlast é @A@ @B@A@";
const filtered = (entries, text = TEXT) =>
  build(
    each(
      entries,
      (name, xml) => `<loadfile property="${name}" srcfile="F"><filterchain>${xml}</filterchain></loadfile>`,
    ),
    { F: text },
  );
const tokens = (xml, attributes = "") => `<tokenfilter ${attributes}>${xml}</tokenfilter>`;
const wrap = raw`<replaceregex pattern="(.*)" replace="[\1]" flags="s"/>`;
const reader = (name, parameters) =>
  `<filterreader classname="org.apache.tools.ant.filters.${name}">${parameters}</filterreader>`;
const dates = (entries, now = 1700000000, env = {}) =>
  build(
    `<tstamp>${each(entries, (name, xml) => `<format property="${name}" ${xml}/>`)}</tstamp>`,
    {},
    { args: [`-Dant.tstamp.now=${now}`], env },
  );
const xml = (attributes, text, before = "") =>
  build(`${before}<xmlproperty file="c.xml" ${attributes}/>`, { "c.xml": text });

export default {
  "line filters": filtered({
    head: '<headfilter lines="2" skip="3"/>',
    headall: '<headfilter lines="-1" skip="4"/>',
    headzero: '<headfilter lines="0"/>',
    tail: '<tailfilter lines="2" skip="1"/>',
    tailall: '<tailfilter lines="-1" skip="4"/>',
    prefix: '<prefixlines prefix="> "/>',
    suffix: '<suffixlines suffix=";"/>',
    tabs: '<tabstospaces tablength="2"/>',
    breaks: raw`<striplinebreaks linebreaks="\nb"/>`,
    comments: '<striplinecomments><comment value="#"/><comment value="a"/></striplinecomments>',
    contains: '<linecontains><contains value="o"/><contains value="b"/></linecontains>',
    any: '<linecontains matchAny="true" negate="true"><contains value="two"/><contains value="#"/></linecontains>',
    regexp: '<linecontainsregexp regexp="ONE$|two +$" casesensitive="false"/>',
    sort: "<sortfilter/>",
    reverse: '<sortfilter reverse="true"/>',
    unicode: "<escapeunicode/>",
    tokens: '<replacetokens><token key="A" value="@B@"/></replacetokens>',
    longtokens: '<replacetokens begintoken="# " endtoken=",d"><token key="c" value="C"/></replacetokens>',
    concat: '<headfilter lines="1"/><concatfilter prepend="F" append="F"/><headfilter lines="2" skip="5"/>',
    unix: "<fixcrlf/>",
    dos: '<fixcrlf eol="crlf" fixlast="false"/>',
    nothing: '<linecontains><contains value="none"/></linecontains>',
  }),
  "token filters": filtered({
    lines: tokens(wrap),
    output: tokens("<trim/><ignoreblank/>", raw`delimoutput="\t,"`),
    included: tokens(`<linetokenizer includedelims="true"/>${wrap}`),
    file: tokens(`<filetokenizer/>${wrap}`),
    words: tokens(`<stringtokenizer/>${wrap}`),
    leading: tokens(`<stringtokenizer delims="b,"/>${wrap}`),
    suppressed: tokens(`<stringtokenizer suppressdelims="true"/>${wrap}`),
    astokens: tokens(`<stringtokenizer delims="o " delimsaretokens="true"/>${wrap}`),
    withdelims: tokens(`<stringtokenizer includedelims="true"/>${wrap}`),
    containsstring: tokens('<containsstring contains="o"/>'),
    containsregex: raw`<containsregex pattern="(\w) (\w+)" replace="\2\1"/>`,
    trim: "<trim/>",
    trimall: '<trim byline="false"/>',
    uniq: "<uniqfilter/>",
    deleted: raw`<deletecharacters chars="\s,"/>`,
    replaced: raw`<replacestring from="o" to="$$&amp;\n"/>`,
    across: raw`<replaceregex pattern="\s+" replace=" " flags="g" byline="false"/>`,
    multiline: '<replaceregex pattern="^|$" replace="|" flags="gm" byline="false"/>',
    dollar: raw`<replaceregex pattern="(o)" replace="$1\\\\\n\11"/>`,
  }),
  "Java comments": filtered(
    { a: "<stripjavacomments/>" },
    'a // b\r\n/* c\n*/ "d // \\" /* e */" / f /** g **/ h /* i',
  ),
  "filters by class name": filtered({
    head: reader("HeadFilter", '<param name="lines" value="1"/>'),
    contains: reader("LineContains", '<param type="contains" value="two"/>'),
    tokens: reader(
      "ReplaceTokens",
      '<param type="tokenchar" name="endtoken" value="@"/><param type="token" name="A" value="$$"/>',
    ),
    breaks: reader("StripLineBreaks", ""),
  }),
  "loading resources": build(
    raw`<property name="a" value="1"/><filterchain id="c"><trim/></filterchain><loadresource property="s"><string value=" $$#{a} $$$$"/><filterchain refid="c"/></loadresource><loadresource property="t"><string>$#{a} #{a}</string></loadresource><loadresource property="u" quiet="true"><propertyresource name="none"/></loadresource><loadresource property="v"><concat fixlastline="true"><header>h</header><file file="F"/><string value="x"/><footer>f</footer></concat></loadresource><loadresource property="w"><concat fixlastline="true">t</concat></loadresource><loadresource property="x"><javaresource name="F" classpath="."/></loadresource><loadfile property="y" srcfile="B"/><loadfile property="z" srcfile="L"/><loadfile property="d" srcfile="." failonerror="no"/><loadresource property="e"><string value=""/></loadresource>`,
    { F: "f", B: "\ufeffb", L: latin1("é") },
  ),
  "a string read in another encoding": build(
    '<loadresource property="a" encoding="ISO-8859-1"><string value="é"/></loadresource>',
  ),
  "loadproperties options": build(
    raw`<property name="o" value="out"/><loadproperties resource="a.properties" classpath="d" prefix="r." prefixValues="false"/><loadproperties resource="none"/><loadproperties><string value="s=$#{o}"/></loadproperties><loadproperties srcfile="d/a.properties" prefix="e"><filterchain><expandproperties/></filterchain></loadproperties>`,
    { "d/a.properties": "a=1\nb=${a}${o}\\" },
  ),
  "regular expressions": build(
    conditions(
      Object.fromEntries(
        [
          ["a&#10;", "a$"],
          ["a&#13;", "a$"],
          ["a&#13;b", "a.b"],
          ["é", "(?i)É"],
          ["é", raw`\w`],
          ["é", raw`\bé\b`],
          ["&#160;", raw`\s`],
          ["aB", "a(?i)b"],
          ["Ab", "(?i:a)b"],
          ["aB", "(?i:a)b"],
          ["aa", "a*+a"],
          ["aa", "(?>a|aa)a"],
          ["d", "[a-z&amp;&amp;[^a-c]]"],
          ["b", "[^a[b]]"],
          ["]", "[]]"],
          ["-", raw`[\w-]`],
          ["a", "(?x) a # c"],
          ["aa", raw`(a)\1`],
          ["aa", raw`(?&lt;n>a)\k&lt;n>`],
          ["ab", "(?&lt;=a)b"],
          ["😀", "^.$"],
          ["A", raw`\0101|\x41|\u0041`],
          ["é", raw`\p{L}`],
          ["_", raw`\p{Punct}`],
          ["a}", "a}"],
          ["B", "(?i)[^a-c]"],
          ["", "(?m)^"],
          ["1.2.3", raw`^\d+(\.\d+)*$`],
        ].map(([text, pattern], index) => [`r${index}`, `<matches string="${text}" pattern="${pattern}"/>`]),
      ),
    ),
  ),
  "other conditions": build(
    `<path id="p"/><macrodef name="m"><sequential/></macrodef>${conditions({
      failure: '<isfailure code="-1"/>',
      success: '<isfailure code="0"/>',
      typed: '<isreference refid="p" type="path"/>',
      mistyped: '<isreference refid="p" type="fileset"/>',
      macro: '<typefound name="m"/>',
      core: '<typefound name="copy"/>',
      absent: '<typefound name="nosuchtask"/>',
      family: '<os family="UNIX" name="LINUX"/>',
      bareos: "<os/>",
      sharp: '<equals arg1="ß" arg2="SS" casesensitive="false"/>',
      empty: '<contains string="" substring=""/>',
      upper: '<ISSET Property="basedir"/>',
      shortcut: '<or><and/><equals arg1="a"/></or>',
      tostring: '<isset property="toString:p"/>',
    })}`,
  ),
  "date fields": dates({
    numbers: 'pattern="y yy yyy yyyyy M MM d dd D DDDD F u H HH k K h m s S SSSS"',
    names: 'pattern="MMM MMMM LLL E EEEE a G"',
    weeks: 'pattern="Y YY w ww W"',
    zones: 'pattern="z Z X XX XXX"',
    quoted: `pattern="'at' h 'o''clock' '' é"`,
    india: 'pattern="HH:mm X XXX" timezone="Asia/Kolkata"',
    newyork: 'pattern="HH z Z" timezone="America/New_York"',
    berlin: 'pattern="HH z" timezone="Europe/Berlin" offset="6" unit="month"',
    london: 'pattern="HH z" timezone="Europe/London"',
    fixed: 'pattern="HH:mm z" timezone="GMT-8"',
    old: 'pattern="HH z" timezone="PST"',
    cet: 'pattern="HH z" timezone="CET"',
    gmt: 'pattern="HH z" timezone="GMT"',
    german: 'pattern="EEEE, d. MMMM yyyy" locale="de,DE"',
    british: 'pattern="d-MMMM-yyyy MMM" locale="en,UK"',
    days: 'pattern="yyyyMMdd" offset="20"',
    hours: 'pattern="dd HH" offset="-30" unit="hour"',
    years: 'pattern="yyyyMMdd" offset="1" unit="year"',
    DSTAMP: 'pattern="yy"',
  }),
  "dates at the end of a year": dates(
    {
      weeks: 'pattern="YYYY w W k h"',
      clamped: 'pattern="yyyyMMdd" offset="2" unit="month"',
      early: 'pattern="w" offset="1" unit="week"',
    },
    1703980800,
  ),
  "dates in the machine's zone": dates(
    { local: 'pattern="yyyy-MM-dd HH:mm z"', summer: 'pattern="HH z" offset="200"' },
    1699150000,
    { TZ: "America/Los_Angeles" },
  ),
  "SOURCE_DATE_EPOCH beats ant.tstamp.now": dates({}, 1700000000, { SOURCE_DATE_EPOCH: "86400" }),
  "ant.tstamp.now.iso": build(
    '<tstamp prefix="p."/>',
    {},
    { args: ["-Dant.tstamp.now.iso=1972-04-17T08:07:00Z", "-Dant.tstamp.now=1700000000"] },
  ),
  "xmlproperty: mixed content": xml(
    "",
    '<r b="2" a=" 1 " xmlns:n="u"><m>x<!-- c -->y<i/>z</m><c><![CDATA[ d ]]></c><w> </w><n:q n:k="v">&lt;&#65;</n:q><p> <![CDATA[e]]></p><e/><e>1</e><e/><t>${r.c}</t></r>',
  ),
  "xmlproperty: an earlier write wins": xml(
    'keeproot="no" prefix="p."',
    "<r>top<a>1</a><a>2</a><b>3</b></r>",
    '<property name="p..a" value="first"/>',
  ),
  "xmlproperty: semantic": xml(
    'semanticAttributes="true" rootDirectory="d"',
    '<r><a id="i" value="1" other="o"/><b refid="i"/><c refid="none"/><l location="${r.a}"/><cp pathid="cp"><e location="x"/><e path="y:z"/></cp><s refid="cp"/><t id="t">text</t><u refid="t"/></r>',
  ),
  "xmlproperty: semantic names": xml(
    'semanticAttributes="true" includeSemanticAttribute="true"',
    '<r><a id="i" value="1"/><b refid="i"/><l location="x"/></r>',
  ),
  "xmlproperty: malformed": xml("", "<r>"),
  ...apart("refused", {
    "unclosed group": conditions({ a: '<matches string="a" pattern="(a"/>' }),
    "dangling star": conditions({ a: '<matches string="a" pattern="*a"/>' }),
    brace: conditions({ a: raw`<matches string="a" pattern="#{a}"/>` }),
    "missing group": raw`<loadresource property="a"><string value="a"/><filterchain><replaceregex pattern="a" replace="\1"/></filterchain></loadresource>`,
    "date letter": '<tstamp><format property="a" pattern="yyyy-MM-ddTHH"/></tstamp>',
    "OS family": conditions({ a: '<os family="linux"/>' }),
    "equals with one side": conditions({ a: '<equals arg1="a"/>' }),
    "empty not": conditions({ a: "<not/>" }),
    "no condition": '<condition property="a"/>',
    "no property": "<condition><and/></condition>",
    "not a number": conditions({ a: '<isfailure code="x"/>' }),
    "unset property resource": '<loadresource property="a"><propertyresource name="none"/></loadresource>',
  }),
};
