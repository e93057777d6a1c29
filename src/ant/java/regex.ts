import { Refusal } from "../../diagnostics/diagnostic.ts";
import { enforce } from "../../diagnostics/limits.ts";
import { builtin } from "../../system/builtin.ts";
import { Inexact } from "./inexact.ts";
import { translate } from "./regex-syntax.ts";

export interface Match {
  index: number;
  /** The whole match first. A group that took no part is empty. */
  groups: [string, ...string[]];
}

const PATIENCE_MS = 1000;
/** A search that takes longer than this counts against the patience for its expression. */
const SLOW_SEARCH_MS = 20;

const tooSlow = (): Inexact => new Inexact("a regular expression backtracks too much to be evaluated");

let sandbox: object | undefined;

/** V8 backtracks for as long as it takes, and only a script's timeout can stop it. */
function execWithTimeout(regex: RegExp, text: string): RegExpExecArray | null {
  const vm = builtin.vm();
  sandbox ??= vm.createContext({});
  try {
    return vm.runInContext("regex.exec(text)", Object.assign(sandbox, { regex, text }), { timeout: PATIENCE_MS });
  } catch {
    return null;
  }
}

/** A Java regular expression. `flags` may hold `i`, `m` and `s`. */
export class JavaRegex {
  readonly #regex: RegExp;
  readonly #groupCount: number;
  readonly #isRisky: boolean;
  #slowTime = 0;

  constructor(pattern: string, flags = "") {
    const { source, groupCount, isRisky } = translate(pattern, flags.replace(/[^ims]/g, ""));
    try {
      // JavaScriptCore gives up on heavy backtracking and reports no match. With a last choice that always matches at
      // the end, a true "no" can be told from that.
      this.#regex = new RegExp(`${source}|(?<none>)$`, "gv");
    } catch {
      throw new Inexact("antenv cannot translate a Java regular expression");
    }
    this.#groupCount = groupCount;
    this.#isRisky = isRisky;
  }

  find(text: string, from = 0): Match | undefined {
    if (from > text.length) return undefined;
    this.#regex.lastIndex = from;
    const started = performance.now();
    if (this.#slowTime > PATIENCE_MS) throw tooSlow();
    const found = this.#isRisky ? execWithTimeout(this.#regex, text) : this.#regex.exec(text);
    if (!found) throw tooSlow();
    const elapsed = performance.now() - started;
    if (elapsed > SLOW_SEARCH_MS) this.#slowTime += elapsed;
    if (found.groups?.none !== undefined) return undefined;
    const captured = Array.from({ length: this.#groupCount }, (_, index) => found.groups?.[`g${index + 1}`] ?? "");
    return { index: found.index, groups: [found[0], ...captured] };
  }

  test(text: string): boolean {
    return this.find(text) !== undefined;
  }

  /** Replaces the first match, or all. In `replacement`, `\1` is a group. */
  replace(text: string, replacement: string, all: boolean): string {
    // Ant rewrites its own notation into Java's, which then reads backslashes once more.
    const template = replacement.replace(/\\([\s\S])|\$/g, (_, escaped?: string) =>
      escaped === undefined ? "\\$" : /\d/.test(escaped) ? `$${escaped}` : escaped,
    );
    let result = "";
    let copied = 0;
    for (let match = this.find(text); match; ) {
      const { length } = match.groups[0];
      result += text.slice(copied, match.index) + fill(template, match.groups);
      enforce("value size", result.length, "the replaced text");
      copied = match.index + length;
      const next = length > 0 ? copied : copied + String.fromCodePoint(text.codePointAt(copied) ?? 0).length;
      match = all ? this.find(text, next) : undefined;
    }
    return result + text.slice(copied);
  }
}

function fill(template: string, groups: string[]): string {
  return template.replace(/\\([\s\S]?)|\$(\d*)/g, (_, escaped?: string, digits = "") => {
    if (escaped) return escaped;
    // Java takes as many digits as still name a group.
    let used = 1;
    while (used < digits.length && Number(digits.slice(0, used + 1)) < groups.length) used++;
    const group = digits === "" ? undefined : groups[Number(digits.slice(0, used))];
    if (group !== undefined) return group + digits.slice(used);
    const cause =
      digits === "" ? "a lone backslash or dollar sign" : `the group \\${digits[0]}, which the pattern lacks`;
    throw new Refusal(
      "invalid-build",
      `the replacement has ${cause}`,
      "Refer to groups as \\1, and write a plain backslash as \\\\\\\\.",
    );
  });
}
