import { runCommand } from "citty";
import { Refusal, UsageError } from "../diagnostics/diagnostic.ts";
import { printable } from "../diagnostics/printable.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import { gitTimeoutSeconds } from "../sources/git-command.ts";
import { describeSystemError } from "../system/system-errors.ts";
import { terminalSize } from "../system/terminal.ts";
import { COMMANDS } from "./commands.ts";
import { Flags } from "./flags.ts";
import { Log } from "./log.ts";
import { usesColor, writeMessage, writeText } from "./streams.ts";
import { wrapped } from "./wrap.ts";

const writeFitted = (text: string): void => writeMessage(wrapped(text, terminalSize(2)?.columns));

async function showHelp(name: string | undefined): Promise<number> {
  const [{ helpText }, { writePage }] = await Promise.all([import("./help.ts"), import("./pager.ts")]);
  writePage(helpText(name ?? "", usesColor(1)));
  return 0;
}

async function dispatch([name, ...words]: string[]): Promise<number> {
  if (name === undefined) {
    writeFitted((await import("./help.ts")).helpText("", usesColor(2)));
    return 2;
  }
  if (/^(--help|-h|help)$/.test(name)) return showHelp(words[0]);
  if (/^(--version|-version|-v|-V)$/.test(name)) {
    writeText(`${(await import("./help.ts")).VERSION}\n`);
    return 0;
  }
  const command = COMMANDS.get(name);
  if (!command) {
    const message = name.startsWith("-") ? "the command must come before its options" : `unknown command "${name}"`;
    throw new UsageError(
      message,
      didYouMean(
        name,
        [...COMMANDS.keys(), "--help", "--version"],
        `The commands are: ${[...COMMANDS.keys()].join(", ")}.`,
      ),
    );
  }
  const flags = new Flags(words, command.options, name === "run");
  if (flags.has("help")) return showHelp(name);
  if (name !== "run") flags.positionals.push(...flags.rest);
  const [least, most] = command.words;
  if (flags.positionals.length < least)
    throw new UsageError(`antenv ${name} needs an argument`, `For example: ${command.example}`);
  if (flags.positionals.length > most)
    throw new UsageError(
      `unexpected argument "${flags.positionals[most]}"`,
      "Name a build file with -f, and a target with --target.",
    );
  // Refused now, as later it would pass for a fault of the file that git was asked about.
  gitTimeoutSeconds(process.env);
  const log = new Log(flags);
  try {
    return (await runCommand(command.definition, { rawArgs: [], data: { flags, log } })).result as number;
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    log.diagnostics([thrown.diagnostic]);
    return 1;
  }
}

/** Runs a command line and resolves with its exit status. No stack trace reaches the user. */
export async function main(words: string[]): Promise<number> {
  try {
    return await dispatch(words);
  } catch (thrown) {
    const remedy =
      thrown instanceof UsageError
        ? thrown.remedy
        : "If the input is sound, this is a fault in antenv; ANTENV_DEBUG=1 shows where.";
    writeFitted(`error: ${printable(describeSystemError(thrown))}\n  ${printable(remedy)}\n`);
    if (process.env.ANTENV_DEBUG && thrown instanceof Error) writeMessage(`${thrown.stack}\n`);
    return thrown instanceof UsageError ? 2 : 1;
  }
}
