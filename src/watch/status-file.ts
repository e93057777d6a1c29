import { readFileSync, rmSync } from "node:fs";
import { uptime } from "node:os";
import { dirname } from "node:path";
import { Refusal } from "../diagnostics/diagnostic.ts";
import { printableJson } from "../diagnostics/printable.ts";
import type { Problem } from "../diagnostics/problem.ts";
import { disk } from "../sources/file-system.ts";
import { isRunning, stageFile } from "../system/atomic-write.ts";
import { realPath } from "../system/links.ts";
import { describeSystemError, tryCall } from "../system/system-errors.ts";
import type { ReloadState } from "./on-change.ts";
import type { StaleOutput } from "./publisher.ts";

interface Status {
  /** Null until the first round is over, and nothing is written before. */
  state: "ok" | "error" | "stopped" | null;
  lastGoodSnapshot: string | null;
  errors: Problem[];
  staleOutputs: StaleOutput[];
  /** Null without `--on-change`. */
  reload: ReloadState | null;
}

const FORMAT_VERSION = 1;
const OPENING = /^\{\s*"version": 1,\s*"pid": (\d+)/;

/** After a crash or a reboot, the number in a status file may belong to any other process. */
function isDaemon(pid: number, writtenAt: number): boolean {
  const bootedAt = Date.now() - (tryCall(uptime) ?? Infinity) * 1000;
  const words = tryCall(() => readFileSync(`/proc/${pid}/cmdline`, "utf8").split("\0"));
  return isRunning(pid) && (words ? words.includes("watch") : writtenAt > bootedAt);
}

/** The daemon's state as JSON, for probes and dashboards. */
export class StatusFile {
  readonly path: string;
  readonly #status: Status = { state: null, lastGoodSnapshot: null, errors: [], staleOutputs: [], reload: null };
  #isFirst = true;

  /** Throws a refusal if the file is not this daemon's to replace. */
  constructor(path: string) {
    this.path = realPath(path, disk);
    const obstacle = this.#obstacle();
    if (obstacle) throw new Refusal("output", `${path} ${obstacle}`, "Name another file with --status-file.");
  }

  /** Takes note for the next write. */
  set(fields: Partial<Status>): void {
    Object.assign(this.#status, fields);
  }

  /** Returns what went wrong, if anything did. */
  write(): string | undefined {
    if (this.#status.state === null) return undefined;
    // Its folder is made once. If that goes, so has the project or the volume, and it must stay gone.
    if (!this.#isFirst && !disk.stat(dirname(this.path))) return undefined;
    const obstacle = this.#obstacle();
    if (obstacle) return `the status file is not written, as ${this.path} ${obstacle}`;
    const options = { mode: 0o644, inPlace: false, mustExist: this.#isFirst ? undefined : dirname(this.path) };
    this.#isFirst = false;
    const { state, staleOutputs, reload } = this.#status;
    const healthy = state === "ok" && staleOutputs.length === 0 && !reload?.failure;
    const status = { version: FORMAT_VERSION, pid: process.pid, ...this.#status, healthy };
    try {
      stageFile(this.path, `${printableJson(status, 2)}\n`, options).commit();
      return undefined;
    } catch (thrown) {
      return `the status file ${this.path} cannot be written: ${describeSystemError(thrown)}`;
    }
  }

  /** Removes what this daemon wrote, for a build that has come to need the path. */
  withdraw(): void {
    if (Number(OPENING.exec(this.#read())?.[1]) === process.pid) tryCall(() => rmSync(this.path));
  }

  #read(): string {
    return tryCall(() => readFileSync(this.path, "utf8")) ?? "";
  }

  #obstacle(): string | undefined {
    const text = this.#read();
    if (text.trim() === "") return undefined;
    const pid = OPENING.exec(text)?.[1];
    if (!pid) return "exists, and is no status file";
    const isInUse = !text.includes('"state": "stopped"') && isDaemon(Number(pid), disk.stat(this.path)?.modified ?? 0);
    return isInUse ? `belongs to a daemon that still runs, as process ${pid}` : undefined;
  }
}
