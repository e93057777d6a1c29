import { quoted } from "../../common/shell-words.ts";
import { UsageError } from "../../diagnostics/diagnostic.ts";
import { didYouMean } from "../../diagnostics/suggest.ts";
import type { Command, Handler } from "../commands.ts";
import { type FlagDefinition, flagSpellings } from "../flags.ts";
import { writeText } from "../streams.ts";

interface Completable {
  name: string;
  description: string;
  flags: { spelling: string; option: FlagDefinition }[];
}

function toCompletable([name, { description, options }]: [string, Command]): Completable {
  const flags = [...flagSpellings(options)].map(([spelling, key]) => ({
    spelling,
    option: options[key] as FlagDefinition,
  }));
  return { name, description, flags };
}

const choicesIn = (option: FlagDefinition): string => (option.type === "enum" ? (option.options ?? []).join(" ") : "");

function bash(commands: Completable[]): string {
  const choices = new Map(
    commands.flatMap(({ flags }) => flags.map(({ spelling, option }) => [spelling, choicesIn(option)] as const)),
  );
  return `_antenv() {
  local current=\${COMP_WORDS[COMP_CWORD]} words=
  if ((COMP_CWORD == 1)); then
    words=${quoted(commands.map(({ name }) => name).join(" "))}
  elif [[ $current == -* ]]; then
    case \${COMP_WORDS[1]} in
${commands.map(({ name, flags }) => `      ${name}) words=${quoted(flags.map(({ spelling }) => spelling).join(" "))} ;;`).join("\n")}
    esac
  else
    case \${COMP_WORDS[COMP_CWORD - 1]} in
${[...choices]
  .filter(([, words]) => words)
  .map(([spelling, words]) => `      ${spelling}) words=${quoted(words)} ;;`)
  .join("\n")}
    esac
  fi
  COMPREPLY=($(compgen -W "$words" -- "$current"))
}
complete -o default -F _antenv antenv
`;
}

function zsh(commands: Completable[]): string {
  const specOf = (spelling: string, option: FlagDefinition): string => {
    const action = option.type === "boolean" ? "" : `:value:${choicesIn(option) ? `(${choicesIn(option)})` : "_files"}`;
    return quoted(`*${spelling}[${option.description?.replace(/[[\]:]/g, "\\$&")}]${action}`);
  };
  return `#compdef antenv
_antenv() {
  if ((CURRENT == 2)); then
    local -a names=(${commands.map(({ name, description }) => quoted(`${name}:${description}`)).join(" ")})
    _describe command names
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
${commands.map(({ name, flags }) => `    ${name}) _arguments ${flags.map(({ spelling, option }) => specOf(spelling, option)).join(" ")} '*:file:_files' ;;`).join("\n")}
  esac
}
if [[ $funcstack[1] == _antenv ]]; then _antenv "$@"; else compdef _antenv antenv; fi
`;
}

function fish(commands: Completable[]): string {
  const lines = commands.flatMap(({ name, description, flags }) => [
    `complete -c antenv -f -n __fish_use_subcommand -a ${name} -d ${quoted(description)}`,
    ...flags.map(({ spelling, option }) => {
      const flag = spelling.startsWith("--")
        ? `-l ${spelling.slice(2)}`
        : `${spelling.length === 2 ? "-s" : "-o"} ${spelling.slice(1)}`;
      const values = choicesIn(option) ? ` -x -a ${quoted(choicesIn(option))}` : " -r";
      const argument = option.type === "boolean" ? "" : values;
      return `complete -c antenv -n '__fish_seen_subcommand_from ${name}' ${flag}${argument} -d ${quoted(option.description ?? "")}`;
    }),
  ]);
  return `${lines.join("\n")}\n`;
}

const SHELLS = new Map(Object.entries({ bash, zsh, fish }));

const completions: Handler = async (flags, _, commands) => {
  const [shell = ""] = flags.positionals;
  const script = SHELLS.get(shell);
  if (!script)
    throw new UsageError(
      `there are no completions for "${shell}"`,
      didYouMean(shell, SHELLS.keys(), "Use bash, zsh or fish."),
    );
  writeText(script([...commands].map(toCompletable)));
  return 0;
};

export default completions;
