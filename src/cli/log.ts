import { type ConsolaInstance, createConsola, LogLevels } from "consola/core";
import type { Resolution } from "../ant/project/resolution.ts";
import { type Diagnostic, isError, plural } from "../diagnostics/diagnostic.ts";
import { shortPath } from "../diagnostics/position.ts";
import { printable, printableJson } from "../diagnostics/printable.ts";
import { toProblem, type View } from "../diagnostics/problem.ts";
import { foldByCause, problemText, summaryLines } from "../diagnostics/reporters.ts";
import { maskerFor } from "../snapshot/masking.ts";
import { isTerminal, terminalSize } from "../system/terminal.ts";
import type { Flags } from "./flags.ts";
import { usesColor, writeMessage } from "./streams.ts";
import { wrapped } from "./wrap.ts";

type Level = "error" | "warn" | "info" | "debug";

/** What is logged: the text for people, and the fields for `--log json`. */
interface Entry {
  text: string;
  fields: { event: string } & Record<string, unknown>;
}

const MOST_ERRORS = 20;

/** All that antenv says on standard error. */
export class Log {
  readonly cwd: string = process.cwd();
  readonly color: boolean = usesColor(2);
  readonly isVerbose: boolean;
  readonly showSecrets: boolean;
  readonly isJson: boolean;
  readonly #consola: ConsolaInstance;

  constructor(flags: Flags) {
    this.isVerbose = flags.has("verbose");
    this.showSecrets = flags.has("show-secrets");
    this.isJson = flags.one("log") === "json";
    // consola's own reporters would write to standard output, restyle the user's text, and fold repeated lines.
    this.#consola = createConsola({
      level: flags.has("quiet") ? LogLevels.error : this.isVerbose ? LogLevels.debug : LogLevels.info,
      throttle: 0,
      reporters: [{ log: ({ args, type, date }) => this.#write(args[0], type, date) }],
    });
  }

  #write({ text, fields }: Entry, level: string, date: Date): void {
    writeMessage(
      `${this.isJson ? printableJson({ time: date.toISOString(), level, ...fields }) : wrapped(text, terminalSize(2)?.columns)}\n`,
    );
  }

  /** `text` must already be safe for a terminal. */
  block(level: Level, text: string, fields: Entry["fields"] = { event: "message", message: text }): void {
    this.#consola[level].raw({ text, fields });
  }

  say(level: Level, message: string, fields: Entry["fields"] = { event: "message" }): void {
    this.block(level, printable(message), { ...fields, message });
  }

  path(path: string): string {
    return shortPath(path, this.cwd);
  }

  view(...resolutions: Resolution[]): View {
    return { cwd: this.cwd, masker: maskerFor(this.showSecrets, ...resolutions) };
  }

  /** Errors in full; warnings one line to a kind, unless `--verbose`. */
  diagnostics(diagnostics: readonly Diagnostic[], ...resolutions: Resolution[]): void {
    const view = this.view(...resolutions);
    const isFull = this.isVerbose || this.isJson;
    const errors = foldByCause(diagnostics.filter(isError));
    const warnings = diagnostics.filter((each) => !isError(each));
    for (const diagnostic of isFull ? diagnostics : errors.slice(0, MOST_ERRORS)) {
      const problem = toProblem(diagnostic, view);
      this.block(isError(diagnostic) ? "error" : "warn", problemText(problem, this.color), {
        event: problem.severity,
        ...problem,
      });
    }
    if (isFull) return;
    if (errors.length > MOST_ERRORS)
      this.say("error", `${plural(errors.length - MOST_ERRORS, "more error")}; add --verbose to see all.`);
    if (warnings.length === 0 || this.#consola.level < LogLevels.warn) return;
    for (const line of summaryLines(warnings, view, this.color, isTerminal(2))) this.block("warn", line);
    this.say("warn", `${plural(foldByCause(warnings).length, "warning")}; add --verbose for the detail.`);
  }

  /** Under `--verbose`, the chain of sources with the missing ones. */
  chain(resolution: Resolution): void {
    if (!this.isVerbose) return;
    const { masker } = this.view(resolution);
    for (const { path, found } of resolution.chain)
      this.say("debug", `${found ? "read" : "not found, so skipped:"} ${masker.text(this.path(path))}`);
  }
}
