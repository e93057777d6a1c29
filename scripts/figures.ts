import { readFileSync } from "node:fs";

/** A process's resident memory: now (`VmRSS`), or at its peak (`VmHWM`). */
export function residentMegabytes(pid: number, field: "VmRSS" | "VmHWM"): number {
  const status = readFileSync(`/proc/${pid}/status`, "utf8");
  return Number(new RegExp(`${field}:\\s+(\\d+)`).exec(status)?.[1]) / 1024;
}

export function percentile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))] as number;
}

export const median = (values: number[]): number => percentile(values, 0.5);

/** Prints a figure beside its target. A miss makes the script exit 1. */
export function report(what: string, figure: string, target: string, isMet: boolean): void {
  console.log(`${isMet ? "ok  " : "MISS"}  ${what}: ${figure} (target: ${target})`);
  if (!isMet) process.exitCode = 1;
}
