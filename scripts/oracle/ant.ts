import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "../bundle.ts";

export interface Answer {
  error: string | null;
  properties: Record<string, string>;
  skipped: string[];
}

const CLASSES = join(ROOT, "node_modules", ".cache", "ant-oracle");
let javaArguments: string[] | undefined;

function prepare(): string[] {
  const ant = Bun.which("ant");
  const home = ant ? dirname(dirname(realpathSync(ant))) : "";
  const jars = ["ant", "ant-launcher", "ant-contrib"].map((name) => join(home, "lib", `${name}.jar`));
  if (!ant || !jars.every(existsSync))
    throw new Error("This needs a JDK and real Ant: apt-get install default-jdk-headless ant ant-contrib");
  mkdirSync(CLASSES, { recursive: true });
  const compiled = spawnSync(
    "javac",
    ["-nowarn", "-cp", jars.join(":"), "-d", CLASSES, join(import.meta.dirname, "AntOracle.java")],
    { encoding: "utf8" },
  );
  if (compiled.status !== 0) throw new Error(`javac failed: ${compiled.stderr}`);
  const options = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Djavax.xml.accessExternalDTD=file,jar"];
  return [
    ...options,
    `-Dant.home=${home}`,
    `-Dant.library.dir=${home}/lib`,
    "-cp",
    [...jars, CLASSES].join(":"),
    "AntOracle",
  ];
}

/** Asks real Ant, with its build steps switched off, about each command line. They share one JVM. */
export function askAnt(commandLines: string[][], cwd: string, env: Record<string, string | undefined>): Answer[] {
  javaArguments ??= prepare();
  const input = commandLines.map((words) => `${words.join("\t")}\n`).join("");
  const { status, stdout, stderr } = spawnSync("java", javaArguments, {
    cwd,
    env,
    input,
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  if (status !== 0) throw new Error(`Ant gave no answer: ${stderr.slice(-2000)}`);
  return stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
}
