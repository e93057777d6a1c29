// Which files a program that antenv does not run may change, as far as its command line tells.

import { basename } from "node:path";
import { PathPattern } from "../../common/globs.ts";
import { pathAndAncestors, within } from "../../common/paths.ts";
import { paths } from "../java/paths.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { everyPath, type Reach } from "../project/overlay/reach.ts";

/** These fill their working folder, unless an option names another. */
const UNPACKING_PROGRAMS = ["tar", "unzip"];
/** These also change what lies inside a folder that they are given. */
const COPYING_PROGRAMS = [...UNPACKING_PROGRAMS, "cp", "install", "ln", "mv", "rm", "rsync"];
/** Of these programs, even a bare word is likely to name a file. */
const FILE_PROGRAMS = [...COPYING_PROGRAMS, "mkdir", "tee", "touch", "sh", "bash", "cmd"];

/** These may take away a file that they are given. */
const REMOVING_PROGRAMS = ["rm", "mv", "rmdir", "del", "gzip", "gunzip", "bzip2", "bunzip2", "xz", "unxz"];
/** These take a command among their arguments. */
const LAUNCHERS = ["sh", "bash", "cmd", "env", "sudo", "git"];

const WORD_BREAK = /[\s='";|&<>]+/;

const EXTRACTS = /^(-?[a-zA-Z]*x[a-zA-Z]*|--extract|--get)$/;
/** The options of tar and unzip for another folder, which may stand in the same word. */
const UNPACKS_INTO = /^(?:-C|-d|--directory$)(.*)/;
/** What a shell replaces in a word, beside `*` and `?`: a variable, a choice in braces, and a class of characters. */
const SHELL_EXPANSION = /\$\{[^}]*\}|\$\w+|\{[^{}]*,[^{}]*\}|\[[^[\]]+\]/g;

/** The program's name, and in their order the words after it that are known. */
function commandOf(node: ExpandedElement): { program: string; words: string[] } {
  const [first = "", ...rest] = node.peek("command")?.trim().split(WORD_BREAK) ?? [];
  const nested = node.possibleChildren.map((each) => each.peek("value") ?? each.peek("line") ?? "");
  return {
    program: basename(node.peek("executable") ?? first, ".exe"),
    words: [...rest, ...nested.flatMap((text) => text.split(WORD_BREAK))],
  };
}

function runsOneOf(node: ExpandedElement, programs: string[]): boolean {
  const { program, words } = commandOf(node);
  // A bare "install" among them is mostly that of npm or make.
  const launched = LAUNCHERS.includes(program) ? words.filter((word) => word !== "install") : [];
  const running = [program, ...launched].map((word) => basename(word)).filter((name) => programs.includes(name));
  // To pack a folder changes nothing in it.
  return running.some((name) => name !== "tar" || words.some((word) => EXTRACTS.test(word)));
}

export const runsRemovingProgram = (node: ExpandedElement): boolean => runsOneOf(node, REMOVING_PROGRAMS);

/** The words of an `<arg>` that could name a file. */
function wordsIn(argument: ExpandedElement): string[] {
  const text = argument.get("value") ?? argument.get("line") ?? argument.get("path") ?? argument.file("file") ?? "";
  const parts = argument.has("file") ? [] : text.split(WORD_BREAK);
  const words = argument.has("line") ? parts : [text, ...parts];
  const [prefix, suffix] = [argument.get("prefix") ?? "", argument.get("suffix") ?? ""];
  return words.filter(Boolean).flatMap((word) => [word, prefix + word + suffix]);
}

/** The step's own folder, and each to which a shell changes from there. */
function workingFolders(node: ExpandedElement): string[] {
  const { program, words } = commandOf(node);
  let folder = node.file("dir") ?? node.project.baseDir;
  const folders = new Set([folder]);
  for (const [index, word] of LAUNCHERS.includes(program) ? words.entries() : []) {
    if (!/^\(?(cd|pushd)$/.test(words[index - 1] ?? "")) continue;
    folder = paths.resolve(folder, word);
    folders.add(folder);
  }
  return [...folders];
}

/** Where an archive is unpacked, if no word of its own says so. */
function unpackedInto(words: string[]): string[] {
  const options = words.flatMap((word) => UNPACKS_INTO.exec(word)?.[1] ?? []);
  return options.length > 0 ? options.filter(Boolean) : ["."];
}

/** A shell hands on the files that fit. */
function globReach(glob: string, withContent: boolean): Reach {
  const path = pathAndAncestors(glob).find((each) => !/[*?]/.test(each)) ?? glob;
  const pattern = new PathPattern(`${within(path, glob)}${withContent ? "/**" : ""}`, true);
  const holds = (name: string): boolean => pattern.matches(name.split("/"));
  return { path, isDeep: true, isGuess: true, mayBeNoPath: true, only: { holds, addsOthers: false, addsNone: true } };
}

/** A program may well write to a file that stands among its arguments. */
export function filesInArguments(node: ExpandedElement, descendants: ExpandedElement[]): Reach[] {
  const [isDeep, takesBareNames] = [runsOneOf(node, COPYING_PROGRAMS), runsOneOf(node, FILE_PROGRAMS)];
  const nested = descendants.filter(({ tag }) => tag === "arg");
  if (takesBareNames && nested.some((argument) => argument.has("pathref"))) return everyPath(node);
  // These attributes are older ways to give arguments.
  const inCommand = node.tag === "exec" ? node.get("command")?.trim().split(WORD_BREAK).slice(1) : undefined;
  const inline = inCommand ?? node.get("args")?.split(WORD_BREAK) ?? [];
  const words = [...new Set([...inline, ...nested.flatMap(wordsIn)])];
  const unpacked = runsOneOf(node, UNPACKING_PROGRAMS) ? unpackedInto(words) : [];
  const names = [...words.filter((word) => /^[^-]/.test(word) && !word.includes("://")), ...unpacked];
  const reachOf = (name: string, folder: string): Reach => {
    // A word that is only a variable could be anything, and is mostly no path.
    const glob = /[\\/]|\.\w/.test(name) ? name.replace(SHELL_EXPANSION, "*") : name;
    if (takesBareNames && /[*?]/.test(glob)) return globReach(paths.resolve(folder, glob), isDeep);
    // Such as the "status" of git.
    const mayBeNoPath = !/[\\/]|\.[a-z]\w*$/i.test(name) && !takesBareNames;
    return { path: paths.resolve(folder, name), isDeep, isGuess: true, mayBeNoPath };
  };
  const folders = names.length > 0 ? workingFolders(node) : [];
  node.project.spend("collection size", folders.length * names.length);
  return folders.flatMap((folder) => names.map((name) => reachOf(name, folder)));
}
