import { join, relative, resolve } from "node:path";
import type { Resolution } from "../ant/project/resolution.ts";
import type { Write } from "../ant/properties/write.ts";
import { CONFIG_NAME } from "../config/file.ts";
import type { Invocation } from "../config/invocation.ts";
import type { ConfigReader } from "../config/locate.ts";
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
  readonly nameFor = (path: string): string =>
    relative(this.folder, resolve(this.invocation.cwd, path)).replaceAll("\\", "/") || ".";

  /** The user's answer, or the first if there is nobody to ask. */
  async choose(question: string, answers: string[]): Promise<string | undefined> {
    return this.#ask && answers.length > 1 ? this.#ask(question, answers) : answers[0];
  }

  #run(changes: Partial<Invocation>, read?: ConfigReader): Promise<Outcome[]> {
    const invocation = { ...this.invocation, profiles: undefined, modules: undefined, outputs: [], ...changes };
    const { builds } = planBuilds(invocation, "all", new Sources(this.#pipeline.disk), read);
    return this.#pipeline.run(builds, { rules: [] });
  }

  /** Resolves the builds in these folders as the modules of the draft. */
  tryModules(modules: string[], inherit: boolean, changes: Partial<Invocation>): Promise<Outcome[]> {
    const path = join(this.folder, CONFIG_NAME);
    const read: ConfigReader = (asked) => (asked === path ? { modules, inherit, warnings: [] } : undefined);
    return this.#run({ cwd: this.folder, configs: [path], ...changes }, read);
  }

  /** Resolves a build with the flags that were given and these on top, to see what comes of it. */
  async tryOut(sources: string[], changes: Partial<Invocation> = {}): Promise<Outcome> {
    const [outcome] = await this.#run({ configs: false, sources, ...changes });
    return outcome as Outcome;
  }
}

export const loads = ({ chain }: Resolution, path: string): boolean => chain.some((entry) => entry.path === path);

export const isOwn = (write: Write, resolution: Resolution): boolean =>
  write.step.kind !== "command-line" && isSetByBuild(write, resolution);

export function ownNames({ resolution }: Outcome): string[] {
  return [...resolution.properties.values()].filter((write) => isOwn(write, resolution)).map(({ name }) => name);
}

/** Whether it tries to set anything, even if the top build has got there first. */
export function hasOwnWrites({ resolution }: Outcome): boolean {
  return resolution.writes.slice(resolution.inheritedCount).some((write) => isOwn(write, resolution));
}
