import { posix, win32 } from "node:path";
import { Inexact } from "./inexact.ts";

/** Ant's rules for file names, which differ from Node's: both slashes separate on every system. */
export class PathRules {
  readonly separator: string;
  readonly listSeparator: string;
  readonly #windows: boolean;

  constructor(windows: boolean) {
    this.#windows = windows;
    this.separator = windows ? "\\" : "/";
    this.listSeparator = windows ? ";" : ":";
  }

  /** The root of an absolute path that has this system's separators. */
  #rootOf(path: string): string | undefined {
    return (this.#windows ? /^[A-Za-z]:\\|^\\\\[^\\]+\\[^\\]+\\?/ : /^\//).exec(path)?.[0];
  }

  /** A name that has this system's separators, made absolute but not yet tidied. */
  #anchor(base: string, name: string): string {
    const [, drive, rest = ""] = (this.#windows && /^\\*([A-Za-z]:)(.*)/s.exec(name)) || [];
    if (drive && rest.startsWith("\\")) return drive + rest;
    // "D:x" starts from the folder that the process has on that drive, whatever the base is.
    if (drive) return `${drive}${win32.resolve(drive).slice(drive.length)}\\${rest}`;
    if (this.#rootOf(name) !== undefined) return name;
    // On Windows, "\x" is on the base's drive.
    if (/^\\(?!\\)/.test(name)) return (this.#rootOf(base) ?? "") + name;
    return `${base}${this.separator}${name}`.replaceAll("\\", this.separator);
  }

  resolve(base: string, name: string): string {
    const { separator } = this;
    const whole = this.#anchor(base, name.replace(/[\\/]/g, separator));
    const root = this.#rootOf(whole) ?? "";
    const written = whole.slice(root.length).split(separator).filter(Boolean);
    const parts: string[] = [];
    for (const part of written) {
      // Ant leaves a path that climbs above the root as it is written.
      if (part === ".." && parts.pop() === undefined) return root + written.join(separator);
      if (part !== ".." && part !== ".") parts.push(part);
    }
    const isBareShare = parts.length === 0 && root.startsWith("\\\\");
    return isBareShare ? root.replace(/\\$/, "") : root + parts.join(separator);
  }

  /** Splits a path list at both ":" and ";". On Windows, a drive letter keeps its colon. */
  split(list: string): string[] {
    const entry = this.#windows ? /\s*[A-Za-z]:[\\/][^:;]*|[^:;]+/g : /[^:;]+/g;
    return (list.match(entry) ?? []).map((part) => part.trim());
  }

  /** Equal for two paths that Java takes for the same file. */
  comparable(path: string): string {
    return this.#windows ? path.toLowerCase() : path;
  }

  /** Below the drive, Ant minds the case of folders on Windows too. */
  relative(from: string, to: string): string {
    if (!this.#windows) return posix.relative(from, to);
    const [fromRoot = "", toRoot = ""] = [this.#rootOf(from), this.#rootOf(to)];
    if (this.comparable(fromRoot) !== this.comparable(toRoot)) return to;
    const belowRoot = (path: string, root: string): string => `/${path.slice(root.length).replaceAll("\\", "/")}`;
    return posix.relative(belowRoot(from, fromRoot), belowRoot(to, toRoot)).replaceAll("/", "\\");
  }

  /** As `java.io.File` spells a `file:` URL. */
  toUrl(path: string, isFolder: boolean): string {
    const slashed = this.#windows ? `${path.startsWith("\\\\") ? "//" : "/"}${path.replaceAll("\\", "/")}` : path;
    const encoded = encodeURI(slashed.toWellFormed().normalize("NFC")).replace(/[#?]/g, encodeURIComponent);
    return `file:${encoded}${isFolder && !encoded.endsWith("/") ? "/" : ""}`;
  }

  /** The path in a `file:` URL. Like Java, this takes a relative one, and spaces that are not encoded. */
  fromUrl(url: string, base: string): string {
    const path = url.replace(/^file:(\/\/(localhost)?(?=\/))?/i, "").replace(/(%[0-9a-f]{2})+/gi, (run) => {
      try {
        return decodeURIComponent(run);
      } catch {
        throw new Inexact("a file: URL has escapes that are not UTF-8");
      }
    });
    return this.resolve(base, this.#windows ? path.replace(/^\/+(?=[A-Za-z]:)/, "") : path);
  }
}

export const paths: PathRules = new PathRules(process.platform === "win32");
