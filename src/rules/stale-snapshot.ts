import { type SourceText, warning } from "../diagnostics/diagnostic.ts";
import { isGenerated } from "../snapshot/ownership.ts";
import { fileSnapshots } from "../snapshot/render.ts";
import { decodeSnapshot, findStaleness } from "../snapshot/stale.ts";
import { hasConflictMarkers } from "../syntax/conflicts.ts";
import type { Rule } from "./rule.ts";

/** Where each key of a snapshot's text stands. */
function keyOffsets(text: string): Map<string, number> {
  const lines = text.matchAll(/^(?:[ []*"|export )?([^"=<\n]+?)(?:["=<]| :=)/gm);
  return new Map([...lines].map((line) => [line[1] as string, line.index]));
}

export const staleSnapshot: Rule = function* ({ resolution, snapshots, files, git }) {
  if (!git || !resolution.isComplete) return;
  for (const snapshot of fileSnapshots(snapshots)) {
    const { output } = snapshot;
    if (!git.tracks(output.path)) continue;
    const bytes = files.stat(output.path)?.kind === "file" ? files.read(output.path) : undefined;
    const text = bytes && decodeSnapshot(bytes);
    if (output.isDefault && text !== undefined && !isGenerated(text, snapshot)) continue;
    const staleness = findStaleness(snapshot, bytes, () => git.repository.root);
    const subject = `the tracked snapshot ${output.path}`;
    // Between the markers of a whole file, an edit by hand cannot be told from antenv's text.
    const needsForce = snapshot.kind === "whole-file" && hasConflictMarkers(text ?? "");
    const remedy = `Run antenv compile${needsForce ? " --force" : ""}, and stage the result.`;
    if (typeof staleness === "string") yield warning("stale-snapshot", `${subject} ${staleness}`, remedy);
    if (typeof staleness !== "object") continue;
    const source: SourceText = { path: output.path, text: text ?? "", syntax: "snapshot" };
    const offsets = keyOffsets(source.text);
    const faults = {
      lacks: staleness.added,
      "has an old value for": staleness.changed,
      "still has": staleness.removed,
    };
    for (const [fault, keys] of Object.entries(faults)) {
      for (const key of keys) {
        const write = snapshot.holders.get(key);
        const notes = write?.place && [{ place: write.place, text: `"${write.name}" is set here` }];
        const place = { source, offset: offsets.get(key) ?? 0 };
        const details = { place, notes, property: write?.name ?? key, cause: output.path };
        yield warning("stale-snapshot", `${subject} ${fault} ${key}`, remedy, details);
      }
    }
  }
};
