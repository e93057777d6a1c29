import type { Choices } from "../config/choices.ts";
import type { Build } from "../config/settings.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { orRefusal, Refusal, UsageError } from "../diagnostics/diagnostic.ts";
import type { Coverage, Plan } from "../pipeline/plan.ts";
import { planBuilds } from "../pipeline/plan.ts";
import type { Lookup } from "../sources/sources.ts";
import { Sources } from "../sources/sources.ts";
import { hasChanged, SaveGuard } from "./changes.ts";
import type { Surroundings } from "./watched-build.ts";

/** The list of builds, and the files and folders that it was worked out from. */
export class WatchedPlan {
  lookups: Lookup[] = [];
  errors: Diagnostic[] = [];
  /** Whether the settings cannot be read at all, so that no build may run. */
  isBroken = false;
  #isForced = true;
  #choices: Choices;
  #timer: NodeJS.Timeout | undefined;
  readonly #coverage: Coverage;
  readonly #saves: SaveGuard;
  readonly #around: Pick<Surroundings, "files" | "isOwn" | "debounceMs">;
  readonly #wake: () => void;

  constructor(
    choices: Choices,
    coverage: Coverage,
    around: Pick<Surroundings, "files" | "isOwn" | "debounceMs">,
    wake: () => void,
  ) {
    this.#choices = choices;
    this.#coverage = coverage;
    this.#around = around;
    this.#saves = new SaveGuard(around.debounceMs);
    this.#wake = wake;
  }

  get hasChanged(): boolean {
    return hasChanged(this.lookups, this.#around.isOwn, this.#around.files);
  }

  close(): void {
    clearTimeout(this.#timer);
  }

  /** The new plan, if it may have changed and no save is in progress. */
  update(): Plan | undefined {
    if (!this.#isForced && !this.hasChanged) return undefined;
    const sources = new Sources(this.#around.files);
    const plan = this.#attempt(sources);
    this.lookups = sources.lookups;
    const waitMs = this.#saves.waitFor(this.lookups, this.#around.isOwn);
    this.#isForced = waitMs > 0;
    clearTimeout(this.#timer);
    if (waitMs > 0) {
      this.#timer = setTimeout(this.#wake, waitMs);
      return undefined;
    }
    this.isBroken = plan instanceof Refusal;
    this.#saves.believe(this.lookups, !this.isBroken);
    this.errors = plan instanceof Refusal ? [plan.diagnostic] : plan.faults;
    if (plan instanceof Refusal) return undefined;
    // If the project vanishes, the daemon must wait for it, and not take up another one from further above.
    this.#choices = { ...this.#choices, searchTop: plan.folder };
    return plan;
  }

  #attempt(sources: Sources): Plan | Refusal {
    try {
      return orRefusal(() => planBuilds(this.#choices, this.#coverage, sources));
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
