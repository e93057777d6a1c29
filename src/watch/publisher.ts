import { dirname } from "node:path";
import { remembered } from "../common/collections.ts";
import type { Outcome } from "../pipeline/outcome.ts";
import { compareValues, type Difference } from "../snapshot/difference.ts";
import { type FileOutput, outputKey } from "../snapshot/output.ts";
import { type ProtectedPaths, type Published, publish } from "../snapshot/publish.ts";
import { fileSnapshots, type Snapshot } from "../snapshot/render.ts";
import { changesSince } from "../snapshot/stale.ts";
import { disk } from "../sources/file-system.ts";
import { realPath } from "../system/links.ts";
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
}

function exportedValues({ snapshots }: Outcome): Map<string, string> {
  const values = new Map<string, string>();
  for (const { selected } of snapshots)
    for (const { name, value } of selected) if (typeof value === "string") values.set(name, value);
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

/** Keeps one build's last good snapshots, on disk and in memory. */
export class Publisher {
  #last: Outcome | undefined;
  #own = new Set<string>();
  readonly #lost = new Map<string, QuietFolder>();
  readonly #replaced = new Set<string>();

  get last(): Outcome | undefined {
    return this.#last;
  }

  get #files(): Snapshot<FileOutput>[] {
    return fileSnapshots(this.#last?.snapshots ?? []);
  }

  /** Each output's path, and where its links lead. */
  get paths(): ReadonlySet<string> {
    return this.#own;
  }

  get hasLostOutput(): boolean {
    return this.#lost.size > 0;
  }

  /** Looks at the files. Returns those that something else has replaced since the last look, and those that may come back now. */
  inspect(): { replaced: string[]; restorable: string[] } {
    const replaced: string[] = [];
    for (const snapshot of this.#files) {
      const { path } = snapshot.output;
      const state = fileState(path, snapshot.text);
      if (state === "replaced" && !this.#replaced.has(path)) replaced.push(path);
      if (state === "replaced") this.#replaced.add(path);
      else this.#replaced.delete(path);
      if (state === "lost") remembered(this.#lost, path, () => new QuietFolder(dirname(path)));
      else this.#lost.delete(path);
    }
    const restorable = [...this.#lost].filter(([, folder]) => folder.isQuiet()).map(([path]) => path);
    return { replaced, restorable };
  }

  /**
   * Writes the snapshots that `isDue` picks. It gets whether the text is new: a file that someone else has changed is
   * left alone until then, so that two writers never chase each other. Throws a refusal if an output cannot be written.
   */
  publish(
    outcome: Outcome,
    taken: ProtectedPaths,
    isDue: (snapshot: Snapshot, isNew: boolean) => boolean,
  ): Publication {
    const last = this.#last;
    const texts = new Map(last?.snapshots.map(({ output, text }) => [outputKey(output), text]));
    const due = outcome.snapshots.filter((each) => isDue(each, texts.get(outputKey(each.output)) !== each.text));
    const published = publish(due, taken, texts);
    this.#last = outcome;
    this.#own = new Set(this.#files.flatMap(({ output }) => [output.path, realPath(output.path, disk)]));
    for (const path of this.#lost.keys()) if (!this.#own.has(path)) this.#lost.delete(path);
    for (const { snapshot } of published) this.#lost.delete(snapshot.output.path);
    const changes =
      last || published.length === 0
        ? compareValues(last ? exportedValues(last) : new Map(), exportedValues(outcome))
        : changesOnDisk(published);
    return {
      outcome,
      fresh: outcome.snapshots.filter(({ output, text }) => texts.get(outputKey(output)) !== text),
      written: published.filter(({ written }) => written).map(({ snapshot }) => snapshot.output.path),
      changes,
      isFirst: !last,
    };
  }
}

export function fileState(path: string, text: string): FileState {
  const info = disk.stat(path);
  if (!info || (info.size === 0 && text !== "")) return "lost";
  const bytes = Buffer.from(text);
  try {
    return info.kind === "file" && info.size === bytes.length && bytes.equals(disk.read(path)) ? "ours" : "replaced";
  } catch {
    return "replaced";
  }
}
