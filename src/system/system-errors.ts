export const errorCode = (thrown: unknown): string | undefined => (thrown as NodeJS.ErrnoException | undefined)?.code;

/** antenv's own code for a file that Windows will not replace. */
export const HELD_OPEN = "EHELDOPEN";

const CAUSES: Record<string, string> = {
  [HELD_OPEN]: "another program has it open, or it is read-only",
  ENOEXEC: "it is not a program for this system",
  EACCES: "permission denied",
  EPERM: "the operation is not permitted",
  ENOENT: "it does not exist",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be too large",
  EROFS: "the file system is read-only",
  ENOTDIR: "a part of the path is not a folder",
  EEXIST: "a part of the path is not a folder",
  EISDIR: "it is a folder",
  ELOOP: "its symbolic links form a loop",
  ENAMETOOLONG: "the name is too long",
  E2BIG: "its arguments and environment are too large",
};

/** What went wrong in a system call, in plain words. */
export function describeSystemError(thrown: unknown): string {
  return CAUSES[errorCode(thrown) ?? ""] ?? (thrown instanceof Error ? thrown.message : String(thrown));
}

/** The result of a system call, or undefined if it failed, for when the reason makes no difference. */
export function tryCall<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch {
    return undefined;
  }
}
