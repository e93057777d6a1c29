// Checks that cost grows with the input: ten times as much of any one thing may take at most 15 times as long.
//   npm run bench:growth [-- KIND...]
import { rmSync } from "node:fs";
import { join } from "node:path";
import { folderWith } from "../test/ant/conformance/load.ts";
import { lines, propertyChain } from "./bench-inputs.ts";
import { ROOT } from "./bundle.ts";
import { median, report } from "./figures.ts";

type Files = Record<string, string>;

const SIZES = [1000, 10_000];
const MOST_GROWTH = 15;
const LOAD = '<property file="a.properties"/>';

const build = (body: string, files: Files = {}): Files => ({ "build.xml": `<project>\n${body}</project>`, ...files });
const entries = (count: number, make: (n: number) => string): Files =>
  build(LOAD, { "a.properties": lines(count, make) });
const steps =
  (make: (n: number) => string) =>
  (count: number): Files =>
    build(lines(count, make));

const KINDS: Record<string, (count: number) => Files> = {
  properties: (count) => build(LOAD, { "a.properties": propertyChain(count) }),
  files(count) {
    const files = Array.from({ length: count }, (_, n) => [`conf/${n}.properties`, `k${n}=1\n`]);
    return build(
      lines(count, (n) => `<property file="conf/${n}.properties"/>`),
      Object.fromEntries(files),
    );
  },
  "missing files": steps((n) => `<property file="${n}.properties"/><property name="k${n}" value="\${no${n}}"/>`),
  targets: steps(
    (n) => `<target name="t${n}" depends="${n ? `t${n - 1}` : ""}"><property name="k${n}" value="1"/></target>`,
  ),
  macros: steps(
    (n) => `<macrodef name="m${n}"><sequential><property name="k${n}" value="1"/></sequential></macrodef><m${n}/>`,
  ),
  secrets: (count) => entries(count, (n) => `app${n}.password=secret-${n} `),
  unknowns: steps((n) => `<exec executable="git" outputproperty="u${n}"/><property name="k${n}" value="\${u${n}}"/>`),
  findings: (count) => entries(count, (n) => `k${n}=1\nk${n}="\${unset${n}}" `),
  errors: steps((n) => `<path id="path${n}"/><property name="k${n}" refid="none${n}"/>`),
  "skipped steps": steps(
    (n) => `<jar destfile="lib/${n}.jar"/><mkdir dir="d${n}"/><available file="d${n}" property="k${n}"/>`,
  ),
  "file steps": steps(
    (n) => `<delete dir="out"/><echo file="out/f">${n}</echo><loadfile srcfile="out/f" property="k${n}"/>`,
  ),
  "references in targets": (count) =>
    build(LOAD + lines(count, (n) => `<target name="t${n}"><mkdir dir="\${k${n}}/\${k0}"/></target>`), {
      "a.properties": lines(count, (n) => `k${n}=1`),
    }),
  // A script might set any name, so each undefined one is compared with those that are set.
  "undefined names in an open build": (count) =>
    build(
      `${LOAD}<target name="open"><script language="javascript" src="set.js"/></target>
${lines(count, (n) => `<target name="t${n}"><mkdir dir="\${${n % 2 ? "unheard.of" : "part.dri"}${n}}"/></target>`)}`,
      { "a.properties": lines(count, (n) => `part.dir${n}=1`) },
    ),
  "macro calls that put names together": (count) =>
    build(
      `${LOAD}<macrodef name="pack"><attribute name="part"/><sequential>
<property name="@{part}.jar" value="\${@{part}.dir}/a.jar"/></sequential></macrodef>
${lines(count, (n) => `<target name="t${n}"><pack part="p${n}"/><echo>\${p${n}.jar}</echo></target>`)}`,
      { "a.properties": lines(count, (n) => `p${n}.dir=1`) },
    ),
};

function milliseconds(command: string, cwd: string): number {
  const times = Array.from({ length: 3 }, () => {
    const started = performance.now();
    const { exitCode } = Bun.spawnSync([join(ROOT, "dist", "antenv"), ...command.split(" ")], {
      cwd,
      stdout: "ignore",
      stderr: "ignore",
    });
    if (exitCode !== 0 && exitCode !== 1) throw new Error(`antenv ${command} exited ${exitCode}`);
    return performance.now() - started;
  });
  return median(times);
}

const wanted = process.argv.slice(2);
for (const [kind, makeFiles] of Object.entries(KINDS)) {
  if (wanted.length > 0 && !wanted.includes(kind)) continue;
  const folders = SIZES.map((size) => folderWith(makeFiles(size)));
  for (const command of ["compile", "check", "explain", "explain --json"]) {
    const [small, large] = folders.map((cwd) => milliseconds(command, cwd)) as [number, number];
    const figure = `${small.toFixed(0)} ms to ${large.toFixed(0)} ms, ${(large / small).toFixed(1)} times`;
    report(`${command}, ten times the ${kind}`, figure, `${MOST_GROWTH} times`, large <= MOST_GROWTH * small);
  }
  for (const folder of folders) rmSync(folder, { recursive: true });
}
