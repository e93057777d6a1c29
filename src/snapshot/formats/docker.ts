import { Buffer } from "node:buffer";
import { assignments, type Format } from "./format.ts";

const LONGEST_LINE = 65_535;

/** `docker run --env-file` takes the rest of the line as it is, quotes included. */
const raw = assignments(
  (value) => (/\n|\r$/.test(value) ? undefined : value),
  /[^\n]*/,
  (written) => written,
);

export const docker: Format = {
  ...raw,
  entry: (key, value) => (Buffer.byteLength(`${key}=${value}`) > LONGEST_LINE ? undefined : raw.entry(key, value)),
};
