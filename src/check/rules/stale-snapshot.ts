import { Buffer } from "node:buffer";
import { literalPattern } from "../../ant/java/strings.ts";
import { type Place, warning } from "../../diagnostics/diagnostic.ts";
import { isGenerated } from "../../snapshot/ownership.ts";
import { isFile } from "../../snapshot/publish.ts";
import { type Snapshot, valuesOf } from "../../snapshot/render.ts";
import { readSnapshot, staleKeys } from "../../snapshot/stale.ts";
import { account } from "../../sources/host.ts";
import type { Rule } from "./rule.ts";

/**
 * The keys whose stored value differs only because it was made in another checkout or home folder.
 * Each of `folders` must stand for one and the same folder in all of them.
 */
function relocated(
  keys: string[],
  fresh: Map<string, string>,
  stored: Map<string, string>,
  folders: string[],
): Set<string> {
  const slashed = (text = ""): string => text.replaceAll("\\", "/");
  const anyFolder = new RegExp(`(${folders.map((folder) => literalPattern(slashed(folder))).join("|")})(?![\\w.-])`);
  const guesses = keys.map((key) => {
    const seen = new Set<number>();
    const parts = slashed(fresh.get(key))
      .split(anyFolder)
      .map((part, index) => {
        if (index % 2 === 0) return literalPattern(part);
        const folder = folders.map(slashed).indexOf(part);
        return seen.has(folder) ? `\\k<f${folder}>` : seen.add(folder) && `(?<f${folder}>(?:[A-Za-z]:)?/[^\\n]*?)`;
      });
    return seen.size === 0 ? undefined : new RegExp(`^${parts.join("")}$`).exec(slashed(stored.get(key)))?.groups;
  });
  const agreed = folders.map((_, folder) => {
    const votes = new Map<string, number>();
    for (const guess of guesses.flatMap((each) => each?.[`f${folder}`] ?? []))
      votes.set(guess, (votes.get(guess) ?? 0) + 1);
    // A value that still holds this very folder shows that the snapshot was made here.
    const isHere = [...stored.values()].some((value) =>
      slashed(value).split(anyFolder).includes(slashed(folders[folder]), 1),
    );
    return isHere
      ? slashed(folders[folder])
      : [...votes].sort((a, b) => b[1] - a[1] || a[0].length - b[0].length)[0]?.[0];
  });
  return new Set(
    keys.filter((_, index) =>
      Object.entries(guesses[index] ?? { f: "" }).every(
        ([group, folder]) => agreed[Number(group.slice(1) || -1)] === folder,
      ),
    ),
  );
}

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
    const moved = relocated(changed, valuesOf(snapshot), stored, folders);
    const faults = {
      lacks: added,
      "has an old value for": changed.filter((key) => !moved.has(key)),
      "still has": removed,
    };
    for (const [fault, keys] of Object.entries(faults)) {
      for (const key of keys) {
        const write = snapshot.holders.get(key);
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
