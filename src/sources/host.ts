import { builtin } from "../system/builtin.ts";
import { tryCall } from "../system/system-errors.ts";

/** The moment and the memory figures of one resolution. The daemon pins them at its start. */
export class Clock {
  readonly now: number = Date.now();
  #runtime: Record<string, number> | undefined;

  /** What `<property runtime>` reports. There is no JVM, so the figures describe the host. */
  get runtime(): Record<string, number> {
    const os = builtin.os();
    this.#runtime ??= {
      availableProcessors: os.availableParallelism(),
      freeMemory: os.freemem(),
      totalMemory: os.totalmem(),
      maxMemory: os.totalmem(),
    };
    return this.#runtime;
  }
}

const OS_NAMES: Record<string, string> = {
  linux: "Linux",
  darwin: "Mac OS X",
  freebsd: "FreeBSD",
  openbsd: "OpenBSD",
  aix: "AIX",
  sunos: "SunOS",
};
const ARCHITECTURES: Record<string, string> = { x64: "amd64", arm64: "aarch64", ia32: "x86", ppc64: "ppc64le" };

/** `os.name`, as a JVM spells it. */
export function osName(): string | undefined {
  if (process.platform !== "win32") return OS_NAMES[process.platform];
  return /Windows (Server \d+|\d+)/.exec(builtin.os().version())?.[0];
}

export function osArch(): string {
  return process.platform === "darwin" && process.arch === "x64"
    ? "x86_64"
    : (ARCHITECTURES[process.arch] ?? process.arch);
}

/** `os.version`; undefined on macOS, where a JVM reports the product version and not the kernel's. */
export function osVersion(): string | undefined {
  const release = builtin.os().release();
  if (process.platform === "win32") return release.split(".").slice(0, 2).join(".");
  return process.platform === "darwin" ? undefined : release;
}

/** From the user database, as a JVM takes it: `$HOME` and `$USER` do not count. */
export function account(): { username: string; homedir: string } | undefined {
  // Where Node throws for a user that the database lacks, Bun makes one up.
  const user = tryCall(() => builtin.os().userInfo());
  return user?.username === "unknown" ? undefined : user;
}
