// Every option that more than one front end has. The flags, the keys of antenv.json, the library's options, their types,
// their merging and what `init` saves are all made from these tables.

import { FORMAT_NAMES, type FormatName } from "../snapshot/formats/table.ts";
import { encodingNamed } from "../syntax/decode.ts";
import { ESCAPES, type EscapeName } from "../syntax/escapes.ts";
import { LIST, list, pairs, type Schema, TEXT, text, toggle, withDefault } from "./option.ts";

export const SCALAR: Schema = { type: ["string", "number", "boolean"] };
const VARIABLE: Schema = {
  ...TEXT,
  pattern: "^[A-Za-z_][A-Za-z0-9_]*$",
  remedy: "A variable name has only letters, digits and _, and does not start with a digit.",
};
const PREFIX: Schema = { ...VARIABLE, pattern: "^([A-Za-z_][A-Za-z0-9_]*)?$" };
const MODE: Schema = { ...TEXT, pattern: "^0?[0-7]{3}$", remedy: "Give it in octal, as in 0644." };
const DELIMITERS: Schema = {
  ...LIST,
  minItems: 1,
  items: { ...TEXT, pattern: ".", remedy: "A delimiter cannot be empty." },
};
const ENCODING: Schema = {
  ...TEXT,
  accepts: (name) => name === "auto" || encodingNamed(name) !== undefined,
  remedy: "That encoding is not known. Use auto, utf-8, iso-8859-1, windows-1252, shift_jis or the like.",
};

/** Those that a profile may have too. */
export const PROFILE_OPTIONS = {
  sources: {
    ...list("file", "FILE", "Build and property files, in order (default build.xml)", { ...LIST, minItems: 1 }),
    alias: "f",
    holdsPaths: true,
  },
  defines: {
    ...pairs("define", "name=value", "Properties that win over the build, as in -Dname=value", SCALAR),
    alias: "D",
  },
  propertyFiles: {
    ...list("propertyfile", "FILE", "Files that win over the build, as with Ant's -propertyfile"),
    holdsPaths: true,
  },
  targets: list("target", "NAME", "Targets to evaluate after the top level, with their dependencies"),
};

export const BUILD_OPTIONS = {
  ...PROFILE_OPTIONS,
  encoding: text("encoding", "NAME", "Of property files (default auto; iso-8859-1 is Ant's reading)", ENCODING),
  lib: { ...list("lib", "PATH", "Folders and jars for <property resource>"), holdsPaths: true },
  offline: toggle("offline", "Take URLs from the cache only"),
  ignoreFail: toggle("ignore-fail", "Make a <fail> that fires a warning"),
  ignoreMissing: toggle("ignore-missing", "Make a missing import, file or folder a warning"),
  strict: toggle("strict", "Fail on warnings"),
};

/** What only the user can say, and no file in a repository. */
export const PERSONAL_OPTIONS = {
  allowExec: list("allow-exec", "PROGRAM", "Programs that <exec> may run, to learn their output"),
  config: text("config", "FILE", "Settings file (default antenv.json, here or above)"),
  profile: text(
    "profile",
    "NAME",
    "A profile of antenv.json (default $ANTENV_PROFILE, or the first; all for check and diff)",
  ),
  module: text("module", "FOLDER", "Only this module of antenv.json; repeatable"),
};

export const SELECTION_OPTIONS = {
  include: list("include", "GLOB", "Only the properties whose names match"),
  exclude: list("exclude", "GLOB", "Leave out the properties whose names match"),
  all: toggle("all", "Also built-ins and the environment"),
};

/** Which properties become which variables. */
export const VARIABLE_OPTIONS = {
  ...SELECTION_OPTIONS,
  stripPrefix: withDefault(text("strip-prefix", "TEXT", "Text to take off the front of each name that has it"), ""),
  prefix: withDefault(text("prefix", "TEXT", "Text before each variable name, as in VITE_", PREFIX), ""),
  rename: pairs("rename", "name=VARIABLE", "The variables of single properties", VARIABLE),
};

export const RENDER_OPTIONS = {
  format: text<FormatName>("format", "NAME", "By default from the extension, else env", {
    ...TEXT,
    enum: FORMAT_NAMES,
  }),
  ...VARIABLE_OPTIONS,
};

export const OUTPUT_OPTIONS = {
  ...RENDER_OPTIONS,
  template: { ...text("template", "FILE", "Write this file with each ${name} filled in"), holdsPaths: true },
  tokens: list("tokens", "TEXT", "The delimiters before and after a name in the template, as in @", DELIMITERS),
  escape: text<EscapeName>("escape", "NAME", "How values stay text in the template; by default from the extension", {
    ...TEXT,
    enum: Object.keys(ESCAPES),
  }),
  from: text("from", "PATH", "Write the file that the chosen targets would leave at this path"),
  mode: withDefault(text("mode", "OCTAL", "Mode of a new file (default 0600)", MODE), "0600"),
  portable: toggle("portable", "Leave out all that differs between machines, for a committed snapshot"),
  inPlace: toggle("in-place", "Keep the inode, for single-file bind mounts"),
};
