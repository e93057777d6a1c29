// Which files a program that antenv does not run may change, as far as its command line tells.

import { basename } from "node:path";
import { PathPattern } from "../../common/globs.ts";
import { pathAndAncestors, within } from "../../common/paths.ts";
import { paths } from "../java/paths.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { everyPath, type Reach, type Selection } from "../project/overlay/reach.ts";

/** These change what lies inside a folder that they are given, and so does one that unpacks an archive. */
const COPYING_PROGRAMS = ["cp", "ln", "mv", "rm", "rsync"];
/** Of these programs, even a bare word is likely to name a file. */
const FILE_PROGRAMS = [...COPYING_PROGRAMS, "mkdir", "tee", "touch", "sh", "bash", "cmd"];
/** These replace a file by one of another name. */
const COMPRESSORS = ["gzip", "gunzip", "bzip2", "bunzip2", "xz", "unxz"];
/** These may take away a file that they are given. */
const REMOVING_PROGRAMS = [...COMPRESSORS, "rm", "mv", "rmdir", "del"];
/** These take a command among their arguments. */
const LAUNCHERS = ["sh", "bash", "cmd", "env", "sudo", "git"];
/** What may stand before a program's name, beside a launcher: a keyword, an option, or the setting of a variable. */
const BEFORE_PROGRAM = /^(if|then|else|do|exec|time|xargs|[{!]|-.*|\/[cC]|\w+=.*)$/;

const WORD_BREAK = /[\s='";|&<>]+/;
/** What a shell replaces in a word, beside `*` and `?`: a variable, a choice in braces, and a class of characters. */
const SHELL_EXPANSION = /\$\{[^{}]*\}|\$\w+|\{[^{},]*,[^{}]*\}|\[[^[\]]+\]/g;

/** One program's run. A shell's script has several. */
interface Command {
  program: string;
  /** Those after the program's name. */
  args: string[];
  /** All that could name a file. */
  words: string[];
  folder: string;
}

const splitWords = (text: string): string[] => text.split(WORD_BREAK).filter(Boolean);

/** The executable, or the first word of the older `command` attribute. */
const programOf = (node: ExpandedElement): string =>
  basename(node.peek("executable") ?? splitWords(node.peek("command") ?? "")[0] ?? "", ".exe");

/** A launcher may run any of its words, as `xargs` and `find -exec` do. Those that are unknown are passed by. */
function mayRunOneOf(node: ExpandedElement, programs: string[]): boolean {
  const program = programOf(node);
  if (!LAUNCHERS.includes(program)) return programs.includes(program);
  const texts = [node.peek("command"), ...node.possibleChildren.map((each) => each.peek("value") ?? each.peek("line"))];
  const words = texts.flatMap((text = "") => splitWords(text.replace(/[()`]/g, " ")));
  return [program, ...words].some((word) => programs.includes(basename(word)));
}

export const runsRemovingProgram = (node: ExpandedElement): boolean => mayRunOneOf(node, REMOVING_PROGRAMS);

const textOf = (argument: ExpandedElement): string =>
  argument.get("value") ?? argument.get("line") ?? argument.get("path") ?? argument.file("file") ?? "";

/** The words of an `<arg>` that could name a file. */
function wordsIn(argument: ExpandedElement): string[] {
  const text = textOf(argument);
  const parts = argument.has("file") ? [] : splitWords(text);
  const words = argument.has("line") ? parts : [text, ...parts];
  const [prefix, suffix] = [argument.get("prefix") ?? "", argument.get("suffix") ?? ""];
  return words.filter(Boolean).flatMap((word) => [word, prefix + word + suffix]);
}

/** Where the program's name stands. An archiver counts anywhere, as after `timeout 60` or `find -exec`. */
function programIndex(pieces: string[]): number {
  const archiver = pieces.findIndex((each) => /^(.*\/bin\/)?(tar|unzip)$/.test(each));
  if (archiver >= 0) return archiver;
  // A shell's -o takes a word.
  const isBefore = (each: string, index: number): boolean =>
    BEFORE_PROGRAM.test(each) || LAUNCHERS.includes(basename(each)) || /^-[a-z]*o$/.test(pieces[index - 1] ?? "");
  return pieces.findIndex((each, index) => !isBefore(each, index));
}

/** The simple commands of a script, each in the folder that the `cd`s before it lead to. */
function* commandsIn(script: string, start: string): Generator<Command> {
  const outerFolders: string[] = [];
  let [folder, previous] = [start, start];
  for (const text of script.split(/([;|&\n`()])/)) {
    const pieces = text.split(/[\s'"]+/).filter(Boolean);
    const at = programIndex(pieces);
    const program = basename(pieces[at] ?? "");
    const args = splitWords(pieces.slice(at + 1).join(" "));
    if (program === "(" || program === "pushd") outerFolders.push(folder);
    if (program === ")" || program === "popd") folder = outerFolders.pop() ?? folder;
    else if (program === "cd" || program === "pushd") {
      const named = args.find((word) => !/^[-$]/.test(word)) ?? "";
      [folder, previous] = [args[0] === "-" ? previous : paths.resolve(folder, named), folder];
    } else if (program !== "(") yield { program, args, words: splitWords(text), folder };
  }
}

function commandsOf(node: ExpandedElement, nested: ExpandedElement[]): Command[] {
  // These attributes are older ways to give arguments.
  const inCommand = node.tag === "exec" ? node.get("command")?.trim().replace(/^\S+/, "") : undefined;
  const inline = inCommand ?? node.get("args") ?? "";
  const line = [inline, ...nested.map(textOf)].join(" ");
  const words = [...splitWords(inline), ...nested.flatMap(wordsIn)];
  const program = programOf(node);
  if (words.length === 0) return [];
  const own = { program, args: splitWords(line), words, folder: node.file("dir") ?? node.project.baseDir };
  return LAUNCHERS.includes(program) ? [own, ...commandsIn(line, own.folder)] : [own];
}

/** The folders that a run of tar or unzip fills. None if it only packs, lists or prints. */
function unpackedInto({ program, args }: Command): string[] {
  const isTarMode = (word: string, index: number): boolean =>
    /^(-[a-zBJZ]*x|--extract$|--get$)/.test(word) || (index === 0 && /^[a-zA-Z]*x[a-zA-Z]*$/.test(word));
  const isUnzip = program === "unzip" && !args.some((word) => /^-[a-ce-z]*[lptv]/.test(word));
  if (!isUnzip && !(program === "tar" && args.some(isTarMode))) return [];
  // The folder follows its option, in the same word or the next.
  const option = isUnzip ? /^-[a-ce-z]*d(.*)/ : /^(?:-[a-z]*C|--directory$)(.*)/;
  const named = args.flatMap((word, index) => {
    const joined = option.exec(word)?.[1];
    return joined === undefined ? [] : joined || (args[index + 1] ?? []);
  });
  return named.length > 0 ? named : ["."];
}

/** The files that fit a pattern, where a shell hands them on. */
function patternReach(glob: string, withContent: boolean, adds: Selection["adds"]): Reach {
  const path = pathAndAncestors(glob).find((each) => !/[*?]/.test(each)) ?? glob;
  const pattern = new PathPattern(`${within(path, glob)}${withContent ? "/**" : ""}`, true);
  const holds = (name: string): boolean => pattern.matches(name.split("/"));
  return { path, isDeep: true, isGuess: true, mayBeNoPath: adds === "none", only: { holds, adds } };
}

/** A program may well write to a file that stands among its arguments. */
export function filesInArguments(node: ExpandedElement, descendants: ExpandedElement[]): Reach[] {
  const nested = descendants.filter(({ tag }) => tag === "arg");
  const commands = commandsOf(node, nested);
  // Anywhere but in a program's place, "install" is mostly that of npm or make.
  const fillsFolders = commands.some((each) => each.program === "install" || unpackedInto(each).length > 0);
  const isDeep = fillsFolders || mayRunOneOf(node, COPYING_PROGRAMS);
  const takesBareNames = fillsFolders || mayRunOneOf(node, FILE_PROGRAMS);
  if (takesBareNames && nested.some((argument) => argument.has("pathref"))) return everyPath(node);
  const renames = mayRunOneOf(node, COMPRESSORS);
  const reachOf = (name: string, folder: string): Reach => {
    // A word that starts with a variable could lead anywhere, and is mostly no path.
    const glob = name.startsWith("$") ? name.replace(/[*?]/g, "_") : name.replace(SHELL_EXPANSION, "*");
    // A plain glob gives only files that exist.
    const adds = glob === name && !renames ? "none" : "held";
    if (takesBareNames && /[*?]/.test(glob)) return patternReach(paths.resolve(folder, glob), isDeep, adds);
    // Such as the "status" of git.
    const mayBeNoPath = !/[\\/]|\.[a-z]\w*$/i.test(name) && !takesBareNames;
    return { path: paths.resolve(folder, name), isDeep, isGuess: true, mayBeNoPath };
  };
  return commands.flatMap((command) => {
    const names = command.words.filter((word) => !word.startsWith("-") && !word.includes("://"));
    return [...new Set([...names, ...unpackedInto(command)])].map((name) => reachOf(name, command.folder));
  });
}
