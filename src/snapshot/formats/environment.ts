import { type Format, fitsEnvironment } from "./format.ts";

/** Linux refuses to start a program with a longer variable. */
const LONGEST_VARIABLE = 131_071;

/** The variables for a child process, which need no quoting. No user picks it, so it is not in the table. */
export const environment: Format = {
  variables: true,
  comment: undefined,
  entry: (key, value) =>
    fitsEnvironment(value) && new TextEncoder().encode(`${key}=${value}`).length <= LONGEST_VARIABLE ? "" : undefined,
  read: () => new Map(),
};
