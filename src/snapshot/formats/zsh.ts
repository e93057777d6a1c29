// zsh gives many ordinary names a meaning that bash does not. No quoting helps, as it acts on the value after the
// assignment. Such a variable still serves every other reader, so it is left out only where zsh would run something.

import { isReservedVariable } from "../../system/reserved-variables.ts";

/** Their values are commands. The lower-case ones are zsh's other names for PATH and its like, and its hooks. */
const COMMANDS = /^(STTY|NULLCMD|READNULLCMD|path|fpath|cdpath|module_path|mailpath|\w+_functions)$/;
/** Their values are arithmetic, which reads other variables as arithmetic too, and runs a `$(…)` in a subscript. */
const NUMBERS =
  /^(COLUMNS|LINES|E?GID|ERRNO|FUNCNEST|HISTSIZE|SAVEHIST|KEYTIMEOUT|LISTMAX|SHLVL|TRY_BLOCK_(ERROR|INTERRUPT)|ZLE_RPROMPT_INDENT|REPORT(TIME|MEMORY)|DIRSTACKSIZE|PERIOD|TMOUT|BAUD|LOGCHECK)$/;
/** Their values are expanded each time that they are shown. */
const PROMPTS = /^(PROMPT[234]?|prompt|RPROMPT2?|RPS[12]|SPROMPT|PROMPT_EOL_MARK|MAILPATH)$/;
/** zsh refuses these, or acts on them: under root, USERNAME and GID change who the shell is. */
const OWN =
  /^(USERNAME|E?GID|ARGC|ARGV0|TTYIDLE|HISTCHARS|KEYBOARD_HACK|WATCH|MODULE_PATH|ZSH_(EVAL_CONTEXT|SUBSHELL)|status|argv)$/;

const EXPANSION = /\$\S|`/;
const ASSIGNMENT = /=|\+\+|--/;

type ValueOf = (variable: string) => string | undefined;

function arithmeticRuns(value: string, lookUp: ValueOf): boolean {
  // A set's iterator also visits what is added on the way.
  const expressions = new Set([value]);
  for (const expression of expressions) {
    const names = expression.match(/[A-Za-z_]\w*/g) ?? [];
    // Arithmetic can also assign, as in PATH=0.
    const assigns =
      ASSIGNMENT.test(expression) && names.some((name) => isReservedVariable(name) || COMMANDS.test(name));
    if (EXPANSION.test(expression) || assigns) return true;
    for (const name of names) expressions.add(lookUp(name) ?? "");
  }
  return false;
}

/** Whether zsh could run a command because of this variable. `lookUp` gives the variables that are set with it. */
export function runsInZsh(variable: string, value: string, lookUp: ValueOf): boolean {
  if (NUMBERS.test(variable)) return arithmeticRuns(value, lookUp);
  return COMMANDS.test(variable) || (PROMPTS.test(variable) && EXPANSION.test(value));
}

/** Whether zsh does something else with this variable than to keep its value. */
export function isMisreadByZsh(variable: string, value: string): boolean {
  return OWN.test(variable) || (NUMBERS.test(variable) && !/^(0|[1-9]\d*)$/.test(value));
}
