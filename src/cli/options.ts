import { delimiter } from "node:path";
import type { Invocation } from "../config/invocation.ts";
import { checkOptionValue, type Given, type Option, type OptionTable } from "../config/option.ts";
import { BUILD_OPTIONS, OUTPUT_OPTIONS, PERSONAL_OPTIONS } from "../config/options.ts";
import { type Diagnostic, UsageError, warning } from "../diagnostics/diagnostic.ts";
import { isTerminal } from "../system/terminal.ts";
import type { FlagDefinition, Flags } from "./flags.ts";
import { Progress } from "./progress.ts";

export const onOrOff = (description: string): FlagDefinition => ({ type: "boolean", description });
export const choice = (options: string[], description: string): FlagDefinition => ({
  type: "enum",
  options,
  description,
});

export function value(valueHint: string, description: string, alias?: string): FlagDefinition {
  return { type: "string", valueHint, description, alias };
}

function flagFor({ hint = "", alias, schema }: Option): FlagDefinition {
  const { type, description = "" } = schema;
  if (type === "boolean") return onOrOff(description);
  if (schema.enum) return { ...choice([...schema.enum], description), valueHint: hint };
  return value(hint, type === "string" ? description : `${description}; repeatable`, alias);
}

/** No command reads these by name, as they reach it in its invocation. */
export function flagsFor(table: OptionTable): Record<never, FlagDefinition> {
  return Object.fromEntries(Object.values(table).map((spec) => [spec.flag, flagFor(spec)]));
}

export const SOURCE_FLAGS = {
  ...flagsFor({ ...BUILD_OPTIONS, ...PERSONAL_OPTIONS }),
  timeout: value("TIME", "Time allowed for each URL (default 10s)"),
  "show-secrets": onOrOff("Do not mask secret-looking values in messages"),
  quiet: { ...onOrOff("Print only errors"), alias: "q" },
  verbose: onOrOff("Print every warning in full, and each source"),
  help: { ...onOrOff("Show this help"), alias: "h" },
};

export const OUTPUT_FLAGS = {
  out: value("FILE", "File to write, or - for standard output; repeatable (default .env)", "o"),
  ...flagsFor(OUTPUT_OPTIONS),
  force: onOrOff("Replace a file that antenv did not write"),
};

export const VERIFY_FLAGS = {
  verify: value("CMD", "Shell command that must accept each changed output, which it finds in ANTENV_FILE"),
  "verify-timeout": value("TIME", "Time allowed for that command (default 30s)"),
};

export const WATCH_FLAGS = {
  debounce: value("TIME", "Quiet time before resolving again (default 10ms)"),
  poll: onOrOff("Poll instead of using file events, for network and container mounts"),
  "poll-interval": value("TIME", "Time between polls (default 250ms)"),
  refresh: value("TIME", "Time between requests for URLs (default 60s; 0 for never)"),
  grace: value("TIME", "Time between TERM and KILL for a child (default 5s)"),
  log: choice(["text", "json"], "With json, one event to a line"),
};

export function splitPair(text: string, { flag, hint }: Pick<Option, "flag" | "hint">): [string, string] {
  // A value may hold an equals sign, and a variable's name cannot.
  const equals = flag === "rename" ? text.lastIndexOf("=") : text.indexOf("=");
  const spelling = flag === "define" ? "-D" : `--${flag} `;
  if (equals >= 1) return [text.slice(0, equals), text.slice(equals + 1)];
  throw new UsageError(`${spelling.trim()} needs a name, an equals sign and a value`, `Write ${spelling}${hint}.`);
}

function valueFrom(words: string[], option: Option): unknown {
  const { type } = option.schema;
  if (type === "boolean") return true;
  if (type === "object") return Object.fromEntries(words.map((word) => splitPair(word, option)));
  return type === "array" ? words : words.at(-1);
}

/** The options of a table that were given, checked and under their keys. */
function readOptions<Table extends OptionTable>(flags: Flags, table: Table): Given<Table> {
  const entries = Object.entries(table).flatMap(([key, option]) => {
    const words = flags.forOption(option);
    if (!words) return [];
    const value = valueFrom(words, option);
    checkOptionValue(`--${option.flag}`, option.schema, value);
    return [[key, value]];
  });
  return Object.fromEntries(entries);
}

/** A flag that takes one value keeps the last, which is seldom what someone who gives two means. */
function repeatedFlags(flags: Flags): Diagnostic[] {
  const single = Object.values({ ...BUILD_OPTIONS, ...OUTPUT_OPTIONS }).filter(
    ({ schema }) => schema.type === "string",
  );
  const repeated = single.filter((option) => new Set(flags.forOption(option)).size > 1);
  return repeated.map(({ flag }) => {
    const message = `--${flag} is given more than once, and only the last one counts`;
    return warning(
      "ignored-option",
      message,
      'Give it once. Outputs that differ belong under "outputs" in antenv.json.',
    );
  });
}

export function invocationFromFlags(flags: Flags): Invocation {
  const showsProgress =
    !flags.has("quiet") && flags.one("log") !== "json" && process.env.TERM !== "dumb" && isTerminal(2);
  const progress = showsProgress ? new Progress() : undefined;
  return {
    onProgress: progress && ((text) => progress.update(text)),
    ...readOptions(flags, { ...BUILD_OPTIONS, ...PERSONAL_OPTIONS }),
    cwd: process.cwd(),
    env: process.env,
    configs: flags.forOption(PERSONAL_OPTIONS.config),
    profiles: flags.forOption(PERSONAL_OPTIONS.profile),
    modules: flags.forOption(PERSONAL_OPTIONS.module),
    warnings: repeatedFlags(flags),
    lib: flags.forOption(BUILD_OPTIONS.lib)?.flatMap((path) => path.split(delimiter)),
    timeoutMs: flags.duration("timeout", "s"),
    outputs: flags.all("out")?.map((path) => ({ path })),
    output: { ...readOptions(flags, OUTPUT_OPTIONS), force: flags.has("force") },
  };
}
