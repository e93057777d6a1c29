import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { Refusal } from "../diagnostics/diagnostic.ts";
import { printableJson } from "../diagnostics/printable.ts";
import type { Problem } from "../diagnostics/problem.ts";
import { disk } from "../sources/file-system.ts";
import { stageFile } from "../system/atomic-write.ts";
import { realPath } from "../system/links.ts";
import { describeSystemError, tryCall } from "../system/system-errors.ts";

export type DaemonState = "ok" | "error" | "stopped";

const FORMAT_VERSION = 1;

/** The daemon's state as JSON, for probes and dashboards. */
export class StatusFile {
  readonly path: string;
  #lastGoodSnapshot: string | null = null;
  #errors: Problem[] = [];
  #isFirst = true;

  constructor(path: string) {
    this.path = realPath(path, disk);
    const before = tryCall(() => readFileSync(this.path, "utf8")) ?? "";
    if (before.trim() === "" || /^\{\s*"version": 1,\s*"pid"/.test(before)) return;
    throw new Refusal(
      "output",
      `${path} exists, and is no status file`,
      "Move it away, or name another file with --status-file.",
    );
  }

  noteSnapshot(): void {
    this.#lastGoodSnapshot = new Date().toISOString();
  }

  /** Returns what went wrong, if anything did. */
  write(state: DaemonState, errors = this.#errors): string | undefined {
    // Its folder is made once. If that goes, so has the project or the volume, and it must stay gone.
    if (!this.#isFirst && !disk.stat(dirname(this.path))) return undefined;
    this.#isFirst = false;
    this.#errors = errors;
    const status = {
      version: FORMAT_VERSION,
      pid: process.pid,
      state,
      lastGoodSnapshot: this.#lastGoodSnapshot,
      errors,
    };
    try {
      stageFile(this.path, `${printableJson(status, 2)}\n`, { mode: 0o644, inPlace: false }).commit();
      return undefined;
    } catch (thrown) {
      return `the status file ${this.path} cannot be written: ${describeSystemError(thrown)}`;
    }
  }
}
