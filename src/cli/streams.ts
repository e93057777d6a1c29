import { Buffer } from "node:buffer";
import { writeSync } from "node:fs";
import { Refusal } from "../diagnostics/diagnostic.ts";
import { printable } from "../diagnostics/printable.ts";
import { sleepSync } from "../system/sleep.ts";
import { describeSystemError, errorCode } from "../system/system-errors.ts";
import { isTerminal } from "../system/terminal.ts";

export const usesColor = (descriptor: number): boolean =>
  !process.env.NO_COLOR && process.env.TERM !== "dumb" && isTerminal(descriptor);

/** Blocks until all is written, so that exiting cuts nothing short. */
function writeAll(descriptor: number, text: string | Uint8Array): void {
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (thrown) {
      if (errorCode(thrown) !== "EAGAIN") throw thrown;
      sleepSync(1);
    }
  }
}

/** Writes antenv's own text to standard output. Returns false if the reader has gone, which is no error. */
export function writeText(text: string | Uint8Array): boolean {
  try {
    writeAll(1, text);
    return true;
  } catch (thrown) {
    if (errorCode(thrown) === "EPIPE" || errorCode(thrown) === "ECONNRESET") return false;
    throw new Refusal(
      "output",
      `standard output cannot be written: ${describeSystemError(thrown)}`,
      "Check where it is redirected to.",
    );
  }
}

/** Writes users' values: exactly to a file or pipe, and with control characters spelled out to a terminal. */
export function writeData(text: string | Uint8Array): boolean {
  return writeText(
    isTerminal(1)
      ? Buffer.from(text)
          .toString()
          .replace(/[^\n\t]+/g, printable)
      : text,
  );
}

export function writeMessage(text: string): void {
  try {
    writeAll(2, text);
  } catch {
    // With standard error gone, there is nowhere left to say so.
  }
}
