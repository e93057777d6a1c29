// In a file with an access list, the group bits of the mode are the list's upper bound, and not the group's rights.
// Giving a new file just that mode would so open it to the whole group.

import { cString, type Libc, openLibc } from "./libc.ts";

const LIST_ATTRIBUTES = ["system.posix_acl_access", "system.nfs4_acl"];
const LONGEST_LIST = 65_536;
const GROUP_READ = 0o040;
const OTHERS_READ = 0o004;
const BEYOND_OWNER = 0o077;

let libc: Libc | undefined;

/**
 * Gives `replacement` the access list of `original`, or none. Returns false if the replacement may have a reader that
 * the original lacks. `askedMode` is the mode that the user asked new files to have.
 */
export function copyAccessList(original: string, replacement: string, mode: number, askedMode: number): boolean {
  if ((mode & BEYOND_OWNER) === 0) return true;
  libc ??= openLibc();
  if (!libc) {
    const mayHideList = (mode & (GROUP_READ | OTHERS_READ)) === GROUP_READ && (askedMode & GROUP_READ) === 0;
    return !mayHideList;
  }
  const { getxattr, setxattr, removexattr } = libc;
  const list = new Uint8Array(LONGEST_LIST);
  return LIST_ATTRIBUTES.map(cString).every((name) => {
    const size = Number(getxattr(cString(original), name, list, list.length));
    if (size >= 0) return setxattr(cString(replacement), name, list, size, 0) === 0;
    // The new file may have inherited a list from its folder.
    removexattr(cString(replacement), name);
    return true;
  });
}
