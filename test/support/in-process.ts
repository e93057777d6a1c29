// Runs a command line inside the test's own process, which is far quicker than starting one and is seen by coverage.
// For the length of the call, the process has the run's folder, variables and output descriptors, so src needs no seam.

import { dlopen } from "bun:ffi";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { main } from "../../src/cli/main.ts";

const { dup, dup2 } = dlopen("libc.so.6", {
  dup: { args: ["i32"], returns: "i32" },
  dup2: { args: ["i32", "i32"], returns: "i32" },
}).symbols;

function setVariables(variables) {
  for (const name of Object.keys(process.env)) delete process.env[name];
  for (const [name, value] of Object.entries(variables)) if (value !== undefined) process.env[name] = value;
}

/** Points a descriptor at a new file. Returns what undoes that. */
function redirect(descriptor, path) {
  const original = dup(descriptor);
  const file = openSync(path, "w");
  if (original < 0 || dup2(file, descriptor) < 0) throw new Error(`descriptor ${descriptor} cannot be redirected`);
  closeSync(file);
  return () => {
    dup2(original, descriptor);
    closeSync(original);
  };
}

/** What undoes each change of the run in progress. */
const undoSteps = [];

/** Gives the process back to the tests. A test that times out in mid-run needs this before it can be reported. */
export function leaveRun() {
  for (const undo of undoSteps.splice(0).reverse()) undo();
}

/** Gives what a process would have ended with. */
export async function runInProcess(words, { cwd, env }) {
  if (undoSteps.length > 0) throw new Error("runs in process cannot overlap; name a runtime for one of them");
  const before = { cwd: process.cwd(), env: { ...process.env } };
  const streams = mkdtempSync(join(tmpdir(), "antenv-streams-"));
  const written = (name) => readFileSync(join(streams, name), "utf8");
  try {
    undoSteps.push(() => rmSync(streams, { recursive: true }));
    undoSteps.push(redirect(1, join(streams, "stdout")));
    undoSteps.push(redirect(2, join(streams, "stderr")));
    process.chdir(cwd);
    undoSteps.push(() => process.chdir(before.cwd));
    setVariables(env);
    undoSteps.push(() => setVariables(before.env));
    const status = await main(words);
    return { status, signal: null, stdout: written("stdout"), stderr: written("stderr") };
  } finally {
    leaveRun();
  }
}
