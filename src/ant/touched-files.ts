import { type Place, Refusal, warning } from "../diagnostics/diagnostic.ts";
import { within } from "../sources/links.ts";
import type { Project } from "./project.ts";
import { Unknown } from "./unknown.ts";

interface Touch {
  path: string;
  label: string;
  place: Place;
}

/** The paths that skipped steps would have written, changed or deleted. */
export class TouchedFiles {
  readonly #project: Project;
  readonly #touches = new Map<string, Touch>();

  /** The latest look at a touched path, and the step that looked. */
  #latest: { touch: Touch; place: Place | undefined } | undefined;

  constructor(project: Project) {
    this.#project = project;
  }

  add(path: string, label: string, place: Place): void {
    this.#touches.set(path, { path, label, place });
  }

  /** Runs the work of the step at `place`. A file that it misses only because a step was skipped is unknown, not a fault. */
  excusing<T>(place: Place, work: () => T): T {
    try {
      return work();
    } catch (thrown) {
      const touch = this.#latest?.place === place ? this.#latest.touch : undefined;
      if (
        !(thrown instanceof Refusal) ||
        thrown.diagnostic.rule !== "missing-source" ||
        !touch ||
        touch.label === "<delete>"
      )
        throw thrown;
      throw new Unknown(
        `${thrown.message} until a skipped ${touch.label} makes it`,
        touch.place,
        "run that step with Ant first",
      );
    }
  }

  /** Warns if the running step looks at a path that Ant would find in another state. */
  check(path: string): void {
    for (const touch of this.#touches.values()) {
      // <mkdir> puts nothing inside its folder, but makes those above it.
      const isMade = touch.label === "<mkdir>";
      if ((isMade ? within(path, touch.path) : within(touch.path, path)) === undefined) continue;
      if (isMade && this.#project.sources.probe(path)) continue;
      this.#latest = { touch, place: this.#project.step.place };
      const message = `the path ${path} is read as it is now, though a skipped ${touch.label} would first change it`;
      const remedy = "Run that step with Ant first, or pass the values that depend on it with -D.";
      const notes = [{ place: touch.place, text: "this step is passed over" }];
      this.#project.report(warning("touched-file", message, remedy, { place: this.#project.step.place, notes }));
      return;
    }
  }
}
