// Repositories with portable outputs, and the people who clone them. To cover a new feature, add a row to OUTPUTS or STEPS.

import { GENERATORS } from "../../scripts/oracle/random-builds.ts";
import type { Random } from "../../scripts/random.ts";
import { project } from "./harness.ts";

interface OutputRow {
  /** Its entry in `outputs`, less `portable`. */
  settings: object;
  /** What it writes in each module. */
  files: string[];
  /** Tracked files that it needs in each module. */
  sources?: Record<string, string>;
}

export const OUTPUTS: OutputRow[] = [
  { settings: { path: "pub.json" }, files: ["pub.json"] },
  { settings: { path: "pinned.env", profile: "prod" }, files: ["pinned.env"] },
  { settings: { path: "{profile}.out.yaml" }, files: ["dev.out.yaml", "prod.out.yaml"] },
  { settings: { path: "all.ts", all: true }, files: ["all.ts"] },
  {
    settings: { path: "site.conf", template: "site.in" },
    files: ["site.conf"],
    sources: { "site.in": "host ${host};" },
  },
  { settings: { path: "built.conf", from: "${basedir}/tmp/built" }, files: ["built.conf"] },
];

/**
 * Steps, and the value that they give `#` in every clone, or null if it must be left out. `#` stands for a name of the
 * row's own, and `HERE` for some spelling of the build's folder.
 */
type StepRow = [steps: string, value: string | null];

const ifElse = (test: string): string => `<condition property="#" value="yes" else="no">${test}</condition>`;
const convert = (option: string): string =>
  `<pathconvert property="#" dirsep="/"><fileset dir="HERE/conf" includes="app.*"/>${option}</pathconvert>`;
const ECHO = '<echo file="tmp/#">#=HERE/x&#10;#.plain=1</echo>';
const FILL = `<echo file="tmp/#">#=@D@&#10;plain=1</echo>
  <copy file="tmp/#" tofile="tmp/#.2"><filterset><filter token="D" value="HERE"/></filterset></copy>`;
const TOKENS = '<tokens id="#"><string value="HERE"/><stringtokenizer delims="/"/></tokens>';
const MACRO = '<macrodef name="m#"><attribute name="a"/><sequential>BODY</sequential></macrodef><m# a="HERE"/>';

