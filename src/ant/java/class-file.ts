import { asBuffer } from "../../syntax/decode.ts";
import { Inexact } from "./inexact.ts";

/** The bytes that follow each fixed-size tag of the constant pool. */
// biome-ignore format: a small table reads best in one row
const CONSTANT_SIZES: Record<number, number> = {
  3: 4, 4: 4, 5: 8, 6: 8, 7: 2, 8: 2, 9: 4, 10: 4, 11: 4, 12: 4, 15: 3, 16: 2, 17: 4, 18: 4, 19: 2, 20: 2,
};

/** The first Java that can load a class file: 8 for Java 8. */
export const neededJava = (bytes: Uint8Array): number =>
  bytes.length < 8 ? Infinity : asBuffer(bytes).readUInt16BE(6) - 44;

const CLASS_TAG = 7;

/** Its names are written as `a/b/C`. */
interface ClassFile {
  /** The superclass and the interfaces. They must load too for the class to be available. */
  supertypes: string[];
  /** Every class that its code mentions. */
  classes: string[];
}

export function readClassFile(bytes: Uint8Array): ClassFile {
  const file = asBuffer(bytes);
  try {
    const offsets: number[] = [];
    const classOffsets: number[] = [];
    let at = 10;
    for (let index = 1; index < file.readUInt16BE(8); index++) {
      const tag = file.readUInt8(at);
      offsets[index] = at + 1;
      if (tag === CLASS_TAG) classOffsets.push(at + 1);
      at += 1 + (CONSTANT_SIZES[tag] ?? 2 + file.readUInt16BE(at + 1));
      if (tag === 5 || tag === 6) index++;
    }
    const nameAt = (position: number): string => {
      const name = offsets[file.readUInt16BE(position)] ?? -1;
      return file.toString("utf8", name + 2, name + 2 + file.readUInt16BE(name));
    };
    const classAt = (position: number): string => nameAt(offsets[file.readUInt16BE(position)] ?? -1);
    const supertypes = [
      classAt(at + 4),
      ...Array.from({ length: file.readUInt16BE(at + 6) }, (_, index) => classAt(at + 8 + 2 * index)),
    ];
    return { supertypes, classes: classOffsets.map(nameAt).filter((name) => !name.startsWith("[")) };
  } catch {
    throw new Inexact("a class file is damaged");
  }
}
