import { type CommandDef, renderUsage } from "citty";
import manifest from "../../package.json" with { type: "json" };
import { COMMANDS, type Command } from "./commands.ts";

export const VERSION: string = manifest.version;

const ROOT: CommandDef = {
  meta: { name: "antenv", version: VERSION, description: "Ant's properties as .env and JSON, with no JVM" },
  subCommands: Object.fromEntries([...COMMANDS].map(([name, { definition }]) => [name, definition])),
};

export async function helpText(command: Command | undefined, color: boolean): Promise<string> {
  const usage = command
    ? await renderUsage({ ...command.definition, args: command.options }, ROOT)
    : await renderUsage(ROOT);
  const text = `${usage.replace(/[ ]+$/gm, "").trimEnd()}\n\nEXAMPLE\n\n  ${command?.example ?? "antenv compile"}\n`;
  return color ? text : text.replace(/\x1b\[\d+m/g, "");
}
