// A regular expression from a user can backtrack without end. V8 goes on until a script's timeout stops it, and
// JavaScriptCore, which no timeout interrupts, gives up by itself on nested repeats, but then reports no match.

import { builtin } from "./builtin.ts";
import { tryCall } from "./system-errors.ts";

const PATIENCE_MS = 1000;

let sandbox: object | undefined;

/** Whether the whole text fits a JavaScript pattern. Undefined if that takes too long to tell. */
export function matchesWhole(pattern: string, text: string): boolean | undefined {
  // The empty last choice always matches, so no match at all means that the engine gave up.
  const regex = new RegExp(`^(?:${pattern})$${text === "" ? "" : "|"}`);
  const vm = builtin.vm();
  sandbox ??= vm.createContext({});
  const context = Object.assign(sandbox, { regex, text });
  const found = tryCall(() => vm.runInContext("regex.exec(text)", context, { timeout: PATIENCE_MS }));
  if (found === null && text === "") return false;
  return found ? found[0] === text : undefined;
}
