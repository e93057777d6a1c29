import { asWord } from "../../common/shell-words.ts";
import { Refusal } from "../../diagnostics/diagnostic.ts";
import { limitFor } from "../../diagnostics/limits.ts";
import { findOnPath } from "../../sources/installations.ts";
import type { ProgramCall } from "../../system/program.ts";
import { isReservedVariable } from "../../system/reserved-variables.ts";
import { definedOnly } from "../../system/variables.ts";
import { isFamily } from "../conditions/platform.ts";
import { paths } from "../java/paths.ts";
import { LINE_SEPARATOR } from "../java/strings.ts";
import { ANY_SHAPE, type ExpandedElement } from "../project/expanded-element.ts";
import type { Project } from "../project/project.ts";
import type { Task } from "../project/task.ts";
import { attempt, Unknown } from "../properties/unknown.ts";
import { pathFromAttributes } from "../types/path.ts";
import { lineTokens } from "../types/tokenizers.ts";
import { skipStep } from "./skip.ts";
import { skippedTask } from "./skipped-table.ts";

const OUTPUTS = ["outputproperty", "errorproperty", "resultproperty"];
const LONGEST_RUN_MS = 15_000;
const UNDERSTOOD = {
  // biome-ignore format: a list of words reads best in rows
  attributes: [
    "executable", "dir", "os", "osfamily", "timeout", "inputstring", "failonerror", "failifexecutionfails", "logerror",
    "discarderror", "newenvironment", "searchpath", "resolveexecutable", "vmlauncher", "append", ...OUTPUTS,
  ],
  children: ["arg", "env"],
};

