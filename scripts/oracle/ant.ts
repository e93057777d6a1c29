import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { run } from "../bundle.ts";
import { CACHE } from "../packages.ts";

export interface Case {
  files: Record<string, string | Uint8Array>;
  args?: string[];
  env?: Record<string, string>;
}

export interface Answer {
  error: string | null;
  properties: Record<string, string>;
}

/** Ant's wording differs between versions, so of its refusal only the fact is kept. The rule is antenv's. */
export type Recorded = { refused: true; rule?: string | undefined } | { properties: Record<string, string> };

const CLASSES = join(CACHE, "ant-oracle");
let isCompiled = false;

/** An answer without what differs from run to run: the case's folder, and the environment. */
export function toRecorded({ error, properties }: Answer, root: string): Recorded {
  if (error) return { refused: true };
  const hideRoot = (value: string): string =>
    value.replaceAll(root, "<root>").replaceAll(root.replaceAll("\\", "/"), "<root>");
  const own = Object.entries(properties).filter(([name]) => !name.startsWith("env."));
  return { properties: Object.fromEntries(own.map(([name, value]) => [name, hideRoot(value)])) };
}

/** Compiles the oracle once, and gives the Ant that it was compiled against. */
function compileOracle(): { home: string; jars: string[] } {
  const ant = Bun.which("ant");
  const home = ant ? dirname(dirname(realpathSync(ant))) : "";
  const linked = ["ant", "ant-launcher", "ant-contrib"].map((name) => join(home, "lib", `${name}.jar`));
  if (!ant || !linked.every(existsSync))
    throw new Error("This needs a JDK and real Ant: apt-get install default-jdk-headless ant ant-contrib");
  const jars = linked.map((path) => realpathSync(path));
  if (!isCompiled) {
    mkdirSync(CLASSES, { recursive: true });
    run("javac", "-nowarn", "-cp", jars.join(":"), "-d", CLASSES, join(import.meta.dirname, "AntOracle.java"));
    isCompiled = true;
  }
  return { home, jars };
}

/** What `java` needs to run the oracle. A Java for another system spells paths and their lists its own way. */
export function javaArguments(spell = (path: string): string => path, listSeparator = ":"): string[] {
  const { home, jars } = compileOracle();
  return [
    "-XX:TieredStopAtLevel=1",
    "-XX:+UseSerialGC",
    "-Djavax.xml.accessExternalDTD=file,jar",
    `-Dant.home=${spell(home)}`,
    `-Dant.library.dir=${spell(join(home, "lib"))}`,
    "-cp",
    [...jars, CLASSES].map(spell).join(listSeparator),
    "AntOracle",
  ];
}

/** Asks real Ant about each command line, in one JVM. Programs and the network are off, unless it has `--plain`. */
export function askAnt(commandLines: string[][], cwd: string, env: Record<string, string | undefined>): Answer[] {
  const input = commandLines.map((words) => `${words.join("\t")}\n`).join("");
  const options = { cwd, env, input, encoding: "utf8", maxBuffer: 2 ** 30 } as const;
  const { status, stdout, stderr } = spawnSync("java", javaArguments(), options);
  if (status !== 0) throw new Error(`Ant gave no answer: ${stderr.slice(-2000)}`);
  return stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
}

/** Asks the `ant` command, which skips nothing. Each prompt is answered with Enter. */
export function askAntCommand(words: string[], cwd: string, env: Record<string, string | undefined>): Answer {
  const ant = join(compileOracle().home, "bin", "ant");
  const reporting = ["-silent", "-lib", CLASSES, "-listener", "AntOracle$Reporter"];
  const prompting = ["-inputhandler", "AntOracle$PressEnter"];
  const { stdout, stderr } = spawnSync(ant, [...reporting, ...prompting, ...words], { cwd, env, encoding: "utf8" });
  const answer = stdout.split("\n").find((line) => line.startsWith('{"error":'));
  if (!answer) throw new Error(`ant gave no answer: ${stderr.slice(-2000)}`);
  return JSON.parse(answer);
}
