import { type CommandDef, renderUsage } from "citty";
import manifest from "../../package.json" with { type: "json" };
import { COMMANDS, type Command } from "./commands.ts";
import type { FlagDefinition, FlagDefinitions } from "./flags.ts";

export const VERSION: string = manifest.version;

const ROOT: CommandDef = {
  meta: { name: "antenv", version: VERSION, description: "Ant's properties as .env and JSON, with no JVM" },
  subCommands: Object.fromEntries([...COMMANDS].map(([name, { definition }]) => [name, definition])),
};

/** citty spells a choice out in the left column, where a long one pushes every description off the screen. */
function narrowed(options: FlagDefinitions): FlagDefinitions {
  const narrow = (option: FlagDefinition): FlagDefinition =>
    option.type === "enum" && option.valueHint
      ? {
          type: "string",
          valueHint: option.valueHint,
          description: `${option.description}: ${option.options?.join(", ")}`,
        }
      : option;
  return Object.fromEntries(Object.entries(options).map(([name, option]) => [name, narrow(option)]));
}

export async function helpText(command: Command | undefined, color: boolean): Promise<string> {
  const usage = command
    ? await renderUsage({ ...command.definition, args: narrowed(command.options) }, ROOT)
    : await renderUsage(ROOT);
  const text = `${usage.replace(/[ ]+$/gm, "").trimEnd()}\n\nEXAMPLE\n\n  ${command?.example ?? "antenv compile"}\n`;
  return color ? text : text.replace(/\x1b\[\d+m/g, "");
}
