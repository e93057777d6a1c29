import type { Outcome } from "../pipeline/outcome.ts";
import { compareValues, type Difference } from "../snapshot/difference.ts";
import { isFile, type Published, publish } from "../snapshot/publish.ts";
import type { Snapshot } from "../snapshot/render.ts";
import { readSnapshot } from "../snapshot/stale.ts";
import { disk } from "../sources/file-system.ts";
import { realPath } from "../system/links.ts";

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
    const difference = compareValues(readSnapshot(snapshot, before ?? ""), snapshot.values);
    return (kind: keyof Difference): string[] => difference[kind].map((key) => snapshot.holders.get(key)?.name ?? key);
  });
  const merged = (kind: keyof Difference): string[] => [...new Set(changes.flatMap((keys) => keys(kind)))].sort();
  return { added: merged("added"), changed: merged("changed"), removed: merged("removed") };
}

/** Keeps the last good snapshots, on disk and in memory. */
export class Publisher {
  #last: Outcome | undefined;
  #own = new Set<string>();

  get last(): Outcome | undefined {
    return this.#last;
  }

  get paths(): string[] {
    return (this.#last?.snapshots ?? []).filter(({ output }) => isFile(output)).map(({ output }) => output.path);
  }

  isOwn = (path: string): boolean => this.#own.has(path);

  /** A file that someone else changed is left alone until the values change, so that two writers never chase each other. */
  get hasLostOutput(): boolean {
    return (this.#last?.snapshots ?? []).some(
      ({ output, text }) => isFile(output) && (disk.stat(output.path)?.size ?? -1) < Math.min(1, text.length),
    );
  }

  /** Throws a refusal if an output cannot be written. */
  publish(outcome: Outcome): Publication {
    const last = this.#last;
    const texts = new Map(last?.snapshots.map(({ output, text }) => [output.path, text]));
    const published = publish(outcome.snapshots, outcome.resolution.lookups, texts);
    this.#last = outcome;
    this.#own = new Set(this.paths.flatMap((path) => [path, realPath(path, disk)]));
    const changes =
      last || published.length === 0
        ? compareValues(last ? exportedValues(last) : new Map(), exportedValues(outcome))
        : changesOnDisk(published);
    return {
      outcome,
      fresh: outcome.snapshots.filter(({ output, text }) => texts.get(output.path) !== text),
      written: published.filter(({ written }) => written).map(({ snapshot }) => snapshot.output.path),
      changes,
      isFirst: !last,
    };
  }
}
