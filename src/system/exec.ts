import type { Buffer } from "node:buffer";
import { type Inheritance, RUNTIME_IGNORES } from "./inheritance.ts";
import type { Launch } from "./launch.ts";
import { cString, type Libc, openLibc } from "./libc.ts";

const SET_DESCRIPTOR_FLAGS = 2;

function pointerList(libc: Libc, strings: Buffer[]): BigUint64Array {
  return BigUint64Array.from([...strings.map((text) => BigInt(libc.addressOf(text))), 0n]);
}

/** Turns this process into the program, as `env` does. It returns only where the runtime cannot do that. */
export function replaceProcess({ path, name, args, env }: Launch, { descriptors }: Inheritance): void {
  const { execve } = process as { execve?: (path: string, words: string[], env: object) => never };
  // Newer versions of Node have it too, but end with a crash report if the program cannot start.
  if (!process.versions.bun || !execve || process.platform === "win32") return;
  // An ignored signal stays ignored in the program, while a handled one gets its default back.
  for (const signal of RUNTIME_IGNORES) process.on(signal, () => {});
  process.removeAllListeners("warning");
  if (descriptors.length === 0) execve(path, [name, ...args], env);

  // Bun's own execve closes every descriptor above 2.
  const libc = openLibc();
  if (!libc) return;
  for (const descriptor of descriptors) libc.fcntl(descriptor, SET_DESCRIPTOR_FLAGS, 0);
  const words = [name, ...args].map(cString);
  const variables = Object.entries(env).map(([key, value]) => cString(`${key}=${value}`));
  libc.execve(cString(path), pointerList(libc, words), pointerList(libc, variables));
}

/** Ends as the program did. A shell goes on with its script after Ctrl-C unless its child died of that signal. */
export function dieBy(signal: NodeJS.Signals): void {
  if (process.platform === "win32" || !["SIGINT", "SIGTERM", "SIGHUP", "SIGKILL"].includes(signal)) return;
  process.removeAllListeners(signal);
  process.kill(process.pid, signal);
}
