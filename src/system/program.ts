import { Buffer } from "node:buffer";
import { planLaunch } from "./launch.ts";
import { ProcessTree } from "./process-tree.ts";
import { describeSystemError } from "./system-errors.ts";

export interface ProgramCall {
  program: string;
  args: string[];
  folder: string;
  env: Record<string, string>;
  input: string;
  timeoutMs: number;
  mostOutput: number;
}

export type ProgramResult =
  { status: number; output: string; errors: string; both: string } | { started: boolean; failure: string };

/** Runs a program that the user allowed, with no shell, and collects what it prints. */
export function runProgram(call: ProgramCall): Promise<ProgramResult> {
  const { program, args, folder, env, input, timeoutMs, mostOutput } = call;
  return new Promise<ProgramResult>((done) => {
    const tree = new ProcessTree(planLaunch([program, ...args], env, folder), { cwd: folder, hasOwnGroup: true });
    const { child } = tree;
    const chunks: [stream: "output" | "errors", bytes: Buffer][] = [];
    let size = 0;
    const finish = (result: ProgramResult): void => {
      clearTimeout(timer);
      tree.end(undefined, 0).then(() => done(result));
    };
    const abandon = (failure: string): void => {
      child.stdout?.destroy();
      child.stderr?.destroy();
      finish({ started: true, failure });
    };
    const timer = setTimeout(() => abandon(`did not finish in ${timeoutMs / 1000} s`), timeoutMs);
    const collect = (stream: "output" | "errors") => (bytes: Buffer) => {
      size += bytes.length;
      if (size > mostOutput) abandon("printed more than the value size limit");
      else chunks.push([stream, bytes]);
    };
    const text = (only?: string): string =>
      Buffer.concat(chunks.filter(([stream]) => stream === (only ?? stream)).map(([, bytes]) => bytes)).toString();
    child.on("error", (thrown) =>
      finish({ started: false, failure: `could not be started: ${describeSystemError(thrown)}` }),
    );
    child.stdout?.on("data", collect("output"));
    child.stderr?.on("data", collect("errors"));
    // A program that does not read its input closes the pipe, which is no fault.
    child.stdin?.on("error", () => {}).end(input);
    child.on("close", (status, signal) =>
      finish(
        status === null
          ? { started: true, failure: `was ended by ${signal}` }
          : { status, output: text("output"), errors: text("errors"), both: text() },
      ),
    );
  }).catch((thrown) => ({ started: false, failure: `could not be started: ${describeSystemError(thrown)}` }));
}
