import { type Diagnostic, findingKey, type Refusal } from "../../diagnostics/diagnostic.ts";
import type { Template } from "../../syntax/template.ts";
import type { Attempt } from "../properties/write.ts";
import type { Element } from "./element.ts";
import type { ChainEntry, PropertyFile } from "./resolution.ts";
import type { BuiltFile } from "./whole-files.ts";

/** What is recorded for the report. It is never taken back, so it covers every arm of an unknown condition. */
export class Log {
  /** The `<project>` of each build file that was read, the main one first. */
  readonly buildFiles: Element[] = [];
  readonly chain: ChainEntry[] = [];
  readonly propertyFiles: PropertyFile[] = [];
  readonly diagnostics: Diagnostic[] = [];
  /** The conditions that did not hold, by the name that each would have set. */
  readonly unmet = new Map<string, Attempt>();
  /** By the key of the output. */
  readonly templates = new Map<string, Template | Refusal>();
  readonly builtFiles = new Map<string, BuiltFile>();
  readonly #reported = new Set<string>();

  /** Records a diagnostic once, however often a macro or loop meets it. */
  report(diagnostic: Diagnostic, key = findingKey(diagnostic)): void {
    if (this.#reported.has(key)) return;
    this.#reported.add(key);
    this.diagnostics.push(diagnostic);
  }
}
