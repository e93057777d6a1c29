// The text of the pre-commit hook. antenv owns only a marked block in it, which names no folder and no path of this
// machine, so that a tracked hook can be shared and a project can move.

import { resolve } from "node:path";
import { quoted } from "../common/shell-words.ts";
import { CONFIG_NAME } from "../config/file.ts";

export const LAUNCHER_NAME = "antenv-launcher";
export const KEPT_HOOK_SUFFIX = ".before-antenv";

const BLOCK = /^# antenv: begin.*\r?\n[\s\S]*?^# antenv: end.*(\r?\n|$)/m;
/** What version 1 wrote below the first line. Its `exec` would keep anything after it from running. */
const FIRST_VERSION = /^# Installed by antenv init --hook\.\ncd .*\n(if \[ .*\n){2}exec antenv .*\n/m;
/** The lines that must stay first: the interpreter, and the start-up line of husky 8, which runs the script anew. */
const PREAMBLE = /^(#!.*\n)?([\s\S]*?^\. .*husky\.sh.*\n)?/m;

export function checkArguments(configName: string): string {
  return `check --staged --all-projects${configName === CONFIG_NAME ? "" : ` --config ${quoted(configName)}`}`;
}

function block(checks: string[]): string {
  return `# antenv: begin. "antenv init --hook" renews this block.
for antenv in node_modules/.bin/antenv */node_modules/.bin/antenv "$(git rev-parse --git-common-dir)/${LAUNCHER_NAME}" antenv; do
  if [ -f "$antenv" ] && [ -x "$antenv" ]; then break; fi
done
${checks.map((words) => `"$antenv" ${words} || exit 1\n`).join("")}# antenv: end
`;
}

export function isShellScript(text: string): boolean {
  return !text.includes("\0") && (!text.startsWith("#!") || /^#!.*[/ ](sh|bash|dash|ash|ksh)\b/.test(text));
}

/** The script with the block renewed, or else put first, where nothing that exits can come before it. */
export function withBlock(script: string, configName: string): string {
  const old = BLOCK.exec(script) ?? FIRST_VERSION.exec(script);
  const earlier = [...(old?.[0] ?? "").matchAll(/check --staged(?: --all-projects)?( --config '.*?')?(?= \|\||;|$)/gm)];
  const checks = earlier.map(([, config = ""]) => checkArguments(CONFIG_NAME) + config);
  const fresh = block([...new Set([...checks, checkArguments(configName)])]);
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
