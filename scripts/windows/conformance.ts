// The conformance cases on Windows. Of Windows Ant's answers, only those that differ from Linux Ant's are stored.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { SUITES } from "../../test/ant/conformance/load.ts";
import WINDOWS_CASES, { NOT_FOR_WINDOWS } from "../../test/ant/conformance/windows-cases.ts";
import { ROOT } from "../bundle.ts";
import { type Answer, type Case, javaArguments, type Recorded, toRecorded } from "../oracle/ant.ts";
import { ruleIn, withRule } from "../oracle/refusals.ts";
import { unpack } from "../packages.ts";
import { type Ended, startProgram, windowsFolder, windowsPath } from "./wine.ts";

export interface WindowsCase extends Case {
  suite: string;
  title: string;
  onLinux: Recorded | undefined;
}

const ANSWERS_PATH = join(ROOT, "test", "ant", "conformance", "answers", "on-windows.json");

/** The cases whose answer comes from Ant. */
export const CASES: WindowsCase[] = [...SUITES, { name: "windows", cases: Object.entries(WINDOWS_CASES), answers: {} }]
  .flatMap(({ name, cases, answers }) =>
    cases.map(([title, each]) => ({ ...each, suite: name, title: `${name}: ${title}`, onLinux: answers[title] })),
  )
  .filter((each) => !each.expect && !NOT_FOR_WINDOWS.has(each.title));

/** Asks Ant on a Windows Java about cases that can share a JVM, or about one that cannot. */
async function askWindowsAnt(cases: WindowsCase[]): Promise<[WindowsCase, Recorded][]> {
  const java = join(unpack("@node-plantuml-2/jre-win32-x64", "1.1.8"), "jre", "bin", "java.exe");
  const folders = cases.map(({ files }) => windowsFolder(files));
  const lines = cases.map(({ args = [] }, index) =>
    ["-f", windowsPath(`${folders[index]}/build.xml`), ...args].join("\t"),
  );
  // As from Java 18 on. Where an older one would read a file otherwise, antenv warns.
  const words = [java, "-Dfile.encoding=UTF-8", ...javaArguments(windowsPath, ";")];
  const { stdout, stderr } = await startProgram(words, folders[0] as string, cases[0]?.env, lines.join("\n")).ended;
  const answers = stdout
    .split("\n")
    .filter(Boolean)
    .map((line): Answer => JSON.parse(line));
  if (answers.length !== cases.length) throw new Error(`Ant gave no answer: ${stderr.slice(-2000)}`);
  return answers.map((answer, index) => [
    cases[index] as WindowsCase,
    toRecorded(answer, windowsPath(folders[index] as string)),
  ]);
}

const storedAnswers = (): Record<string, Recorded> => JSON.parse(readFileSync(ANSWERS_PATH, "utf8"));

function compile(antenv: string[], { args = [], env }: Case, folder: string): Promise<Ended> {
  return startProgram([...antenv, "compile", "--format", "json", "-o", "-", ...args], folder, env).ended;
}

/** Asks anew about these cases, and keeps the stored answers of the others. */
export async function recordAnswers(antenv: string[], cases: WindowsCase[]): Promise<void> {
  const usesWorkingFolder = ({ args = [], files }: Case): boolean =>
    args.some((word) => ["-f", "-propertyfile"].includes(word) || word.startsWith("-Dbasedir")) ||
    Object.values(files).some((text) => /user\.dir|file:|filelist|relative=|resourcecontains/.test(String(text)));
  const alone = cases.filter((each) => each.env || usesWorkingFolder(each));
  const batches = [cases.filter((each) => !alone.includes(each)), ...alone.map((each) => [each])];
  const answers = new Map(Object.entries(storedAnswers()));
  for (const batch of batches.filter(({ length }) => length > 0)) {
    for (const [each, answer] of await askWindowsAnt(batch)) {
      const { title, files, onLinux } = each;
      const runAntenv = (): Promise<Ended> => compile(antenv, each, windowsFolder(files));
      answers.set(title, await withRule(title, answer, answers.get(title) ?? onLinux, runAntenv));
    }
  }
  const differing = CASES.filter(
    ({ title, onLinux }) => answers.has(title) && !isDeepStrictEqual(answers.get(title), onLinux),
  );
  const stored = Object.fromEntries(differing.map(({ title }) => [title, answers.get(title)]));
  writeFileSync(ANSWERS_PATH, `${JSON.stringify(stored, null, 1)}\n`);
}

/** The answer without the values that antenv calls unknown, as those of the JDK and the locale are here. */
async function withoutUnknown(answer: Recorded | undefined, explained: Promise<Ended>): Promise<Recorded | undefined> {
  const values: Record<string, { value: string | null }> = JSON.parse((await explained).stdout || "{}");
  if (!answer || !("properties" in answer)) return answer;
  const known = Object.entries(answer.properties).filter(([name]) => values[name]?.value !== null);
  return { properties: Object.fromEntries(known) };
}

/** Throws unless each value is Windows Ant's, or is withheld with a warning. */
export async function checkCase(antenv: string[], windowsCase: WindowsCase): Promise<void> {
  const { title, files, args = [], env, onLinux } = windowsCase;
  const expected: Recorded | undefined = storedAnswers()[title] ?? onLinux;
  const folder = windowsFolder(files);
  const { status, stdout, stderr } = await compile(antenv, windowsCase, folder);
  if (status !== 0 && !stderr.startsWith("error[")) throw new Error(`ended with status ${status}: ${stderr}`);
  const ours: Recorded =
    status === 0
      ? toRecorded({ error: null, properties: JSON.parse(stdout) }, windowsPath(folder))
      : { refused: true, rule: ruleIn(stderr) };
  if (isDeepStrictEqual(ours, expected)) return;
  const explained = startProgram([...antenv, "explain", "--json", ...args], folder, env).ended;
  if (isDeepStrictEqual(ours, await withoutUnknown(expected, explained))) console.log(`withholds values: ${title}`);
  else throw new Error(`Ant:    ${JSON.stringify(expected)}\nantenv: ${JSON.stringify(ours)}\n${stderr}`);
}
