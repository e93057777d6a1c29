import { volatileWrites } from "../ant/project/provenance.ts";
import type { Resolution } from "../ant/project/resolution.ts";
import { compareValues, type Difference } from "./difference.ts";
import { FORMATS } from "./formats/table.ts";
import type { Snapshot } from "./render.ts";

/** The values in a snapshot's text. Git may have given the file Windows line ends, or an editor a mark. */
export function readSnapshot({ output }: Snapshot, text: string): Map<string, string> {
  const plain = text.replace(/^\ufeff/, "");
  return FORMATS[output.format].read(/^[^\n]*\r\n/.test(plain) ? plain.replaceAll("\r\n", "\n") : plain);
}

/** How the stored values differ from the snapshot. Volatile and unknown values do not count. */
export function staleKeys(snapshot: Snapshot, stored: ReadonlyMap<string, string>, resolution: Resolution): Difference {
  const volatile = volatileWrites(resolution);
  const counts = (key: string): boolean => {
    const write = snapshot.holders.get(key);
    return !write || (typeof write.value === "string" && !volatile.has(write));
  };
  const { added, changed, removed } = compareValues(stored, snapshot.values);
  return { added: added.filter(counts), changed: changed.filter(counts), removed: removed.filter(counts) };
}
