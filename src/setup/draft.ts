import { relative, resolve } from "node:path";
import type { Write } from "../ant/properties/write.ts";
import type { Invocation } from "../config/invocation.ts";
import type { Outcome } from "../pipeline/outcome.ts";
import { Pipeline } from "../pipeline/pipeline.ts";
import { planBuilds } from "../pipeline/plan.ts";
import { isSetByBuild } from "../snapshot/select.ts";
import { Sources } from "../sources/sources.ts";

/** An `antenv.json` in the making, with what `init` has to say about its choices. */
export class Draft {
  readonly folder: string;
  readonly invocation: Invocation;
  readonly remarks: string[] = [];
  readonly #pipeline: Pipeline;

  constructor(folder: string, invocation: Invocation) {
    this.folder = folder;
    this.invocation = invocation;
    this.#pipeline = new Pipeline(invocation);
  }

  /** A path as the file spells it. */
  nameFor(path: string): string {
    return relative(this.folder, resolve(this.invocation.cwd, path)).replaceAll("\\", "/") || ".";
  }

  /** Resolves a build with the flags that were given and these on top, to see what comes of it. */
  async tryOut(sources: string[], changes: Partial<Invocation> = {}): Promise<Outcome> {
    const invocation = {
      ...this.invocation,
      configs: false as const,
      profiles: undefined,
      modules: undefined,
      outputs: [],
      sources,
      ...changes,
    };
    const { builds } = planBuilds(invocation, "one", new Sources(this.#pipeline.disk));
    const [outcome] = await this.#pipeline.run(builds, { rules: [] });
    return outcome as Outcome;
  }
}

export function countOwnProperties({ resolution }: Outcome): number {
  const isOwn = (write: Write): boolean => write.step.kind !== "command-line" && isSetByBuild(write, resolution);
  return [...resolution.properties.values()].filter(isOwn).length;
}
