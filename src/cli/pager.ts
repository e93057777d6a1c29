import { printableJson } from "../diagnostics/printable.ts";
import { builtin } from "../system/builtin.ts";
import { installedPrograms } from "../system/launch.ts";
import { terminalSize } from "../system/terminal.ts";
import { definedOnly } from "../system/variables.ts";
import { writeText } from "./streams.ts";
import { withoutColor, wrapped } from "./wrap.ts";

/** Returns false if there is no pager, or it fails. */
function sendToPager(text: string): boolean {
  // As for git, leave the text on the screen.
  const env = { LESS: "FRX", ...definedOnly(process.env) };
  const chosen = process.env.ANTENV_PAGER ?? process.env.PAGER;
  const command = chosen ?? installedPrograms("less", env)[0];
  if (!command) return false;
  // Ctrl-C is the pager's to handle.
  process.on("SIGINT", () => {});
  const { status, signal } = builtin
    .childProcess()
    .spawnSync(command, { shell: chosen !== undefined, env, input: text, stdio: ["pipe", "inherit", "inherit"] });
  return signal !== null || status === 0;
}

/** Writes text for people to standard output. On a terminal it is wrapped, and paged if it fills the screen. */
export function writePage(text: string): void {
  const size = terminalSize(1);
  const fitted = wrapped(text, size?.columns);
  const isLong = size !== undefined && fitted.split("\n").length > size.rows;
  if (!isLong || !sendToPager(withoutColor(fitted))) writeText(fitted);
}

/** The same answer for programs, which is neither wrapped nor paged. */
export function writeJson(value: unknown): void {
  writeText(`${printableJson(value, 2)}\n`);
}
