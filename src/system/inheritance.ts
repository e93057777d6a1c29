import { builtin } from "./builtin.ts";
import { ignoredSignalNumbers, openDescriptors } from "./proc.ts";

/** What antenv was started with, beyond its three streams, and must hand on to a program as `env` would. */
export interface Inheritance {
  descriptors: number[];
  ignoredSignals: NodeJS.Signals[];
}

/** Every runtime ignores these for its own sake. */
export const RUNTIME_IGNORES: readonly NodeJS.Signals[] = ["SIGPIPE", "SIGXFSZ"];

function inheritedDescriptors(words: readonly string[]): number[] {
  // Deno leaves them open across exec by itself.
  if (process.versions.deno || process.platform === "win32") return [];
  // Without /proc, only those that the command names can be told from the runtime's own.
  if (process.platform !== "linux")
    return words.flatMap((word) => /\/dev\/fd\/(\d+)$/.exec(word)?.[1] ?? []).map(Number);
  const open = [...openDescriptors()].filter(([descriptor]) => descriptor > 2);
  const hasBothEnds = (target: string): boolean =>
    target.startsWith("pipe:") && open.filter(([, other]) => other === target).length > 1;
  const isRuntimes = (target: string): boolean =>
    target.startsWith("anon_inode:") || target === process.execPath || (!process.versions.bun && hasBothEnds(target));
  return open.filter(([, target]) => !isRuntimes(target)).map(([descriptor]) => descriptor);
}

/** Call before anything is opened, and before any signal is handled. Node has by then forgotten which were ignored. */
export function takeInheritance(words: readonly string[] = []): Inheritance {
  const numbers = ignoredSignalNumbers();
  const signals = Object.entries(builtin.os().constants.signals) as [NodeJS.Signals, number][];
  const ignored = signals.filter(([name, number]) => numbers.includes(number) && !RUNTIME_IGNORES.includes(name));
  return {
    descriptors: inheritedDescriptors(words).filter((each) => each > 2),
    ignoredSignals: ignored.map(([name]) => name),
  };
}
