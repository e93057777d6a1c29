import { Buffer } from "node:buffer";
import { literalPattern } from "../../ant/java/strings.ts";
import { type Place, warning } from "../../diagnostics/diagnostic.ts";
import { isGenerated } from "../../snapshot/ownership.ts";
import { isFile } from "../../snapshot/publish.ts";
import { relocatedKeys } from "../../snapshot/relocation.ts";
import { type Snapshot, valuesOf } from "../../snapshot/render.ts";
import { readSnapshot, staleKeys } from "../../snapshot/stale.ts";
import { account } from "../../sources/host.ts";
import type { Rule } from "./rule.ts";

function placeOf(key: string, { output }: Snapshot, text: string): Place {
  const offset = Math.max(0, text.search(new RegExp(`^(  ")?${literalPattern(key)}["=<]`, "m")));
  return { source: { path: output.path, text, syntax: "snapshot" }, offset };
}

export const staleSnapshot: Rule = function* ({ resolution, snapshots, git }) {
  if (!git || !resolution.isComplete) return;
  for (const snapshot of snapshots) {
    const { output } = snapshot;
    if (!isFile(output) || !git.tracks(output.path) || git.files.stat(output.path)?.kind !== "file") continue;
    const text = Buffer.from(git.files.read(output.path)).toString();
    if (text === snapshot.text || (output.isDefault && !isGenerated(text, snapshot))) continue;
    const stored = readSnapshot(snapshot, text);
    const { added, changed, removed } = staleKeys(snapshot, stored, resolution);
    const folders = [git.repository.root, account()?.homedir ?? ""].filter((folder) => folder.length > 1);
    const moved = relocatedKeys(valuesOf(snapshot), stored, folders);
    const faults = {
      lacks: added,
      "has an old value for": changed.filter((key) => !moved.has(key)),
      "still has": removed,
    };
    for (const [fault, keys] of Object.entries(faults)) {
      for (const key of keys) {
        const write = snapshot.holderOf(key);
        const notes = write?.place && [{ place: write.place, text: `"${write.name}" is set here` }];
        const details = { place: placeOf(key, snapshot, text), notes, property: write?.name ?? key };
        yield warning(
          "stale-snapshot",
          `the tracked snapshot ${output.path} ${fault} ${key}`,
          "Run antenv compile, and stage the result.",
          details,
        );
      }
    }
  }
};
