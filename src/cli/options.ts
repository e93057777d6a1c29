import { delimiter } from "node:path";
import type { Choices, OutputChoices } from "../config/settings.ts";
import { FORMAT_NAMES, type FormatName } from "../snapshot/formats/table.ts";
import { VARIABLE_NAME } from "../snapshot/output.ts";
import { encodingNamed } from "../syntax/decode.ts";
import { type Flags, type Option, type Options, UsageError } from "./flags.ts";

export const toggle = (description: string): Option => ({ type: "boolean", description });
export const value = (valueHint: string, description: string, alias?: string): Option => ({
  type: "string",
  valueHint,
  description,
  alias,
});
export const choice = (options: string[], description: string): Option => ({ type: "enum", options, description });

export const SOURCE_OPTIONS: Options = {
  file: value("FILE", "Build file or property file; repeatable, loaded in order (default build.xml)", "f"),
  define: value("name=value", "Set a property ahead of the build, as in -Dname=value", "D"),
  propertyfile: value("FILE", "Load properties ahead of the build; also -propertyfile"),
  target: value("NAME", "Also evaluate this target and its dependencies; repeatable"),
  encoding: value("NAME", "Encoding of property files (default auto; iso-8859-1 is Ant's reading)"),
  lib: value("PATH", "Folders and jars for <property resource>"),
  offline: toggle("Take URLs from the cache only"),
  timeout: value("TIME", "Time allowed for each URL (default 10s)"),
  "ignore-fail": toggle("Make a <fail> that fires a warning"),
  "allow-exec": value("PROGRAM", "Let <exec> run this program, to learn its output; repeatable"),
  config: value("FILE", "Settings file (default antenv.json, if it is there)"),
  strict: toggle("Fail on warnings"),
  "show-secrets": toggle("Do not mask secret-looking values in messages"),
  quiet: { ...toggle("Print only errors"), alias: "q" },
  verbose: toggle("Print every warning in full, and each source"),
  help: { ...toggle("Show this help"), alias: "h" },
};

export const SELECTION_OPTIONS: Options = {
  include: value("GLOB", "Only the properties whose names match; repeatable"),
  exclude: value("GLOB", "Leave out the properties whose names match; repeatable"),
  all: toggle("Also built-ins and the environment"),
};

export const NAMING_OPTIONS: Options = {
  prefix: value("TEXT", "Text before each variable name, as in VITE_"),
  rename: value("name=VARIABLE", "Choose one property's variable; repeatable"),
};

export const OUTPUT_OPTIONS: Options = {
  out: value("FILE", "File to write, or - for standard output; repeatable (default .env)", "o"),
  format: { ...choice(FORMAT_NAMES, "By extension, else env"), valueHint: "NAME" },
  ...SELECTION_OPTIONS,
  ...NAMING_OPTIONS,
  mode: value("OCTAL", "Mode of a new file (default 0600)"),
  "in-place": toggle("Keep the inode, for single-file bind mounts"),
  force: toggle("Replace a file that antenv did not write"),
};

export const WATCH_OPTIONS: Options = {
  debounce: value("TIME", "Quiet time before resolving again (default 10ms)"),
  poll: toggle("Poll instead of using file events, for network and container mounts"),
  "poll-interval": value("TIME", "Time between polls (default 250ms)"),
  refresh: value("TIME", "Time between requests for URLs (default 60s; 0 for never)"),
  grace: value("TIME", "Time between TERM and KILL for a child (default 5s)"),
  log: choice(["text", "json"], "With json, one event to a line"),
};

function pairs(
  flags: Flags,
  name: string,
  example: string,
  split: (text: string) => number,
): Record<string, string> | undefined {
  const entries = flags.all(name)?.map((text) => {
    const equals = split(text);
    if (equals < 1)
      throw new UsageError(
        `${example.split(/ |name/)[0]} needs a name, an equals sign and a value`,
        `Write ${example}.`,
      );
    return [text.slice(0, equals), text.slice(equals + 1)];
  });
  return entries && Object.fromEntries(entries);
}

function outputChoices(flags: Flags): OutputChoices {
  const [prefix, mode] = [flags.one("prefix"), flags.one("mode")];
  const rename = pairs(flags, "rename", "--rename name=VARIABLE", (text) => text.lastIndexOf("="));
  const wrong = [...(prefix ? [prefix] : []), ...Object.values(rename ?? {})].find((name) => !VARIABLE_NAME.test(name));
  if (wrong !== undefined)
    throw new UsageError(
      `"${wrong}" cannot be in a variable name`,
      "Use letters, digits and _, and do not start with a digit.",
    );
  if (mode !== undefined && !/^0?[0-7]{3}$/.test(mode))
    throw new UsageError(`--mode cannot be "${mode}"`, "Give it in octal, as in 0644.");
  const format = flags.one("format") as FormatName | undefined;
  return {
    format,
    include: flags.all("include"),
    exclude: flags.all("exclude"),
    all: flags.on("all"),
    prefix,
    rename,
    mode,
    inPlace: flags.on("in-place"),
    force: flags.on("force"),
  };
}

export function choicesOf(flags: Flags): Choices {
  const encoding = flags.one("encoding");
  if (encoding !== undefined && encoding !== "auto" && !encodingNamed(encoding)) {
    throw new UsageError(
      `the encoding "${encoding}" is not known`,
      "Use auto, utf-8, iso-8859-1, windows-1252, shift_jis or the like.",
    );
  }
  return {
    cwd: process.cwd(),
    env: process.env,
    config: flags.one("config"),
    sources: flags.all("file"),
    defines: pairs(flags, "define", "-Dname=value", (text) => text.indexOf("=")),
    propertyFiles: flags.all("propertyfile"),
    targets: flags.all("target"),
    encoding,
    lib: flags.all("lib")?.flatMap((path) => path.split(delimiter)),
    offline: flags.on("offline"),
    timeoutMs: flags.duration("timeout", "s"),
    ignoreFail: flags.on("ignore-fail"),
    allowExec: flags.all("allow-exec"),
    strict: flags.on("strict"),
    outputs: flags.all("out")?.map((path) => ({ path })),
    output: outputChoices(flags),
  };
}
