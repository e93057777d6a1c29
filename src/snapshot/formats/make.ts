import { type Format, fitsEnvironment } from "./format.ts";

/** Expands to nothing. It keeps white space and backslashes away from the places where make gives them a meaning. */
const NOTHING = "$()";

/** Variables that change how make itself works. Some, such as MAKEFLAGS and MAKEFILES, can have it run anything. */
const STEERS_MAKE =
  /^(MAKE(FLAGS|FILES|LEVEL|SHELL|OVERRIDES|CMDGOALS|_RESTARTS|FILE_LIST|_COMMAND)?|GNUMAKEFLAGS|MFLAGS|VPATH|GPATH|CURDIR|SUFFIXES)$/;

function escapeForMake(value: string): string {
  return value
    .replaceAll("$", "$$$$")
    .replace(/\\(?=#)/g, () => `\\${NOTHING}`)
    .replaceAll("#", "\\#")
    .replace(/^(?=\s)|(?<=[\s\\])$/g, () => NOTHING);
}

/** For GNU make's `include`. With `:=`, a value is expanded once, here, and never again. */
export const make: Format = {
  variables: true,
  extensions: [".mk"],
  comment: "#",
  reserves: (key) => STEERS_MAKE.test(key),
  // In a recipe, a line break in a value would start another command.
  entry: (key, value) =>
    fitsEnvironment(value) && !/[\r\n]/.test(value) ? `${key} := ${escapeForMake(value)}`.replace(/ $/, "") : undefined,
  read(text) {
    const unescaped = (written: string): string =>
      written.replace(/\$\$|\$\(\)|\\#/g, (found) => (found === NOTHING ? "" : found.charAt(1)));
    return new Map(
      [...text.matchAll(/(?<![^\n])(\w+) := ?([^\n]*)/g)].map(([, key = "", written = ""]) => [
        key,
        unescaped(written),
      ]),
    );
  },
};
