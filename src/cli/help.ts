import manifest from "../../package.json" with { type: "json" };
import { groupBy } from "../common/collections.ts";
import { BUILD_OPTIONS, PERSONAL_OPTIONS, VARIABLE_OPTIONS } from "../config/options.ts";
import { COMMANDS, type Command } from "./commands.ts";
import type { FlagDefinition } from "./flags.ts";
import { flagsFor, OUTPUT_FLAGS, SOURCE_FLAGS, VERIFY_FLAGS, WATCH_FLAGS } from "./options.ts";

export const VERSION: string = manifest.version;

/** A command's own flags come first, under no table. */
const GROUPS: [heading: string, flags: object][] = [
  ["WATCHING", WATCH_FLAGS],
  ["SELECTING AND NAMING", flagsFor(VARIABLE_OPTIONS)],
  ["OUTPUTS", { ...OUTPUT_FLAGS, ...VERIFY_FLAGS }],
  ["THE BUILD", { ...flagsFor({ ...BUILD_OPTIONS, ...PERSONAL_OPTIONS }), timeout: true }],
  ["MESSAGES", SOURCE_FLAGS],
];

function flagRow(name: string, option: FlagDefinition): [string, string] {
  if (option.type === "positional") return [name.toUpperCase(), option.description ?? ""];
  const choices = option.type === "enum" ? `: ${option.options?.join(", ")}` : "";
  const alias = "alias" in option && option.alias ? `-${option.alias}, ` : "";
  const hint = option.type === "boolean" ? "" : ` ${option.valueHint ?? "NAME"}`;
  return [`${alias}--${name}${hint}`, `${option.description}${choices}`];
}

function section(heading: string, rows: [string, string][], color: boolean): string[] {
  const width = Math.max(...rows.map(([left]) => left.length));
  const lines = rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`.trimEnd());
  return rows.length === 0 ? [] : [[color ? `\x1b[1m${heading}\x1b[0m` : heading, ...lines].join("\n")];
}

function commandSections(name: string, { options }: Command, color: boolean): string[] {
  const groupOf = ([flag, { type }]: [string, FlagDefinition]): string =>
    type === "positional" ? "ARGUMENTS" : (GROUPS.find(([, flags]) => flag in flags)?.[0] ?? "OPTIONS");
  const groups = groupBy(Object.entries(options), groupOf);
  const words = (groups.get("ARGUMENTS") ?? []).map(([word, { required }]) =>
    required ? ` ${word.toUpperCase()}` : ` [${word.toUpperCase()}]`,
  );
  const headings = ["ARGUMENTS", "OPTIONS", ...GROUPS.map(([heading]) => heading)];
  return [
    ...section("USAGE", [[`antenv ${name} [OPTIONS]${words.join("")}`, ""]], color),
    ...headings.flatMap((heading) =>
      section(
        heading,
        (groups.get(heading) ?? []).map((each) => flagRow(...each)),
        color,
      ),
    ),
  ];
}

/** citty's own usage has one long list of flags, which it aligns to the right. */
export function helpText(name: string, color: boolean): string {
  const command = COMMANDS.get(name);
  const rootSections = (): string[] => [
    ...section(
      "USAGE",
      [
        ["antenv COMMAND [OPTIONS]", ""],
        ["antenv COMMAND --help", ""],
      ],
      color,
    ),
    ...section(
      "COMMANDS",
      [...COMMANDS].map(([each, { description }]) => [each, description]),
      color,
    ),
  ];
  const sections = [
    command?.description ?? `Ant's properties as .env, JSON and whole files, with no JVM (antenv v${VERSION})`,
    ...(command ? commandSections(name, command, color) : rootSections()),
    ...section("EXAMPLE", [[command?.example ?? "antenv compile", ""]], color),
  ];
  return `${sections.join("\n\n")}\n`;
}
