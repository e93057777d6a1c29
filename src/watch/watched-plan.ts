import type { Invocation } from "../config/invocation.ts";
import type { Build } from "../config/settings.ts";
import { orRefusal, Refusal, UsageError } from "../diagnostics/diagnostic.ts";
import { type BuildScope, type Plan, planBuilds } from "../pipeline/plan.ts";
import { Sources } from "../sources/sources.ts";
import { type DaemonContext, Watched } from "./watched.ts";

/** The list of builds, and the files and folders that it was worked out from. */
export class WatchedPlan extends Watched {
  /** Whether the settings cannot be read at all, so that no build may run. */
  isBroken = false;
  #invocation: Invocation;
  readonly #scope: BuildScope;

  constructor(invocation: Invocation, scope: BuildScope, context: DaemonContext) {
    super(context);
    this.#invocation = invocation;
    this.#scope = scope;
  }

  /** The new plan, if it may have changed and no save is in progress. */
  update(): Plan | undefined {
    if (!this.isForced && !this.hasChanged) return undefined;
    const sources = new Sources(this.context.files);
    const plan = this.#attempt(sources);
    this.lookups = sources.lookups;
    this.isForced = false;
    if (this.waitForSave()) return undefined;
    this.isBroken = plan instanceof Refusal;
    this.saves.acceptAsSaved(this.lookups, !this.isBroken);
    this.errors = plan instanceof Refusal ? [plan.diagnostic] : plan.faults;
    if (plan instanceof Refusal) return undefined;
    // If the project vanishes, the daemon must wait for it, and not take up another one from further above.
    this.#invocation = { ...this.#invocation, searchTop: plan.folder };
    return plan;
  }

  #attempt(sources: Sources): Plan | Refusal {
    try {
      return orRefusal(() => planBuilds(this.#invocation, this.#scope, sources));
    } catch (thrown) {
      if (!(thrown instanceof UsageError)) throw thrown;
      return new Refusal("config", thrown.message, thrown.remedy);
    }
  }
}

/** Equal for two builds that would resolve and write alike. */
export function buildSignature(build: Build): string {
  return JSON.stringify(build, (key, value) => {
    if (key === "env" || key === "source") return undefined;
    return value instanceof Map || value instanceof Set ? [...value] : value;
  });
}
