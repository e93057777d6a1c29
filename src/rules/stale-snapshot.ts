import { Buffer } from "node:buffer";
import type { SourceText } from "../diagnostics/diagnostic.ts";
import { warning } from "../diagnostics/diagnostic.ts";
import { isGenerated } from "../snapshot/ownership.ts";
import { isFile } from "../snapshot/publish.ts";
import { relocatedKeys } from "../snapshot/relocation.ts";
import { readSnapshot, staleKeys } from "../snapshot/stale.ts";
import { account } from "../sources/host.ts";
import type { Rule } from "./rule.ts";

/** Where each key of a snapshot's text stands. */
function keyOffsets(text: string): Map<string, number> {
  return new Map([...text.matchAll(/^(?: {2}")?([^"=<\n]+)["=<]/gm)].map((line) => [line[1] as string, line.index]));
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
    const moved = relocatedKeys(snapshot.values, stored, folders);
    const source: SourceText = { path: output.path, text, syntax: "snapshot" };
    const offsets = keyOffsets(text);
    const faults = {
      lacks: added,
      "has an old value for": changed.filter((key) => !moved.has(key)),
      "still has": removed,
    };
    for (const [fault, keys] of Object.entries(faults)) {
      for (const key of keys) {
        const write = snapshot.holders.get(key);
        const notes = write?.place && [{ place: write.place, text: `"${write.name}" is set here` }];
        const details = { place: { source, offset: offsets.get(key) ?? 0 }, notes, property: write?.name ?? key };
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
