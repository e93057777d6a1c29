import type { Resolution } from "../ant/project/resolution.ts";
import { type Format, fitsEnvironment } from "./formats/format.ts";
import type { Output } from "./output.ts";
import { render, type Snapshot } from "./render.ts";

/** Linux refuses to start a program with a longer variable. */
const LONGEST_VARIABLE = 131_071;

const ENVIRONMENT: Format = {
  variables: true,
  comments: false,
  entry: (key, value) =>
    fitsEnvironment(value) && new TextEncoder().encode(`${key}=${value}`).length <= LONGEST_VARIABLE ? "" : undefined,
  read: () => new Map(),
};

/** The variables for a child process, which need no quoting. */
export function renderEnvironment(resolution: Resolution, output: Output): Snapshot {
  return { output, ...render(resolution, output, ENVIRONMENT, "process environment") };
}
