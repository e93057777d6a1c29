import { type CommandDef, defineCommand } from "citty";
import { SELECTION_OPTIONS, VARIABLE_OPTIONS } from "../config/options.ts";
import type { FlagDefinitions, Flags } from "./flags.ts";
import type { Log } from "./log.ts";
import { choice, flagsFor, OUTPUT_FLAGS, onOrOff, SOURCE_FLAGS, VERIFY_FLAGS, value, WATCH_FLAGS } from "./options.ts";

/** Resolves with the exit status. */
export type Handler = (flags: Flags, log: Log, commands: ReadonlyMap<string, Command>) => Promise<number>;

export interface Command {
  definition: CommandDef;
  description: string;
  options: FlagDefinitions;
  example: string;
  /** How many plain words it takes. */
  words: [least: number, most: number];
}

type Spec = Omit<Command, "definition" | "words"> & { words?: Command["words"] };

const word = (description: string, required: boolean): FlagDefinitions[string] => ({
  type: "positional",
  description,
  required,
});

const SPECS = {
  compile: {
    description: "Resolve once and write the outputs",
    options: {
      check: onOrOff("Write nothing, and exit 1 if an output is missing or stale"),
      ...VERIFY_FLAGS,
      ...OUTPUT_FLAGS,
      ...SOURCE_FLAGS,
    },
    example: "antenv compile -Dstage=test -o .env -o config.json",
  },
  watch: {
    description: "Compile, then keep the outputs current",
    options: {
      "on-change": value("CMD", "Shell command to run after outputs change; it gets the names in ANTENV_CHANGED"),
      "on-change-timeout": value("TIME", "Time allowed for that command (default 30s)"),
      "status-file": value("FILE", "Keep the daemon's state in this JSON file, for probes"),
      ...VERIFY_FLAGS,
      ...WATCH_FLAGS,
      ...OUTPUT_FLAGS,
      ...SOURCE_FLAGS,
    },
    example: "antenv watch -o .env --on-change 'systemctl reload app'",
  },
  check: {
    description: "Validate the chain, and write nothing",
    options: {
      files: word("File names from a hook runner; the whole chain is checked all the same", false),
      staged: onOrOff("Judge what is about to be committed, and fail on what HEAD does not have"),
      since: value("REV", "Fail only on what the merge base with REV does not have; for CI"),
      "all-projects": onOrOff("Every project in the work tree, as the hook does"),
      reporter: choice(["text", "json", "github"], "How to print the findings"),
      ...OUTPUT_FLAGS,
      ...SOURCE_FLAGS,
    },
    words: [0, Infinity],
    example: "antenv check --staged",
  },
  get: {
    description: "Print one raw value",
    options: { name: word("The property", true), ...SOURCE_FLAGS },
    words: [1, 1],
    example: "antenv get db.url",
  },
  explain: {
    description: "Show where a value came from, which writes lost to it, and what uses it",
    options: {
      name: word("Names or globs; without one, the chain and every property", false),
      unused: onOrOff("List the names that are set, and that nothing in the repository uses"),
      json: onOrOff("Print JSON"),
      ...flagsFor(SELECTION_OPTIONS),
      ...SOURCE_FLAGS,
    },
    words: [0, Infinity],
    example: "antenv explain db.url",
  },
  diff: {
    description: "Show how the values differ between git revisions, the work tree, or profiles",
    options: {
      rev: word("As in git: A, A B, A..B or A...B (default HEAD)", false),
      table: onOrOff("Set the profiles side by side, with the names that differ"),
      set: value("name=value", "Show what this definition would change; repeatable"),
      "exit-code": onOrOff("Exit 1 if a value differs"),
      json: onOrOff("Print JSON"),
      ...flagsFor(SELECTION_OPTIONS),
      ...SOURCE_FLAGS,
    },
    words: [0, 2],
    example: "antenv diff main...HEAD",
  },
  run: {
    description: "Run a program with the values in its environment",
    options: {
      command: word("The program and its arguments, after --", true),
      override: onOrOff("Let the values win over variables that are already set"),
      watch: onOrOff("Start the program anew when its values change"),
      ...WATCH_FLAGS,
      ...flagsFor(VARIABLE_OPTIONS),
      ...SOURCE_FLAGS,
    },
    example: "antenv run --watch -- node server.js",
  },
  init: {
    description: "Write antenv.json from what is in this folder",
    options: {
      hook: onOrOff("Also install the git pre-commit hook"),
      ...OUTPUT_FLAGS,
      force: onOrOff("Replace an existing antenv.json"),
      yes: onOrOff("Ask nothing, and take the default answers"),
      ...SOURCE_FLAGS,
      module: value("GLOB", "The folders that are modules; repeatable"),
    },
    example: "antenv init --hook",
  },
  completions: {
    description: "Print a completion script for bash, zsh or fish",
    options: { shell: word("bash, zsh or fish", true), help: SOURCE_FLAGS.help },
    words: [1, 1],
    example: "source <(antenv completions bash)",
  },
} satisfies Record<string, Spec>;

type CommandName = keyof typeof SPECS;

/** The flags that commands read by name, so that a slip in one does not compile. */
export type FlagName = { [Name in CommandName]: keyof (typeof SPECS)[Name]["options"] }[CommandName];

/** Each command's code is loaded only when it runs. */
const HANDLERS: Record<CommandName, () => Promise<{ default: Handler }>> = {
  compile: () => import("./commands/compile.ts"),
  watch: () => import("./commands/watch.ts"),
  check: () => import("./commands/check.ts"),
  get: () => import("./commands/get.ts"),
  explain: () => import("./commands/explain.ts"),
  diff: () => import("./commands/diff.ts"),
  run: () => import("./commands/run.ts"),
  init: () => import("./commands/init.ts"),
  completions: () => import("./commands/completions.ts"),
};

export const COMMANDS: ReadonlyMap<string, Command> = new Map(
  Object.entries<Spec>(SPECS).map(([name, spec]): [string, Command] => {
    const definition = defineCommand({
      meta: { name, description: spec.description },
      run: async ({ data }) => (await HANDLERS[name as CommandName]()).default(data.flags, data.log, COMMANDS),
    });
    return [name, { words: [0, 0], ...spec, definition }];
  }),
);
