import { Buffer } from "node:buffer";
import { basename, dirname, resolve } from "node:path";
import { CONFIG_NAME } from "../config/file.ts";
import { Refusal } from "../diagnostics/diagnostic.ts";
import { disk } from "../sources/file-system.ts";
import type { Repository } from "../sources/git.ts";
import { stageFile } from "../system/atomic-write.ts";
import { realPath } from "../system/links.ts";
import { quoted } from "../system/shell-words.ts";

/** The words that start this very antenv, for when there is none on the PATH. */
function ownCommand(): string[] {
  const script = process.argv[1] ?? "";
  if (/^\/\$bunfs\/|[\\/]~BUN[\\/]/.test(script)) return [process.execPath];
  const { deno, bun } = process.versions;
  const flags = deno
    ? ["run", "--allow-read", "--allow-env", "--allow-sys", "--allow-run=git"]
    : bun
      ? ["--no-env-file"]
      : [];
  return [process.execPath, ...flags, resolve(script)];
}

/** Installs the pre-commit hook for the project of this `antenv.json`, and returns its path. */
export function installHook(repository: Repository, config: string): string {
  const path = repository.hookPath("pre-commit");
  const folder = `./${repository.nameOf(realPath(dirname(config), disk)) ?? ""}`;
  const check = `check --staged${basename(config) === CONFIG_NAME ? "" : ` --config ${quoted(basename(config))}`}`;
  const command = ownCommand();
  const head = `#!/bin/sh\n# Installed by antenv init --hook.\ncd ${quoted(folder)} 2>/dev/null || exit 0 # This branch does not have the project.\n`;
  const script = `${head}if [ -x node_modules/.bin/antenv ]; then exec node_modules/.bin/antenv ${check}; fi
if [ -e ${quoted(command.at(-1) as string)} ] && [ -x ${quoted(command[0] as string)} ]; then exec ${command.map(quoted).join(" ")} ${check}; fi
exec antenv ${check}
`;
  if (disk.stat(path) || disk.readLink(path) !== undefined) {
    const text = disk.stat(path)?.kind === "file" ? Buffer.from(disk.read(path)).toString() : "";
    // Even antenv's own hook may have been added to since, so it is left as it is.
    if (text.startsWith(head)) return path;
    throw new Refusal(
      "output",
      `another hook is at ${path}, and is left as it is`,
      `Add this line to it: (cd ${quoted(folder)} && antenv ${check}) || exit 1`,
    );
  }
  stageFile(path, script, { mode: 0o755, inPlace: false }).commit();
  return path;
}