export const STEPS: StepRow[] = [
  ['<property name="#.line" value="#=HERE/x"/><echo file="tmp/#" message="${#.line}"/><property file="tmp/#"/>', null],
  [
    '<echo file="tmp/#">#.home=HERE&#10;#/key=real</echo><property file="tmp/#"/><property name="#" value="${#/key}"/>',
    "real",
  ],
  [
    `<echo file="tmp/#">#=1&#10;#.home=HERE</echo>
    <loadproperties srcfile="tmp/#"><filterchain><tailfilter/></filterchain></loadproperties><property name="#" value="fallback"/>`,
    null,
  ],
  ['<property file="HERE/conf/app.properties" prefix="#"/><property name="#" value="${#.port}"/>', "80"],
  ['<loadfile property="#" srcfile="HERE/conf/app.properties"/>', "port=80"],
  ['<length property="#" file="HERE/conf/app.properties"/>', "7"],
  ['<available property="#" file="HERE/conf/app.properties"/>', "true"],
  ['<basename property="#" file="HERE/conf/app.properties"/>', "app.properties"],
  ['<property name="#" location="HERE/conf" relative="true"/>', "conf"],
  ['<property name="#" location="/opt/tool"/>', "/opt/tool"],
  ['<fileset id="#" dir="HERE/conf"/><property name="#" refid="#"/>', "app.properties"],
  [convert("<flattenmapper/>"), "app.properties"],
  [convert('<map from="HERE/" to=""/>'), "conf/app.properties"],
  [convert('<globmapper from="HERE/*.properties" to="*"/>'), "conf/app"],
  [convert('<mapper><globmapper from="HERE/*" to="*"/></mapper>'), "conf/app.properties"],
  [
    '<for param="f"><path location="HERE/conf"/><sequential><basename property="#" file="@{f}"/></sequential></for>',
    "conf",
  ],
  [
    '<path id="#" path="HERE/conf"/><loadresource property="#"><javaresource name="app.properties" classpathref="#"/></loadresource>',
    "port=80",
  ],
  ['<loadresource property="#"><url url="file:HERE/conf/app.properties"/></loadresource>', "port=80"],
  ['<resourcecount property="#"><path path="HERE/a:HERE/b"/></resourcecount>', "2"],
  ['<manifestclasspath property="#" jarfile="HERE/a.jar"><classpath path="HERE/conf"/></manifestclasspath>', "conf/"],
  [`${FILL}<property file="tmp/#.2" prefix="#"/><property name="#" value="\${#.plain}"/>`, "1"],
  [ifElse('<available file="around/build.xml"/>'), "no"],
  [ifElse('<equals arg1="HERE" arg2=""/>'), "no"],
  [ifElse('<equals arg1="HERE" arg2="${basedir}"/>'), "yes"],
  [ifElse('<or><contains string="HERE" substring="one"/><istrue value="on"/></or>'), "yes"],
  [ifElse('<available file="personal"/>'), "no"],
  [ifElse('<available file="linked.properties"/>'), "no"],
  [ifElse('<available file="shortcut/app.properties"/>'), "no"],
  [`${ECHO}<property file="tmp/#" prefix="#"/><property name="#" value="\${#.#.plain}"/>`, "1"],
  ['<property name="#.password" value="hunter2"/><property name="#" value="u:${#.password}"/>', "u:hunter2"],
  [MACRO.replace("BODY", '<loadfile property="#" srcfile="@{a}/conf/app.properties"/>'), "port=80"],
  [MACRO.replace("BODY", '<length property="#" string="@{a}"/>'), null],
  ['<property name="#" value="-IHERE/x"/>', null],
  ['<property name="#" location="out"/>', null],
  ['<property name="#" location="/opt" relative="true"/>', null],
  ['<property id="#" name="#.a" location="out"/><length property="#" string="${toString:#}"/>', null],
  ['<path id="#" location="out"/><length property="#" string="${toString:#}"/>', null],
  ['<dirname property="#" file="conf/x"/>', null],
  ['<basename property="#" file="old-HERE"/>', null],
  ['<makeurl property="#" file="conf"/>', null],
  ['<urlencode property="#" location="conf"/>', null],
  ['<available property="#" file="../one/build.xml"/>', null],
  ['<propertyregex property="#" input="HERE" regexp="(second)" select="\\1"/><property name="#" value="no"/>', null],
  [
    '<length property="#.n" string="HERE"/><available property="#" file="${#.n}"/><property name="#" value="no"/>',
    null,
  ],
  ['<property name="#HERE" value="1"/>', null],
  [ifElse('<matches string="HERE" pattern="second"/>'), null],
  ['<if><contains string="HERE" substring="second"/><then><property name="#" value="1"/></then></if>', null],
  ['<switch value="HERE"><case value="/x"/><default><property name="#" value="1"/></default></switch>', null],
  ['<for list="HERE" delimiter="/" param="p"><sequential><var name="#" value="@{p}"/></sequential></for>', null],
  [convert(""), null],
  [convert('<regexpmapper from="([^/]*)/conf/app" to="\\1"/>'), null],
  [`${ECHO}<property file="tmp/#"/>`, null],
  [`${ECHO}<checksum property="#" file="tmp/#"/>`, null],
  [`${ECHO}<length property="#" file="tmp/#"/>`, null],
  [`${ECHO}<copy file="tmp/#" tofile="tmp/#.2"/><loadfile property="#" srcfile="tmp/#.2"/>`, null],
  [`${ECHO}<replaceregexp file="tmp/#" match="/" replace="_" flags="g"/><property file="tmp/#"/>`, null],
  [ECHO + ifElse('<resourcecontains resource="tmp/#" substring="second"/>'), null],
  ['<echo file="tmp/#">&lt;#>HERE&lt;/#></echo><xmlproperty file="tmp/#"/>', null],
  ['<propertyfile file="tmp/#"><entry key="#" value="HERE"/></propertyfile><property file="tmp/#"/>', null],
  [`${FILL}<property file="tmp/#.2"/>`, null],
  [`${ECHO}<loadproperties srcfile="tmp/#"/>`, null],
  [`${ECHO}<concat destfile="tmp/#.2"><file file="tmp/#"/></concat><property file="tmp/#.2"/>`, null],
  [`${ECHO}<replace file="tmp/#" token="/" value="_"/><property file="tmp/#"/>`, null],
  [`${ECHO}<replace file="tmp/#"><replacefilter token="/" value="_"/></replace><property file="tmp/#"/>`, null],
  ['<echo file="tmp/#">HERE=1</echo><property file="tmp/#"/>', null],
  ['<echo file="tmp/#">#=D</echo><replaceregexp file="tmp/#" match="D" replace="HERE"/><property file="tmp/#"/>', null],
  ['<loadresource property="#"><string value="HERE"/></loadresource>', null],
  ['<loadresource property="#"><propertyresource name="basedir"/></loadresource>', null],
  ['<loadresource property="#"><concat>HERE</concat></loadresource>', null],
  ['<loadproperties><string value="#=HERE"/></loadproperties>', null],
  [
    '<property name="#.a" value="HERE"/><propertyset id="#"><propertyref name="#.a"/></propertyset><property name="#" refid="#"/>',
    null,
  ],
  ['<pathconvert property="#"><string value="HERE"/></pathconvert>', null],
  ['<pathconvert property="#"><url file="conf"/></pathconvert>', null],
  ['<pathconvert property="#"><filelist dir="conf" files="a"/></pathconvert>', null],
  ['<pathconvert property="#"><url url="file:HERE"/></pathconvert>', null],
  [
    '<pathconvert property="#"><tokens><string value="HERE"/><stringtokenizer delims="/"/></tokens></pathconvert>',
    null,
  ],
  ['<pathconvert property="#"><javaresource name="app.properties" classpath="conf"/></pathconvert>', null],
  ['<whichresource property="#" resource="app.properties" classpath="conf"/>', null],
  ['<sortlist property="#" value="HERE" delimiter="/"/>', null],
  ['<propertycopy name="#" from="basedir"/>', null],
  [`${TOKENS}<pathconvert property="#.first" refid="#"/><pathconvert property="#" refid="#"/>`, null],
  [`${TOKENS}<resourcecount property="#.first" refid="#"/><resourcecount property="#" refid="#"/>`, null],
  ['<pathconvert property="#.name"><mappedresources><path location="."/></mappedresources></pathconvert>', null],
  [`${TOKENS}<concat destfile="tmp/#"><resources refid="#"/></concat><pathconvert property="#" refid="#"/>`, null],
  ['<tempfile property="#"/>', null],
  ['<trycatch property="#"><try><fail message="HERE"/></try><catch/></trycatch>', null],
  ['<property name="#" value="${user.name}"/>', null],
  ['<property name="#" value="${env.DB_PASSWORD}"/>', null],
  ['<tstamp><format property="#" pattern="yyyy"/></tstamp>', null],
];

