import { secretWrites, volatileWrites } from "../ant/project/provenance.ts";
import type { Resolution } from "../ant/project/resolution.ts";
import type { Write } from "../ant/properties/write.ts";
import { type UseIndex, useIndexFor } from "../ant/uses/use-index.ts";
import { groupBy } from "../common/collections.ts";
import type { Place } from "../diagnostics/diagnostic.ts";
import { type Location, locate, type View } from "../diagnostics/problem.ts";
import type { FileSystem } from "../sources/file-system.ts";
import { type UseSummary, usedBy } from "./used-by.ts";

export interface WriteSummary extends Partial<Location> {
  /** Null for an unknown value. */
  value: string | null;
  /** The task or the outside source that wrote it. */
  by: string;
  /** The element that loaded the file, or the macro call that the write came from. */
  via?: Location;
  /** If it read a file that the build writes first: the step that does. */
  rehearsed?: Location & { by: string };
}

/** `ignored` came too late; `replaced` was overwritten; `possible` stands under an unknown condition. */
type Fate = "ignored" | "replaced" | "possible";

export interface Explanation {
  value: string | null;
  secret: boolean;
  volatile: boolean;
  unknown?: Partial<Location> & { reason: string; remedy: string; origin?: string };
  winner: WriteSummary;
  others: (WriteSummary & { outcome: Fate })[];
  references: (Partial<WriteSummary> & { name: string; set: boolean })[];
  usedBy: UseSummary[];
}

/** Says where each value came from. Secrets are masked as `view` asks. */
export class Explainer {
  readonly #index: () => UseIndex;
  readonly #view: View;
  readonly #secrets: Set<Write>;
  readonly #volatile: Set<Write>;
  readonly #writes: Map<string, Write[]>;

  constructor(resolution: Resolution, files: FileSystem, view: View) {
    this.#index = () => useIndexFor(resolution, files);
    this.#view = view;
    this.#secrets = secretWrites(resolution);
    this.#volatile = volatileWrites(resolution);
    this.#writes = groupBy(
      resolution.writes.filter(({ local }) => !local),
      ({ name }) => name,
    );
  }

  value(write: Write): string | null {
    return typeof write.value === "string" ? this.#view.masker.value(write.value, this.#secrets.has(write)) : null;
  }

  #at(place: Place | undefined): Location | undefined {
    return place && locate(place, this.#view);
  }

  summary(write: Write): WriteSummary {
    const { place, step } = write;
    const via = this.#at(step.caller ?? (step.place === place ? undefined : step.place));
    const rehearsed = step.writtenBy && { by: step.writtenBy.label, ...locate(step.writtenBy.place, this.#view) };
    return {
      value: this.value(write),
      by: step.label,
      ...this.#at(place),
      ...(via && { via }),
      ...(rehearsed && { rehearsed }),
    };
  }

  /** The other writes of its name, each with what became of it. */
  rivals(write: Write): [Fate, Write][] {
    const outcomeOf = ({ lostTo, step }: Write): Fate => {
      if (typeof write.value !== "string" && (lostTo ? lostTo.maybeUnset : step.conditional)) return "possible";
      return lostTo ? "ignored" : "replaced";
    };
    const isRival = (other: Write): boolean =>
      Boolean(other.lostTo) || other.place !== write.place || other.step !== write.step;
    return (this.#writes.get(write.name) ?? []).filter(isRival).map((other) => [outcomeOf(other), other]);
  }

  explain(write: Write): Explanation {
    const { value } = write;
    const { masker } = this.#view;
    const uses = new Map(write.uses.map((use) => [use.name, use.write]));
    return {
      value: this.value(write),
      secret: this.#secrets.has(write),
      volatile: this.#volatile.has(write),
      ...(typeof value !== "string" && {
        unknown: {
          reason: masker.text(value.reason),
          remedy: masker.text(value.remedy),
          origin: value.origin,
          ...this.#at(value.place),
        },
      }),
      winner: this.summary(write),
      others: this.rivals(write).map(([outcome, other]) => ({ outcome, ...this.summary(other) })),
      references: [...uses].map(([name, used]) => ({ name, set: used !== undefined, ...(used && this.summary(used)) })),
      usedBy: usedBy(write.name, this.#index(), this.#view),
    };
  }
}
