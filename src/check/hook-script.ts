// The text of the pre-commit hook. antenv owns only a marked block in it, which names no folder and no path of this
// machine, so that a tracked hook can be shared and a project can move.

import { basename, dirname, join, resolve } from "node:path";
import { quoted } from "../common/shell-words.ts";
import { CONFIG_NAME } from "../config/file.ts";
import { disk } from "../sources/file-system.ts";
import { PATHSPEC_VARIABLES } from "../sources/git-command.ts";

export const LAUNCHER_NAME = "antenv-launcher";
export const KEPT_HOOK_SUFFIX = ".before-antenv";

const BLOCK = /^# antenv: begin.*\r?\n[\s\S]*?^# antenv: end.*(\r?\n|$)/m;
/** What version 1 wrote below the first line. Its `exec` would keep anything after it from running. */
const FIRST_VERSION = /^# Installed by antenv init --hook\.\ncd .*\n(if \[ .*\n){2}exec antenv .*\n/m;
/** The lines that must stay first: the interpreter, and the start-up line of husky 8, which runs the script anew. */
const PREAMBLE = /^(#!.*\n)?([\s\S]*?^\. .*husky\.sh.*\n)?/m;

/** The file that runs before a commit. Husky 9 generates the folder that git uses, and its stub runs the file one level up. */
export function hookIn(hooksFolder: string): string {
  const isHusky =
    basename(hooksFolder) === "_" && (basename(dirname(hooksFolder)) === ".husky" || disk.stat(join(hooksFolder, "h")));
  return join(isHusky ? dirname(hooksFolder) : hooksFolder, "pre-commit");
}

export function checkArguments(configName: string): string {
  return `check --staged --all-projects${configName === CONFIG_NAME ? "" : ` --config ${quoted(configName)}`}`;
}

/**
 * A project's own antenv counts only if it was installed: git ignores it, and tracks nothing in its node_modules.
 * `check-ignore` also refuses a path through a link or a submodule. The variables would make git refuse every path.
 */
function block(checks: string[]): string {
  return `# antenv: begin. "antenv init --hook" renews this block.
antenv="$(git rev-parse --git-common-dir)/${LAUNCHER_NAME}"
[ -x "$antenv" ] || antenv=antenv
for antenv_own in node_modules/.bin/antenv */node_modules/.bin/antenv; do
  if [ -f "$antenv_own" ] && [ -x "$antenv_own" ] && (
    unset ${PATHSPEC_VARIABLES.join(" ")}
    git check-ignore -q "./$antenv_own" 2>/dev/null &&
      [ -z "$(git ls-files ":(literal,icase)\${antenv_own%/.bin/antenv}")" ]
  ); then antenv="./$antenv_own"; break; fi
done
${checks.map((words) => `"$antenv" ${words} || exit 1\n`).join("")}# antenv: end
`;
}

export function isShellScript(text: string): boolean {
  return !text.includes("\0") && (!text.startsWith("#!") || /^#!.*[/ ](sh|bash|dash|ash|ksh)\b/.test(text));
}

const blockIn = (script: string): RegExpExecArray | null => BLOCK.exec(script) ?? FIRST_VERSION.exec(script);

function checksIn(text: string): string[] {
  const found = [...text.matchAll(/check --staged(?: --all-projects)?( --config '.*?')?(?= \|\||;|$)/gm)];
  return found.map(([, config = ""]) => checkArguments(CONFIG_NAME) + config);
}

export function hasOutdatedBlock(script: string): boolean {
  const text = blockIn(script.replaceAll("\r\n", "\n"))?.[0];
  return text !== undefined && text.trimEnd() !== block(checksIn(text)).trimEnd();
}

/** The script with the block renewed, or else put first, where nothing that exits can come before it. */
export function withBlock(script: string, configName: string): string {
  const old = blockIn(script);
  const fresh = block([...new Set([...checksIn(old?.[0] ?? ""), checkArguments(configName)])]);
  if (old) return script.slice(0, old.index) + fresh + script.slice(old.index + old[0].length);
  const whole = script === "" || script.endsWith("\n") ? script : `${script}\n`;
  const preamble = PREAMBLE.exec(whole)?.[0] ?? "";
  return preamble + fresh + whole.slice(preamble.length);
}

/** For a hook that cannot take the block. One that was switched off stays off. */
export const WRAPPER = `#!/bin/sh\nif [ -x "$0${KEPT_HOOK_SUFFIX}" ]; then exec "$0${KEPT_HOOK_SUFFIX}" "$@"; fi\n`;

/** The words that start this very antenv. */
function ownCommand(): string[] {
  const script = process.argv[1] ?? "";
  if (/^\/\$bunfs\/|[\\/]~BUN[\\/]/.test(script)) return [process.execPath];
  const denoFlags = process.versions.deno
    ? ["run", "--allow-read", "--allow-env", "--allow-sys", "--allow-run=git"]
    : [];
  const bunFlags = process.versions.bun ? ["--no-env-file"] : [];
  return [process.execPath, ...denoFlags, ...bunFlags, resolve(script)];
}

/** For git clients whose PATH lacks antenv. It lies inside `.git`, so it can hold this machine's paths. */
export function launcherScript(): string {
  const words = ownCommand().map(quoted);
  return `#!/bin/sh
# Written by antenv init --hook, and run by the pre-commit hook.
if [ -x ${words[0]} ] && [ -e ${words.at(-1)} ]; then exec ${words.join(" ")} "$@"; fi
exec antenv "$@"
`;
}