const SPELLINGS = ["${basedir}", "${by.location}", "${by.dirname}", "${by.file}"];
const LAYOUTS = ["single", "modules", "inherit"] as const;

const OPENING = `<taskdef resource="net/sf/antcontrib/antlib.xml"/><property environment="env"/><mkdir dir="tmp"/>
  <property name="by.location" location="."/><dirname property="by.dirname" file="\${ant.file}"/>
  <property file="local.properties"/><property file="linked.properties"/><property file="\${stage}.properties"/>`;

/** Each module has the same steps. `extra` is a further build, which they import last. */
export function repositoryOf(rows: StepRow[], layout: (typeof LAYOUTS)[number], here: string, extra = {}) {
  const named = rows.map(([steps, value], index) => {
    const name = `v${index}`;
    return { name, value, steps: steps.replace(/(?<!&)#/g, name).replaceAll("HERE", () => here) };
  });
  const body = named.map(({ steps }) => steps).join("\n");
  const moduleFiles = {
    ...extra,
    ...Object.assign({}, ...OUTPUTS.map(({ sources }) => sources)),
    "build.xml": project(
      `${OPENING}\n${body}<import file="extra.xml" optional="true"/><echo file="tmp/built">\${host}</echo>`,
    ),
    "conf/app.properties": "port=80",
    "dev.properties": "host=dev-host\nby.file=${basedir}\n",
    "prod.properties": "host=prod-host\nby.file=${basedir}\n",
  };
  const folders = layout === "single" ? [""] : ["svc/a/", "svc/b/"];
  const settings = {
    ...(layout !== "single" && { modules: ["svc/*"], inherit: layout === "inherit" }),
    profiles: { dev: { defines: { stage: "dev" } }, prod: { defines: { stage: "prod" } } },
    outputs: [{ path: "own.json" }, ...OUTPUTS.map(({ settings }) => ({ ...settings, portable: true }))],
  };
  const top =
    '<property file="local.properties"/><property name="top" location="."/><length property="top.length" string="${top}"/><property name="version" value="2"/>';
  const files: Record<string, string> = {
    ".gitignore": "local.properties\nshortcut\n",
    "antenv.json": JSON.stringify(settings),
    "build.xml": project(top),
  };
  for (const folder of folders)
    for (const [name, text] of Object.entries(moduleFiles)) files[folder + name] = text as string;
  const keptRows = named.filter(({ value }) => value !== null).map(({ name, value }) => [name, value]);
  return {
    files,
    folders,
    setUp: folders
      .map(
        (folder) =>
          `ln -s local.properties ${folder}linked.properties; ln -s ${"../".repeat(folder.split("/").length)}one ${folder}around`,
      )
      .join("; "),
    kept: { host: "dev-host", ...(layout === "inherit" && { version: "2" }), ...Object.fromEntries(keptRows) },
    leftOut: named.filter(({ value }) => value === null).map(({ name }) => name),
  };
}

export function randomRepository(random: Random): ReturnType<typeof repositoryOf> {
  const rows = Array.from({ length: random.between(4, 16) }, () => random.pick(STEPS));
  const { "build.xml": build, ...files } = GENERATORS[random.pick(["filesets", "regex", "rehearsals"])](random).files;
  return repositoryOf(rows, random.pick(LAYOUTS), random.pick(SPELLINGS), { ...files, "extra.xml": build });
}

export interface Person {
  /** Of the clone. */
  path: string;
  env: Record<string, string>;
  /** A script that makes the ignored files. */
  setUp: string;
  /** Whether the clone is reached through a link. */
  isLinked: boolean;
}

const VARIABLES = {
  ANTENV_PROFILE: "prod",
  DB_PASSWORD: "s3cret-of-mine",
  USER: "alice",
  HOME: "/home/alice",
  LANG: "C.UTF-8",
  TZ: "Asia/Tokyo",
  SOURCE_DATE_EPOCH: "5",
  JAVA_TOOL_OPTIONS: "-Duser.name=alice",
};

const IGNORED_FILES = [
  "printf 'host=mine\\nv0.port=mine\\nversion=9\\n' >local.properties",
  "echo a=1 >conf/local.properties",
  "mkdir personal; echo a=1 >personal/local.properties",
  "ln -s conf shortcut",
  "mkdir -p w/d t/a; echo a=1 | tee w/d/local.properties >t/a/local.properties",
];

export function personAt(path: string, { folders }: { folders: string[] }, random: Random): Person {
  const scripts = folders.flatMap((folder) =>
    IGNORED_FILES.filter(() => random.chance(0.7)).map((script) => `(cd ./${folder}; ${script})`),
  );
  return {
    path,
    env: Object.fromEntries(Object.entries(VARIABLES).filter(() => random.chance(0.6))),
    setUp: [...scripts, "echo version=8 >>local.properties"].join("; "),
    isLinked: random.chance(0.3),
  };
}
