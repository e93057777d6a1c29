import { disk, type FileSystem } from "../sources/file-system.ts";

/** About how much of the heap stays in use for each byte of a property file. */
const HEAP_PER_BYTE = 8;
/** Garbage can pile up to twice this, which must leave a refusal within its bound on memory. */
const MOST_BYTES = 48 * 2 ** 20;

const reserved: ArrayBuffer[] = [];
let bytesLeft = MOST_BYTES;

/**
 * The disk, for a command that resolves once and exits. Most of what it makes of a property file is needed to the end,
 * so a collection on the way costs time and frees little. Bun has no switch for its collector, but spaces collections
 * by the size of the heap; so the heap is made to look as large as it is about to become. The reserved memory is never
 * touched, and so takes no room.
 */
export const diskWithHeadroom: FileSystem = {
  ...disk,
  read(path) {
    const bytes = disk.read(path);
    const length = path.endsWith(".properties") ? Math.min(bytes.length * HEAP_PER_BYTE, bytesLeft) : 0;
    if (length > 0) reserved.push(new ArrayBuffer(length));
    bytesLeft -= length;
    return bytes;
  },
};
