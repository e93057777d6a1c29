import type { RuleId } from "./rules.ts";

/** A decoded file or URL. `syntax` tells the masker where the values are in a quoted line. */
export interface SourceText {
  path: string;
  text: string;
  syntax: "xml" | "properties" | "json" | "snapshot";
}

/** A position is an offset; it becomes a line and a column only when it is shown. */
export interface Place {
  source: SourceText;
  offset: number;
}

interface Note {
  place?: Place | undefined;
  text: string;
}

/** Names a build. Each part is set only where there are several settings files, or modules, or profiles. */
export interface BuildLabel {
  config?: string | undefined;
  module?: string | undefined;
  profile?: string | undefined;
}

export interface Diagnostic {
  rule: RuleId;
  severity: "error" | "warning";
  /** Holds no line number, so that it can be matched across revisions. */
  message: string;
  place?: Place | undefined;
  /** The second places that matter. */
  notes?: Note[] | undefined;
  remedy: string;
  property?: string | undefined;
  /** The builds that have this finding. */
  builds?: BuildLabel[];
  /** Findings of one rule with the same cause are shown to people as one. */
  cause?: string | undefined;
  /** For a step that failed: the names and files that it looked for in vain. */
  lacks?: { names: string[]; paths: string[] };
  /** The text or the path that it refused. An unset reference in it is the likely cause. */
  subject?: string;
  /** Whether it is too unsure to be told, unless a change has taken the property's definition away. */
  needsLostDefinition?: boolean;
  /** Whether it comes from this machine's environment, and so may not show on another. */
  isMachineSpecific?: boolean | undefined;
}

export type Details = Pick<Diagnostic, "place" | "notes" | "property" | "cause" | "subject" | "isMachineSpecific">;

/** What tells a finding from every other. */
export const findingKey = ({ message, place }: Diagnostic): string =>
  `${message} ${place?.source.path} ${place?.offset}`;

/** Only the parts of a build that name it. */
export function labelOf({ config, module, profile }: BuildLabel): BuildLabel {
  return Object.fromEntries(Object.entries({ config, module, profile }).filter(([, part]) => part !== undefined));
}

export function describeBuild({ config, module, profile }: BuildLabel): string {
  const moduleText = module === "." ? "the top module" : module && `module ${module}`;
  return [config, moduleText, profile && `profile ${profile}`].filter(Boolean).join(", ");
}

export function warning(rule: RuleId, message: string, remedy: string, details: Details = {}): Diagnostic {
  return { rule, severity: "warning", message, remedy, ...details };
}

export function error(rule: RuleId, message: string, remedy: string, details: Details = {}): Diagnostic {
  return { rule, severity: "error", message, remedy, ...details };
}

export const isError = (diagnostic: Diagnostic): boolean => diagnostic.severity === "error";

/** Bad input. A caller that knows the place fills it in where the thrower could not. */
export class Refusal extends Error {
  readonly diagnostic: Diagnostic;

  constructor(rule: RuleId, message: string, remedy: string, details: Details = {}) {
    super(message);
    this.diagnostic = error(rule, message, remedy, details);
  }
}

/** The result of `work`, or the refusal that it threw. */
export function orRefusal<T>(work: () => T): T | Refusal {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof Refusal) return thrown;
    throw thrown;
  }
}

/** Runs `work`, and gives any refusal from it that has no place of its own this one. */
export function at<T>(place: Place | undefined, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof Refusal) thrown.diagnostic.place ??= place;
    throw thrown;
  }
}

export const plural = (count: number, noun: string, many = `${noun}s`): string =>
  `${count} ${count === 1 ? noun : many}`;

export const capitalized = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** Joins up to `most` items and counts the rest. */
export function listed(items: readonly string[], most = 8): string {
  const shown = items.slice(0, most).join(", ");
  return items.length > most ? `${shown} and ${items.length - most} more` : shown;
}

/** The command line, or a call to the library, is wrong: exit status 2. */
export class UsageError extends Error {
  readonly remedy: string;

  constructor(message: string, remedy: string) {
    super(message);
    this.remedy = remedy;
  }

  forLibrary(): TypeError {
    return new TypeError(`${this.message}. ${this.remedy}`);
  }
}
