// Finds a program as a shell would, and works out how to start it so that its arguments stay text.

import { accessSync, closeSync, constants, openSync, readSync, statSync } from "node:fs";
import { delimiter, extname, isAbsolute, join, resolve } from "node:path";
import { tryCall } from "./system-errors.ts";
import { variableIn } from "./variables.ts";

export interface Launch {
  path: string;
  /** What the program is told that its name is. */
  name: string;
  args: string[];
  env: Record<string, string>;
  /** On Windows: the arguments are already quoted. */
  isVerbatim?: boolean;
}

const DEFAULT_PATH = "/usr/local/bin:/usr/bin:/bin";
const WINDOWS_ENDINGS = [".com", ".exe", ".bat", ".cmd"];

const systemError = (code: string, message = code): Error => Object.assign(new Error(message), { code });

function mayExecute(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function candidates(program: string, env: Record<string, string>, cwd: string): string[] {
  const isWindows = process.platform === "win32";
  const isPath = program.includes("/") || (isWindows && /[\\:]/.test(program));
  const folders = isPath ? [cwd] : (variableIn(env, "PATH") ?? DEFAULT_PATH).split(delimiter);
  if (!isWindows) return folders.map((folder) => resolve(cwd, folder, program));
  // npm is a shell script for Git Bash and npm.cmd the one for Windows, so a name without an ending needs one.
  const endings = WINDOWS_ENDINGS.includes(extname(program).toLowerCase()) ? [""] : WINDOWS_ENDINGS;
  return [...folders, cwd].flatMap((folder) =>
    endings.map((ending) => resolve(cwd, folder.replaceAll('"', ""), program + ending)),
  );
}

/** By its whole path, as Windows looks for a bare name in the working folder first. */
export function windowsProgram(name: string): string {
  return join(variableIn(process.env, "SystemRoot") ?? "C:\\Windows", "System32", name);
}

/** Each program of this name on the PATH, but for those that the working folder or a package manager puts there. */
export function installedPrograms(name: string, env: Record<string, string>): string[] {
  const isWindows = process.platform === "win32";
  const path = variableIn(env, "PATH") ?? DEFAULT_PATH;
  return (isWindows ? path.replaceAll('"', "") : path)
    .split(delimiter)
    .filter((folder) => isAbsolute(folder) && !/[\\/]node_modules[\\/]/.test(folder))
    .map((folder) => join(folder, isWindows ? `${name}.exe` : name))
    .filter(mayExecute);
}

/** The system refuses a script without `#!`, and a shell then reads it itself. */
function isBareScript(path: string): boolean {
  const start = Buffer.alloc(80);
  const descriptor = tryCall(() => openSync(path, "r"));
  if (descriptor === undefined) return false;
  const text = start.toString("latin1", 0, readSync(descriptor, start));
  closeSync(descriptor);
  return !text.startsWith("#!") && !text.includes("\0");
}

/**
 * Only cmd.exe can run a batch file, and it reads its command line as code. So each word travels in a variable, which
 * cmd.exe expands once and never again, inside quotes that the word cannot close.
 */
function batchLaunch(path: string, args: string[], env: Record<string, string>): Launch {
  if (args.some((word) => /[\r\n]/.test(word)))
    throw systemError("EINVAL", "a batch file cannot take an argument with a line break");
  const quote = (word: string): string =>
    /^[\w.:/\\@+-]+$/.test(word) ? word : `"${word.replace(/(\\*)("|$)/g, "$1$1$2$2")}"`;
  const words = [`"${path}"`, ...args.map(quote)].map((word, index) => [`ANTENV_WORD_${index}`, word] as const);
  const line = words.map(([variable]) => `%${variable}%`).join(" ");
  return {
    path: windowsProgram("cmd.exe"),
    name: "cmd.exe",
    args: ["/d", "/v:off", "/s", "/c", `"${line}"`],
    env: { ...env, ...Object.fromEntries(words) },
    isVerbatim: true,
  };
}

/** Throws a system error if there is no such program, or if it may not be run. */
export function planLaunch(
  [program = "", ...args]: readonly string[],
  env: Record<string, string>,
  cwd: string,
): Launch {
  const places = candidates(program, env, cwd);
  const path = places.find(mayExecute);
  if (!path) throw systemError(places.some((place) => tryCall(() => statSync(place))) ? "EACCES" : "ENOENT");
  if (process.platform === "win32")
    return /\.(bat|cmd)$/i.test(path) ? batchLaunch(path, args, env) : { path, name: path, args, env };
  return isBareScript(path)
    ? { path: "/bin/sh", name: "sh", args: [path, ...args], env }
    : { path, name: program, args, env };
}
