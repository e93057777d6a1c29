// Tells from the text whether one step surely runs before another.

import { placeKey } from "../../diagnostics/position.ts";
import type { Resolution } from "../project/resolution.ts";
import type { Write } from "../properties/write.ts";
import { tagOf } from "./elements.ts";
import type { Site } from "./mention.ts";
import type { UseIndex } from "./use-index.ts";

/** These start the top level over, with all that has been set until then. */
const RESTARTING_TASKS = ["antcall", "antcallback", "foreach"];

export class StepOrder {
  readonly #sites: Map<string, Site>;
  /** The step that first brought each build file in. */
  readonly #importers = new Map<string, Site | undefined>();
  readonly #restarts: boolean;

  constructor({ steps }: UseIndex, { chain }: Resolution) {
    this.#sites = new Map(steps.map((site) => [placeKey(site.step), site]));
    this.#restarts = steps.some(({ step }) => RESTARTING_TASKS.includes(tagOf(step)));
    for (const { path, place } of chain.toReversed())
      this.#importers.set(path, place && this.#sites.get(placeKey(place)));
  }

  /** Undefined for a write that no step of the text made, such as one from the command line. */
  siteOf({ step }: Write): Site | undefined {
    const place = step.caller ?? step.place;
    return place && this.#sites.get(placeKey(place));
  }

  /** The step, after each import on the way to its file. */
  #trail(site: Site): Site[] {
    const importer = this.#importers.get(site.root.source.path);
    return importer && importer.root !== site.root ? [...this.#trail(importer), site] : [site];
  }

  isBefore(first: Site, second: Site | undefined): boolean {
    if (!second || first.isDeferred || second.isDeferred) return false;
    if (first.target !== undefined)
      return first.root === second.root && first.target === second.target && first.ordinal < second.ordinal;
    if (second.target !== undefined) return !this.#restarts;
    const otherTrail = this.#trail(second);
    for (const [depth, own] of this.#trail(first).entries()) {
      const other = otherTrail[depth];
      if (own !== other) return other?.root === own.root && own.ordinal < other.ordinal;
    }
    return false;
  }
}
