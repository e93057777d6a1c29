import { project, raw } from "../ant/conformance/support.ts";
import { zipOf } from "./zip.ts";

const lines = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join("\n");
const load = (text) => ({ "build.xml": project('<property file="a.properties"/>'), "a.properties": text });
const doubling = (count) => `a0=xx\n${lines(count, (n) => `a${n + 1}=\${a${n}}\${a${n}}`)}\n`;
const entities = (first, count, fanOut) =>
  `<!DOCTYPE project [<!ENTITY e0 "${first}">${lines(count, (n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(fanOut)}">`)}]>`;
const jar = (declaredSize) => ({
  "build.xml": project('<property resource="r" classpath="l.jar"/>'),
  "l.jar": zipOf("r", Buffer.alloc(64 << 20), declaredSize),
});
const body = (xml) => ({ "build.xml": project(xml) });

/** Name, the words that the refusal must hold, the files, and a shell script to finish the set-up. */
export const HOSTILE_INPUTS = [
  [
    "an entity bomb",
    "entity expansion limit",
    () => ({ "build.xml": entities("lol", 9, 10) + project('<property name="a" value="&e9;"/>') }),
  ],
  [
    "a large entity used often",
    "entity size limit",
    () => ({ "build.xml": entities("x".repeat(1e6), 2, 200) + project("<echo>&e2;</echo>") }),
  ],
  ["doubling in a file", "value size limit", () => load(doubling(60))],
  [
    "doubling in the build",
    "value size limit",
    () =>
      body(
        `<property name="a0" value="xx"/>${lines(60, (n) => `<property name="a${n + 1}" value="\${a${n}}\${a${n}}"/>`)}`,
      ),
  ],
  [
    "a large value copied often",
    "total value size limit",
    () => load(doubling(22) + lines(500, (n) => `b${n}=-\${a22}`)),
  ],
  [
    "doubling in a macro",
    "value size limit",
    () =>
      body('<macrodef name="m"><attribute name="a"/><sequential><m a="@{a}@{a}"/></sequential></macrodef><m a="x"/>'),
  ],
  [
    "a macro that calls itself",
    "macro depth limit",
    () => body('<macrodef name="m"><sequential><m/></sequential></macrodef><m/>'),
  ],
  [
    "macros that multiply",
    "macro expansion limit",
    () =>
      body(
        `<macrodef name="m0"><sequential/></macrodef>${lines(40, (n) => `<macrodef name="m${n + 1}"><sequential><m${n}/><m${n}/></sequential></macrodef>`)}<m40/>`,
      ),
  ],
  [
    "an endless loop",
    "macro expansion limit",
    () => body('<c:for xmlns:c="antlib:net.sf.antcontrib" param="i" end="2000000000"><sequential/></c:for>'),
  ],
  [
    "paths that multiply",
    "collection size limit",
    () =>
      body(
        `<resources id="p0"><string value="x"/></resources>${lines(40, (n) => `<resources id="p${n + 1}"><resources refid="p${n}"/><resources refid="p${n}"/></resources>`)}<resourcecount property="a" refid="p40"/>`,
      ),
  ],
  [
    "a filter that multiplies",
    "value size limit",
    () =>
      body(
        raw`<loadresource property="a"><string value="x"/><filterchain>STEPS</filterchain></loadresource>`.replace(
          "STEPS",
          `<replacestring from="x" to="${"x".repeat(5000)}"/>`.repeat(9),
        ),
      ),
  ],
  ["deep elements", "element depth limit", () => body("<sequential>".repeat(50_000))],
  ["a file that includes itself", "import depth limit", () => body('<include file="build.xml" as="x"/>')],
  [
    "files that include each other twice",
    "import count limit",
    () =>
      Object.fromEntries(
        Array.from({ length: 41 }, (_, n) => [
          n ? `${n}.xml` : "build.xml",
          project(n < 40 ? `<include file="${n + 1}.xml" as="x"/>`.repeat(2) : ""),
        ]),
      ),
  ],
  ["a zip bomb", "jar entry size limit", () => jar()],
  ["a zip bomb that lies about its size", "jar entry size limit", () => jar(10)],
  ["a huge file", "file size limit", () => load(""), "truncate -s 5G a.properties"],
  ["a pipe", "pipe, socket or device", () => load(""), "rm a.properties; mkfifo a.properties"],
  ["a device", "pipe, socket or device", () => load(""), "ln -sf /dev/zero a.properties"],
  [
    "a module glob through links in a circle",
    "module search limit",
    () => ({ ...body(""), "antenv.json": JSON.stringify({ modules: ["*/".repeat(12)] }) }),
    "for name in a b c d e f; do ln -s . $name; done",
  ],
  [
    "a requirement that backtracks",
    "backtracks too much",
    () => ({
      ...load(`host=${"a".repeat(300)}!`),
      "antenv.json": JSON.stringify({ require: { host: { pattern: "(a+)+\\1b" } } }),
    }),
  ],
  [
    "a declaration that never ends",
    "DOCTYPE is malformed",
    () => ({ "build.xml": `<!DOCTYPE project [<!ELEMENT ${"a".repeat(1e6)}` }),
  ],
  ["a link loop", "loop of symbolic links", () => load(""), "ln -sf b a.properties; ln -s a.properties b"],
];
