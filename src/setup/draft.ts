import { join, relative, resolve } from "node:path";
import type { Write } from "../ant/properties/write.ts";
import { CONFIG_NAME } from "../config/file.ts";
import type { Invocation } from "../config/invocation.ts";
import type { Outcome } from "../pipeline/outcome.ts";
import { Pipeline } from "../pipeline/pipeline.ts";
import { planBuilds } from "../pipeline/plan.ts";
import { isSetByBuild } from "../snapshot/select.ts";
import { Sources } from "../sources/sources.ts";

/** Gets as far through a build as can be, to see what it holds. */
export const LENIENT = { ignoreFail: true, ignoreMissing: true };

export type Ask = (question: string, answers: string[]) => Promise<string | undefined>;

/** An `antenv.json` in the making, with what `init` has to say about its choices. */
export class Draft {
  readonly folder: string;
  readonly invocation: Invocation;
  readonly remarks: string[] = [];
  readonly #pipeline: Pipeline;
  readonly #ask: Ask | undefined;

  constructor(folder: string, invocation: Invocation, ask?: Ask) {
    this.#ask = ask;
    this.folder = folder;
    this.invocation = invocation;
    this.#pipeline = new Pipeline(invocation);
  }

  /** A path as the file spells it. */
  nameFor(path: string): string {
    return relative(this.folder, resolve(this.invocation.cwd, path)).replaceAll("\\", "/") || ".";
  }

  /** The user's answer, or the first if there is nobody to ask. */
  async choose(question: string, answers: string[]): Promise<string | undefined> {
    return this.#ask && answers.length > 1 ? this.#ask(question, answers) : answers[0];
  }

  /** Resolves the builds in these folders as the modules of the draft. */
  tryModules(modules: string[], inherit: boolean, changes: Partial<Invocation>): Promise<Outcome[]> {
    const path = join(this.folder, CONFIG_NAME);
    const unpicked = { cwd: this.folder, profiles: undefined, modules: undefined, outputs: [] };
    const invocation = { ...this.invocation, ...unpicked, configs: [path], ...changes };
    const { builds } = planBuilds(invocation, "all", new Sources(this.#pipeline.disk), (asked) =>
      asked === path ? { modules, inherit, warnings: [] } : undefined,
    );
    return this.#pipeline.run(builds, { rules: [] });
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

const isOwn = (write: Write, { resolution }: Outcome): boolean =>
  write.step.kind !== "command-line" && isSetByBuild(write, resolution);

export function ownNames(outcome: Outcome): string[] {
  return [...outcome.resolution.properties.values()].filter((write) => isOwn(write, outcome)).map(({ name }) => name);
}

/** Whether it tries to set anything, even if the top build has got there first. */
export function hasOwnWrites(outcome: Outcome): boolean {
  const { writes, inheritedCount } = outcome.resolution;
  return writes.slice(inheritedCount).some((write) => isOwn(write, outcome));
}
