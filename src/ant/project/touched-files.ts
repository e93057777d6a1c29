import type { Place } from "../../diagnostics/diagnostic.ts";
import { Refusal, warning } from "../../diagnostics/diagnostic.ts";
import { pathAndAncestors } from "../../system/links.ts";
import { Unknown } from "../properties/unknown.ts";
import type { Project } from "./project.ts";

interface Touch {
  label: string;
  place: Place;
}

/** The paths that skipped steps would have written, changed or deleted. */
export class TouchedFiles {
  readonly #project: Project;
  /** Each stands for all that lies below it, too. */
  readonly #changed = new Map<string, Touch>();
  readonly #madeFolders = new Map<string, Touch>();
  /** The latest look at a touched path, and the step that looked. */
  #latest: { touch: Touch; place: Place | undefined } | undefined;

  constructor(project: Project) {
    this.#project = project;
  }

  add(path: string, label: string, place: Place): void {
    if (label !== "<mkdir>") this.#changed.set(path, { label, place });
    else for (const folder of pathAndAncestors(path)) this.#madeFolders.set(folder, { label, place });
  }

  /** Runs the work of the step at `place`. A file that it misses only because a step was skipped is unknown, not a fault. */
  allowingSkippedWrites<T>(place: Place, work: () => T): T {
    try {
      return work();
    } catch (thrown) {
      const touch = this.#latest?.place === place ? this.#latest.touch : undefined;
      const isMissing = thrown instanceof Refusal && thrown.diagnostic.rule === "missing-source";
      if (!isMissing || !touch || touch.label === "<delete>") throw thrown;
      const reason = `${thrown.message} until a skipped ${touch.label} makes it`;
      throw new Unknown(reason, touch.place, "run that step with Ant first");
    }
  }

  /** Warns if the running step looks at a path that Ant would find in another state. */
  check(path: string): void {
    const made = this.#madeFolders.get(path);
    const changes = pathAndAncestors(path).flatMap((each) => this.#changed.get(each) ?? []);
    const touch = made && !this.#project.sources.probe(path) ? made : changes[0];
    if (!touch) return;
    this.#latest = { touch, place: this.#project.step.place };
    const message = `the path ${path} is read as it is now, though a skipped ${touch.label} would first change it`;
    const remedy = "Run that step with Ant first, or pass the values that depend on it with -D.";
    const notes = [{ place: touch.place, text: "this step is skipped" }];
    this.#project.report(warning("touched-file", message, remedy, { place: this.#project.step.place, notes }));
  }
}
