import { dirname } from "node:path";
import { groupBy, remembered } from "../common/collections.ts";
import type { BuildLabel } from "../diagnostics/diagnostic.ts";
import type { Outcome } from "../pipeline/outcome.ts";
import { compareValues, type Difference } from "../snapshot/difference.ts";
import { type FileOutput, isFile, outputKey } from "../snapshot/output.ts";
import type { IsOutputAtHead } from "../snapshot/ownership.ts";
import { type ProtectedPaths, type Published, publish } from "../snapshot/publish.ts";
import { bytesOf, fileSnapshots, type Snapshot } from "../snapshot/render.ts";
import { changesSince } from "../snapshot/stale.ts";
import { disk } from "../sources/file-system.ts";
import { asBuffer } from "../syntax/decode.ts";
import { realPath } from "../system/links.ts";
import { tryCall } from "../system/system-errors.ts";
import type { GitWork, Hold } from "./git-work.ts";
import { QuietFolder } from "./quiet-folder.ts";

export interface Publication {
  outcome: Outcome;
  /** The snapshots whose text is new, written or not. */
  fresh: Snapshot[];
  /** The files that were written. */
  written: string[];
  /** By property name. At the start, against what the files held. */
  changes: Difference;
  isFirst: boolean;
  /** Whether a write was put off for git's sake. */
  hasHeldOutput: boolean;
}

/** For comparing only: a portable output may have another value for a name than the rest, and both are joined. */
function exportedValues({ snapshots }: Outcome): Map<string, string> {
  const known = snapshots.flatMap(({ selected }) => selected).filter(({ value }) => typeof value === "string");
  const values = new Map<string, string>();
  for (const [name, writes] of groupBy(known, (write) => write.name))
    values.set(name, [...new Set(writes.map(({ value }) => value))].join("\0"));
  return values;
}

function changesOnDisk(published: Published[]): Difference {
  const changes = published.map(({ snapshot, before }) => {
    const difference = changesSince(before ?? "", snapshot);
    return (kind: keyof Difference): string[] => difference[kind].map((key) => snapshot.holders.get(key)?.name ?? key);
  });
  const merged = (kind: keyof Difference): string[] => [...new Set(changes.flatMap((keys) => keys(kind)))].sort();
  return { added: merged("added"), changed: merged("changed"), removed: merged("removed") };
}

/** What has become of an output's file since it was written. */
type FileState = "ours" | "lost" | "replaced";

/** An output that does not hold the last good snapshot, and why. */
export type StaleOutput = { path: string } & BuildLabel & (Hold | { reason: "replaced" | "missing" });

/**
 * Picks the snapshots to write. It gets whether the text is new: a file that someone else has changed is left alone
 * until then, so that two writers never chase each other.
 */
export type IsDue = (snapshot: Snapshot, isNew: boolean) => boolean;

/** Keeps one build's last good snapshots, on disk and in memory. */
export class Publisher {
  last: Outcome | undefined;
  /** Each output's path, and where its links lead. */
  paths: ReadonlySet<string> = new Set();
  readonly #git: GitWork;
  readonly #isOutputAtHead: IsOutputAtHead;
  readonly #lost = new Map<string, QuietFolder>();
  readonly #stale = new Map<string, StaleOutput>();
  /** The outputs that were not written for git's sake, and are as soon as it allows. */
  readonly #owed = new Set<string>();

  constructor(git: GitWork, isOutputAtHead: IsOutputAtHead) {
    this.#git = git;
    this.#isOutputAtHead = isOutputAtHead;
  }

  get #files(): Snapshot<FileOutput>[] {
    return fileSnapshots(this.last?.snapshots ?? []);
  }

  /** As of the last look. */
  get staleOutputs(): StaleOutput[] {
    return [...this.#stale.values()];
  }

  /** Looks at the files. Returns those that may be put right now. */
  inspect(): string[] {
    this.#stale.clear();
    const restorable: string[] = [];
    for (const snapshot of this.#files) {
      const { path } = snapshot.output;
      const state = fileState(path, snapshot);
      const hold = state === "ours" ? undefined : this.#git.holdOn(path);
      if (state !== "lost" || hold) this.#lost.delete(path);
      if (state === "ours") this.#owed.delete(path);
      else if (hold) this.#stale.set(path, { path, ...hold });
      else if (state === "lost") {
        this.#stale.set(path, { path, reason: "missing" });
        if (remembered(this.#lost, path, () => new QuietFolder(dirname(path))).isQuiet()) restorable.push(path);
      } else {
        this.#stale.set(path, { path, reason: "replaced" });
        if (this.#owed.has(path) || this.#git.isCheckedOut(path)) restorable.push(path);
      }
    }
    return restorable;
  }

  #isHeld(snapshot: Snapshot): boolean {
    const { output } = snapshot;
    if (!isFile(output) || !this.#git.holdOn(output.path) || fileState(output.path, snapshot) === "ours") return false;
    this.#owed.add(output.path);
    return true;
  }

  /** Throws a refusal if an output cannot be written. */
  publish(outcome: Outcome, taken: ProtectedPaths, isDue: IsDue): Publication {
    const { last } = this;
    const ownTexts = new Map(last?.snapshots.map(({ output, text }) => [outputKey(output), text]));
    const isNew = ({ output, text }: Snapshot): boolean => ownTexts.get(outputKey(output)) !== text;
    const due = outcome.snapshots.filter((each) => isDue(each, isNew(each)) && !this.#isHeld(each));
    const buildFolder = outcome.build.folder;
    const published = publish(due, { taken, isOutputAtHead: this.#isOutputAtHead, ownTexts, buildFolder });
    this.last = outcome;
    this.paths = new Set(this.#files.flatMap(({ output }) => [output.path, realPath(output.path, disk)]));
    for (const path of this.#lost.keys()) if (!this.paths.has(path)) this.#lost.delete(path);
    for (const { snapshot } of published) {
      const { path } = snapshot.output;
      for (const paths of [this.#lost, this.#stale, this.#owed]) paths.delete(path);
      this.#git.noteOutput(path);
    }
    const changes =
      last || published.length === 0
        ? compareValues(last ? exportedValues(last) : new Map(), exportedValues(outcome))
        : changesOnDisk(published);
    return {
      outcome,
      fresh: outcome.snapshots.filter(isNew),
      written: published.filter(({ written }) => written).map(({ snapshot }) => snapshot.output.path),
      changes,
      isFirst: !last,
      hasHeldOutput: this.#owed.size > 0,
    };
  }
}

export function fileState(path: string, snapshot: Snapshot): FileState {
  const bytes = asBuffer(bytesOf(snapshot));
  const info = disk.stat(path);
  if (!info || (info.size === 0 && bytes.length > 0)) return "lost";
  const isSame = info.kind === "file" && info.size === bytes.length && tryCall(() => bytes.equals(disk.read(path)));
  return isSame ? "ours" : "replaced";
}
