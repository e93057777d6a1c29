import { volatileWrites } from "../ant/project/provenance.ts";
import { matchesWithGaps } from "../common/globs.ts";
import { orRefusal, Refusal } from "../diagnostics/diagnostic.ts";
import { account } from "../sources/host.ts";
import { hasConflictMarkers } from "../syntax/conflicts.ts";
import { decodeText, latin1 } from "../syntax/decode.ts";
import { compareValues, type Difference, differingKeys } from "./difference.ts";
import { FORMATS } from "./formats/table.ts";
import { isGenerated } from "./ownership.ts";
import { relocatedKeys } from "./relocation.ts";
import type { RenderedFile, Snapshot } from "./render.ts";

/** A stored snapshot's text as antenv wrote it, though a checkout or an editor gave it another encoding or line ends. */
export function decodeSnapshot(bytes: Uint8Array): string {
  const decoded = orRefusal(() => decodeText(bytes, "auto", { path: "", syntax: "snapshot" }));
  const text = decoded instanceof Refusal ? latin1(bytes) : decoded.text;
  return /^[^\n]*\r\n/.test(text) ? text.replaceAll("\r\n", "\n") : text;
}

/** A format may convert values, as typescript does, so a stored text is compared with what the format wrote. */
export function changesSince(stored: string, { kind, output, text, values }: Snapshot): Difference {
  // A whole file cannot be read back, so a value counts as changed if it is nowhere in it.
  if (kind === "whole-file")
    return {
      added: [],
      removed: [],
      changed: [...values].filter(([, value]) => stored !== text && !stored.includes(value)).map(([name]) => name),
    };
  const { read } = FORMATS[output.format];
  return compareValues(read(stored), read(text));
}

/** Git's `ident` attribute fills `$Id$` in at each checkout. */
const withoutIdent = (value = ""): string => value.replace(/\$Id:[^$\n]*\$/g, () => "$Id$");

/** Whether a stored line differs only where these texts stand, which may be anything there. */
function isSameApartFrom(varying: string[], stored: string, text: string): boolean {
  const fixed = varying
    .filter(Boolean)
    .reduce<string[]>((parts, each) => parts.flatMap((part) => part.split(each)), [text]);
  return matchesWithGaps(fixed, stored);
}

/** The folders that another clone of a tracked file would have elsewhere. */
const foldersOfClone = (root: string | undefined): string[] =>
  root ? [root, account()?.homedir ?? ""].filter((folder) => folder.length > 1) : [];

function isFileCurrent(snapshot: Snapshot & RenderedFile, stored: Uint8Array, root: string | undefined): boolean {
  const { values, holders, resolution, output, bytes } = snapshot;
  const volatile = volatileWrites(resolution);
  const fromClock = [...holders].flatMap(([name, write]) => (volatile.has(write) ? (values.get(name) ?? []) : []));
  const varying = [...fromClock, ...foldersOfClone(root)];
  // A checkout may give a tracked file other line ends.
  const linesOf = (content: Uint8Array): string[] => latin1(content).split(root || output.portable ? /\r?\n/ : "\n");
  const [storedLines, lines] = [linesOf(stored), linesOf(bytes)];
  return (
    storedLines.length === lines.length &&
    lines.every(
      (line, index) => line === storedLines[index] || isSameApartFrom(varying, storedLines[index] ?? "", line),
    )
  );
}

function staleKeys(snapshot: Snapshot, text: string, root: string | undefined): Difference {
  const { values, holders, resolution, output } = snapshot;
  const volatile = volatileWrites(resolution);
  const stored = FORMATS[output.format].read(text);
  const moved = root ? relocatedKeys(values, stored, foldersOfClone(root)) : new Set();
  const counts = (key: string): boolean => {
    const write = holders.get(key);
    if (values.has(key) && stored.has(key) && withoutIdent(stored.get(key)) === withoutIdent(values.get(key)))
      return false;
    return !write || (typeof write.value === "string" && !volatile.has(write) && !moved.has(key));
  };
  const { added, changed, removed } = changesSince(text, snapshot);
  return { added: added.filter(counts), changed: changed.filter(counts), removed: removed.filter(counts) };
}

/**
 * What is wrong with a stored snapshot: a phrase, the keys that differ, or nothing. Volatile and unknown values do not
 * count. `trackingRoot` gives the work tree if git tracks the file. It may then come from another clone, so paths that
 * differ only by the checkout or the home folder do not count either.
 */
export function findStaleness(
  snapshot: Snapshot,
  storedBytes: Uint8Array | undefined,
  trackingRoot: () => string | undefined,
): string | Difference | undefined {
  if (snapshot.kind === "whole-file" && snapshot.isLacking) return undefined;
  if (storedBytes === undefined) return "is missing";
  const text = decodeSnapshot(storedBytes);
  if (snapshot.kind === "values" && text === snapshot.text) return undefined;
  if (hasConflictMarkers(text) && !hasConflictMarkers(snapshot.text)) return "has merge-conflict markers";
  const root = snapshot.output.portable ? undefined : trackingRoot();
  if (snapshot.kind === "whole-file") return isFileCurrent(snapshot, storedBytes, root) ? undefined : "is stale";
  const difference = staleKeys(snapshot, text, root);
  if (differingKeys(difference).length > 0) return difference;
  return text !== "" && isGenerated(text, snapshot) ? undefined : "was not generated by antenv";
}
