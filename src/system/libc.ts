// Three things that no `node:` module offers: a file's access list, keeping a descriptor across exec, and that exec.
// Bun on Linux can call the C library for them. Everywhere else this is undefined, and callers have a plainer way.

import { Buffer } from "node:buffer";

type Pointer = Uint8Array | BigUint64Array;

export interface Libc {
  getxattr(path: Pointer, name: Pointer, value: Pointer, size: number): number | bigint;
  setxattr(path: Pointer, name: Pointer, value: Pointer, size: number, flags: number): number;
  removexattr(path: Pointer, name: Pointer): number;
  fcntl(descriptor: number, command: number, argument: number): number;
  execve(path: Pointer, words: Pointer, variables: Pointer): number;
  addressOf(bytes: Uint8Array): number;
}

interface Ffi {
  dlopen(library: string, functions: object): { symbols: Omit<Libc, "addressOf"> };
  ptr(bytes: Uint8Array): number;
}

const FUNCTIONS = {
  getxattr: { args: ["ptr", "ptr", "ptr", "u64"], returns: "i64" },
  setxattr: { args: ["ptr", "ptr", "ptr", "u64", "i32"], returns: "i32" },
  removexattr: { args: ["ptr", "ptr"], returns: "i32" },
  fcntl: { args: ["i32", "i32", "i32"], returns: "i32" },
  execve: { args: ["ptr", "ptr", "ptr"], returns: "i32" },
};

export const cString = (text: string): Buffer => Buffer.from(`${text}\0`);

export function openLibc(): Libc | undefined {
  if (process.platform !== "linux" || !process.versions.bun) return undefined;
  try {
    const ffi = process.getBuiltinModule("bun:ffi") as Ffi;
    // musl takes this name for itself too.
    return { ...ffi.dlopen("libc.so.6", FUNCTIONS).symbols, addressOf: ffi.ptr };
  } catch {
    return undefined;
  }
}
