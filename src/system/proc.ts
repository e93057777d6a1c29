// What Linux tells about processes through /proc. Elsewhere the answers are empty.

import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { tryCall } from "./system-errors.ts";

export interface ProcessEntry {
  pid: number;
  parent: number;
  group: number;
  /** Its folder in /proc. */
  folder: string;
}

/** The writer of a file that is still being saved is among the last to have started. */
const RECENT_PROCESSES = 32;
const ACCESS_MODE = 0o3;

// Processes end at any moment, and those of other users are closed to us.
const textIn = (path: string): string => tryCall(() => readFileSync(path, "latin1")) ?? "";
const linkAt = (path: string): string => tryCall(() => readlinkSync(path)) ?? "";
const numbersIn = (folder: string): number[] =>
  (tryCall(() => readdirSync(folder)) ?? []).map(Number).filter(Number.isInteger);
const field = (status: string, name: string): string[] =>
  new RegExp(`^${name}:\\s*(.*)`, "m").exec(status)?.[1]?.split(/\s+/) ?? [];

/** False also in a container that shows its host's /proc, where the numbers are the host's. */
export const hasOwnProc = (): boolean => linkAt("/proc/self") === String(process.pid);

/** The living processes, by the numbers that this process knows them by. Undefined if there is no /proc. */
export function listProcesses(): ProcessEntry[] | undefined {
  const depth = field(textIn("/proc/self/status"), "NSpid").length - 1;
  if (depth < 0) return undefined;
  const namespace = linkAt("/proc/self/ns/pid");
  const folders = numbersIn("/proc").map((pid) => `/proc/${pid}`);
  const visible = folders.filter((folder) => depth === 0 || linkAt(`${folder}/ns/pid`) === namespace);
  const statuses = new Map(visible.map((folder) => [folder, textIn(`${folder}/status`)]));
  const ownNumber = (status = "", name = "NSpid"): number => Number(field(status, name)[depth] ?? 0);
  // A zombie has ended, though nothing may ever collect it where antenv is process 1.
  const living = [...statuses].filter(([, status]) => /^[^ZX]/.test(field(status, "State")[0] ?? ""));
  return living.map(([folder, status]) => ({
    pid: ownNumber(status),
    parent: ownNumber(statuses.get(`/proc/${field(status, "PPid")[0]}`)),
    group: ownNumber(status, "NSpgid"),
    folder,
  }));
}

export const hasVariable = ({ folder }: ProcessEntry, assignment: string): boolean =>
  textIn(`${folder}/environ`).includes(`${assignment}\0`);

/** The numbers of the signals that this process ignores. */
export function ignoredSignalNumbers(): number[] {
  const mask = BigInt(`0x${field(textIn("/proc/self/status"), "SigIgn")[0] ?? 0}`);
  return Array.from({ length: 31 }, (_, bit) => bit + 1).filter((number) => (mask >> BigInt(number - 1)) & 1n);
}

/** Whether the terminal sends its keys to another job than this process's. */
export function isInBackground(): boolean {
  const [, , group, , , foregroundGroup] = textIn("/proc/self/stat").split(") ").at(-1)?.split(" ") ?? [];
  return group !== foregroundGroup;
}

/** What each open descriptor of this process leads to. */
export function openDescriptors(): Map<number, string> {
  const links = numbersIn("/proc/self/fd").map(
    (descriptor) => [descriptor, linkAt(`/proc/self/fd/${descriptor}`)] as const,
  );
  return new Map(links.filter(([, target]) => target !== ""));
}

/** Whether a recently started process has this file open for writing. The path must be a real one. */
export function isBeingWritten(path: string): boolean {
  const isWriter = (pid: number, descriptor: number): boolean =>
    linkAt(`/proc/${pid}/fd/${descriptor}`) === path &&
    (Number.parseInt(field(textIn(`/proc/${pid}/fdinfo/${descriptor}`), "flags")[0] ?? "0", 8) & ACCESS_MODE) !== 0;
  const recent = numbersIn("/proc")
    .sort((a, b) => b - a)
    .slice(0, RECENT_PROCESSES);
  return recent.some((pid) => numbersIn(`/proc/${pid}/fd`).some((descriptor) => isWriter(pid, descriptor)));
}