function splitLine(argument: ExpandedElement, line: string): string[] {
  const word = /(?:[^ "']|"[^"]*"|'[^']*')+/g;
  if (line.replace(word, "").trim() !== "")
    argument.refuse("a quote in this argument line is never closed", "Close it.");
  return (line.match(word) ?? []).map((each) => each.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

function singleValue(node: ExpandedElement): string {
  return node.get("value") ?? node.file("file") ?? pathFromAttributes(node, "path").join(paths.listSeparator);
}

function argumentsOf(argument: ExpandedElement): string[] {
  argument.accept({ attributes: ["value", "line", "file", "path", "pathref", "prefix", "suffix"] });
  const words = argument.has("line") ? splitLine(argument, argument.need("line")) : [singleValue(argument)];
  return words.map((word) => (argument.get("prefix") ?? "") + word + (argument.get("suffix") ?? ""));
}

/** A relative program is found from the folder that it runs in, though on Windows from the one that Ant runs in. */
function programPath(node: ExpandedElement, name: string): string {
  const { project } = node;
  const inProject = project.resolveFile(name);
  if (node.flag("resolveexecutable") && project.sources.probe(inProject)) return inProject;
  return paths.resolve(
    process.platform === "win32" ? project.request.cwd : (node.file("dir") ?? project.baseDir),
    name,
  );
}

/** The program would see the real disk, where the file steps before it have not run. */
function checkAgainstRehearsals(node: ExpandedElement, { program, args, folder }: ProgramCall): void {
  const { overlay } = node.project;
  const words = args.flatMap((word) => [word, ...word.split(/[\s='";|&<>]+/)]).filter(Boolean);
  for (const path of [program, folder, ...words.map((word) => paths.resolve(folder, word))]) {
    const change = overlay.look(path);
    const isAsOnDisk =
      !change || (change.state.kind !== "file" && change.state.kind === (overlay.sources.probe(path) ?? "absent"));
    const isGuess = change?.state.kind === "unknown" && change.state.isGuess;
    if (!isAsOnDisk && !isGuess)
      throw new Unknown(
        `the program would miss what ${change.by.label} does to ${path}`,
        change.by.place,
        "run that step with Ant first",
      );
  }
  const writer = overlay.latestWriter;
  if (!writer) return;
  const message = `${node.need("executable")} runs on the files as they are now, without what an earlier ${writer.label} would write`;
  const notes = [{ place: writer.place, text: "this is the step" }];
  node.project.warn("touched-file", message, "If it reads those files, pass its result with -D.", {
    place: node,
    notes,
  });
}

function callOf(node: ExpandedElement, project: Project): ProgramCall {
  const { request, sources } = project;
  const name = node.need("executable");
  const step = `${node.label} would run ${name}`;
  // The name must be the very one that was allowed, and is looked up on the user's PATH: a build cannot widen either.
  const path = /[\\/]/.test(name) ? programPath(node, name) : undefined;
  const isAllowed = request.allowExec.some((allowed) =>
    path ? /[\\/]/.test(allowed) && paths.resolve(request.cwd, allowed) === path : allowed === name,
  );
  if (!isAllowed) throw new Unknown(step, node, `pass --allow-exec ${asWord(path ?? name)}`);
  if (project.isRehearsing) throw new Unknown(`${step} in a called target`, node);
  if (project.context.unknownGuard) throw project.context.unknownGuard;
  node.accept(UNDERSTOOD);
  const env = node.flag("newenvironment") ? {} : definedOnly(request.env);
  for (const variable of node.named("env")) {
    const key = variable.accept({ attributes: ["key", "value", "file", "path"] }).need("key");
    if (isReservedVariable(key))
      throw new Unknown(`${step} with its own ${key}, which --allow-exec does not cover`, variable);
    env[key] = singleValue(variable);
  }
  return {
    program: path ?? findOnPath(name, request.env, sources) ?? "",
    args: node.named("arg").flatMap(argumentsOf),
    folder: node.file("dir") ?? project.baseDir,
    env,
    input: node.get("inputstring") ?? "",
    mostOutput: limitFor("value size"),
    timeoutMs: Math.min(node.integer("timeout", LONGEST_RUN_MS), LONGEST_RUN_MS),
  };
}

function setOutput(node: ExpandedElement, attribute: string, value: string): void {
  if (node.has(attribute)) node.project.set(node.need(attribute), value);
}

function runAllowed(node: ExpandedElement, project: Project): void {
  const call = callOf(node, project);
  if (call.program !== "") checkAgainstRehearsals(node, call);
  const name = node.need("executable");
  const result =
    call.program === "" ? { started: false, failure: "is not on the PATH" } : project.sources.program(call);
  if ("failure" in result) {
    if (result.started) throw new Unknown(`${name} ${result.failure}`, node);
    if (node.flag("failifexecutionfails", true))
      throw new Refusal(
        "missing-source",
        `the program ${name} ${result.failure}`,
        "Install it, or pass its result with -D and drop --allow-exec.",
        { subject: name },
      );
    // Ant still sets the output properties, to nothing.
    for (const attribute of ["outputproperty", "errorproperty"]) setOutput(node, attribute, "");
    return;
  }
  const isApart = node.has("errorproperty") || node.flag("logerror") || node.flag("discarderror");
  const text = (output: string): string =>
    lineTokens(output)
      .map(([line]) => line)
      .join(LINE_SEPARATOR);
  setOutput(node, "outputproperty", text(isApart ? result.output : result.both));
  setOutput(node, "errorproperty", text(result.errors));
  setOutput(node, "resultproperty", String(result.status));
  if (result.status !== 0 && node.flag("failonerror")) {
    throw new Refusal(
      "fail",
      `the program ${name} ended with status ${result.status}, and failonerror is set`,
      "Run it by hand to see why, or pass its result with -D and drop --allow-exec.",
    );
  }
}

function isForThisSystem(node: ExpandedElement, project: Project): boolean {
  const family = node.get("osfamily");
  return (
    (family === undefined || isFamily(node, family)) &&
    (!node.has("os") || node.need("os").includes(project.builtIns.actual("os.name")))
  );
}

/** Runs only a program that the user allowed, and only to learn a property that nothing has set. */
export const exec: Task = {
  ...ANY_SHAPE,
  run(node, project) {
    const cause = attempt(() => {
      if (!isForThisSystem(node, project)) return undefined;
      const holders = OUTPUTS.filter((attribute) => node.has(attribute)).map((attribute) =>
        project.store.get(node.need(attribute)),
      );
      if (holders.every((holder) => holder && !holder.maybeUnset)) return skipStep(node, skippedTask("exec"));
      return runAllowed(node, project);
    });
    if (cause instanceof Unknown) skipStep(node, skippedTask("exec"), cause);
  },
};
