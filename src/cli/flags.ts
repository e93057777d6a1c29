import type { ArgDef } from "citty";
import { addToGroup } from "../common/collections.ts";
import { checkOptionValue, type Option } from "../config/option.ts";
import { UsageError } from "../diagnostics/diagnostic.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import type { FlagName } from "./commands.ts";

export type FlagDefinition = ArgDef;
export type FlagDefinitions = Record<string, FlagDefinition>;

/** Ant's own spellings. */
const ANT_SPELLINGS = new Map(
  Object.entries({ "-propertyfile": "propertyfile", "-buildfile": "file", "-file": "file", "-lib": "lib" }),
);

export function flagSpellings(options: FlagDefinitions): Map<string, string> {
  const spellings = new Map([...ANT_SPELLINGS].filter(([, name]) => name in options));
  for (const [name, option] of Object.entries(options)) {
    if (option.type === "positional") continue;
    spellings.set(`--${name}`, name);
    for (const alias of ["alias" in option ? (option.alias ?? []) : []].flat()) spellings.set(`-${alias}`, name);
  }
  return spellings;
}

/**
 * A command's words, read strictly against its citty definitions. citty's own parser keeps only the last of a repeated
 * flag, accepts unknown ones, and reads `-propertyfile` as a cluster of letters.
 */
export class Flags {
  readonly positionals: string[] = [];
  /** What follows `--`. */
  readonly rest: string[] = [];
  readonly #values = new Map<string, string[]>();

  /** With `stopsAtWord`, the first word that is no option starts `rest`. */
  constructor(words: readonly string[], options: FlagDefinitions, stopsAtWord = false) {
    const spellings = flagSpellings(options);
    const queue = [...words];
    for (let word = queue.shift(); word !== undefined; word = queue.shift()) {
      const isOption = word.startsWith("-") && word !== "-";
      if (word === "--" || (!isOption && stopsAtWord)) {
        this.rest.push(...(isOption ? [] : [word]), ...queue);
        break;
      }
      if (!isOption) this.positionals.push(word);
      else if (/^-D./s.test(word) && "define" in options) {
        // As in Ant, a value may follow as a word of its own.
        const isComplete = word.includes("=") || !queue[0] || queue[0].startsWith("-");
        this.#add("define", isComplete ? word.slice(2) : `${word.slice(2)}=${queue.shift()}`);
      } else this.#read(word, queue, options, spellings);
    }
  }

  #read(word: string, queue: string[], options: FlagDefinitions, spellings: Map<string, string>): void {
    const [, spelling = "", attached] = /^([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
    const name = spellings.get(spelling);
    const option = name === undefined ? undefined : options[name];
    if (name === undefined || !option) {
      const longer = [...spellings.keys()].find(
        (each) => spelling.length > 3 && (each.startsWith(spelling) || spelling.startsWith(each)) && each.length > 2,
      );
      throw new UsageError(
        `unknown option ${spelling}`,
        didYouMean(spelling, spellings.keys(), longer ? `Did you mean "${longer}"?` : "Add --help to see the options."),
      );
    }
    if (option.type === "boolean") {
      if (attached !== undefined) throw new UsageError(`${spelling} takes no value`, `Write just ${spelling}.`);
      this.#add(name, "");
      return;
    }
    // Targets often start with a dash, so only a known flag shows that a value was forgotten.
    const value = attached ?? (name !== "target" && spellings.has(queue[0] ?? "") ? undefined : queue.shift());
    if (value === undefined || (value === "" && !name.endsWith("prefix")))
      throw new UsageError(`${spelling} needs a value`, `Write ${spelling} ${option.valueHint ?? "VALUE"}.`);
    if (option.type === "enum") checkOptionValue(spelling, { type: "string", enum: option.options }, value);
    this.#add(name, value);
  }

  #add(name: string, value: string): void {
    addToGroup(this.#values, name, value);
  }

  has(name: FlagName): boolean {
    return this.#values.has(name);
  }

  all(name: FlagName): string[] | undefined {
    return this.#values.get(name);
  }

  forOption({ flag }: Option): string[] | undefined {
    return this.#values.get(flag);
  }

  one(name: FlagName): string | undefined {
    return this.all(name)?.at(-1);
  }

  /** In milliseconds. A bare number is in `unit`. */
  duration(name: FlagName, unit: "ms" | "s"): number | undefined {
    const text = this.one(name);
    if (text === undefined) return undefined;
    const [, number, given = unit] = /^(\d+(?:\.\d+)?|\.\d+)(ms|s|m|h)?$/.exec(text) ?? [];
    const milliseconds = Number(number) * ({ ms: 1, s: 1000, m: 60_000, h: 3_600_000 }[given] as number);
    if (!(milliseconds < 2 ** 31))
      throw new UsageError(
        `--${name} cannot be "${text}"`,
        `Give a time below 24 days, such as 500ms, 30s or 5m; a bare number is in ${unit}.`,
      );
    return milliseconds;
  }
}
