import { Buffer } from "node:buffer";
import { basename, dirname, join, sep } from "node:path";
import { lazily, remembered } from "../../../common/collections.ts";
import { pathAndAncestors, within } from "../../../common/paths.ts";
import { Refusal } from "../../../diagnostics/diagnostic.ts";
import { type LimitName, spendFrom } from "../../../diagnostics/limits.ts";
import type { FileKind } from "../../../sources/file-system.ts";
import type { Sources } from "../../../sources/sources.ts";
import { attemptAt, known, Unknown } from "../../properties/unknown.ts";
import { refuseMissing } from "../element.ts";
import { unknownAfter } from "./failures.ts";
import type { Viewpoint } from "./ledger.ts";
import type { Overlay, ScheduledStep } from "./overlay.ts";
import { ABSENT, type Content, FOLDER, NEW_FOLDER, type PathState, type RehearsedFile } from "./path-state.ts";
import type { Reach, Selection } from "./reach.ts";

/** The means by which one step changes the overlay. */
export class Rehearsal {
  readonly overlay: Overlay;
  readonly #step: ScheduledStep;

  constructor(overlay: Overlay, step: ScheduledStep) {
    this.overlay = overlay;
    this.#step = step;
  }

  /** Whether this is the second run of a step, which tells only what is likely. */
  get isLikely(): boolean {
    return this.#step.isLikely === true;
  }

  run(): void {
    const step = this.#step;
    const cause = this.#attempt(() => step.rehearse(this));
    if (!(cause instanceof Unknown)) return;
    step.fault = cause;
    for (const reach of step.reaches) this.makeUnknown(reach, cause, step.removes !== undefined);
  }

  /** Where Ant would fail, or a limit is passed, the result is unknown. */
  #attempt<T>(work: () => T): T | Unknown {
    const { label, place } = this.#step;
    try {
      return attemptAt(place, work);
    } catch (thrown) {
      if (!(thrown instanceof Refusal || thrown instanceof RangeError)) throw thrown;
      return unknownAfter(thrown, `${label} cannot be rehearsed`, this.#step, this.overlay);
    }
  }

  #record(path: string, state: PathState, where: "own" | "inside" = "own"): void {
    const { label, place, timeline, order, isLikely, changed } = this.#step;
    const real = this.overlay.sources.peekRealPath(path);
    const template = state.kind === "file" ? state.template : undefined;
    this.overlay.ledger.record({ path: real, state, by: { label, place, template }, timeline, order, isLikely }, where);
    changed.push({ path: real, isDeep: where === "inside", state });
  }

  #kindOrUnknown(path: string): FileKind | Unknown | undefined {
    return this.#attempt(() => this.overlay.kind(path));
  }

  makeUnknown({ path, isDeep, only, isGuess, mayBeNoPath }: Reach, cause: Unknown, mayRemove: boolean): void {
    const state: PathState = { kind: "unknown", cause, isNamed: !isGuess, isGuess, keepsExisting: !mayRemove };
    const before = this.#kindOrUnknown(path);
    // What is not there cannot be deleted.
    if ((this.#step.removes === "only" || mayBeNoPath) && before === undefined) return;
    // A step that removes only some files of a folder leaves the folder itself.
    if ((mayRemove && !only) || before !== "folder") this.#record(path, state);
    const spares = only && this.#sparing(path, only);
    if (isDeep) this.#record(path, { ...state, isNamed: false, spares, addsNone: only?.adds === "none" }, "inside");
    for (const folder of pathAndAncestors(path).slice(1)) {
      if (this.#kindOrUnknown(folder) !== undefined) break;
      this.#record(folder, state);
    }
  }

  #sparing(folder: string, { holds, adds }: Selection): (path: string) => boolean {
    const { overlay } = this;
    const spares = (path: string): boolean => {
      const real = overlay.sources.peekRealPath(path);
      const name = within(folder, real);
      // Through a link, the step may know the file by another name.
      if (name === undefined || holds(name) || !path.endsWith(name.replaceAll("/", sep))) return false;
      return adds !== "others" || overlay.viewing(this.#justBefore, () => this.#kindOrUnknown(real)) !== undefined;
    };
    // Each answer asks those of all earlier steps on the folder, which would double the work with every step.
    const answers = new Map<string, boolean>();
    return (path) => remembered(answers, path, () => spares(path));
  }

  get #justBefore(): Viewpoint {
    const { timeline, order, isLikely } = this.#step;
    return { timeline, order: order - 1, isLikely };
  }

  spend(limit: LimitName, amount: number): void {
    spendFrom(this.overlay.spent, limit, amount);
  }

  makeFolder(path: string): void {
    const missing = new Map<string, PathState>();
    for (const folder of pathAndAncestors(path)) {
      const kind = this.#kindOrUnknown(folder);
      if (kind === "folder") break;
      if (typeof kind === "string") this.fail(`${folder} is a file, and a folder is needed there`);
      missing.set(folder, kind instanceof Unknown ? FOLDER : NEW_FOLDER);
    }
    this.spend("rehearsed paths", missing.size);
    for (const [folder, state] of missing) this.#record(folder, state);
  }

  touchFolder(path: string): void {
    this.#record(path, FOLDER);
  }

  /** Some steps replace a link, and some write through it. The overlay knows a link and its target only as one path. */
  #needNoLink(path: string): void {
    const { sources } = this.overlay;
    if (sources.peekRealPath(path) === join(sources.peekRealPath(dirname(path)), basename(path))) return;
    throw new Unknown(`antenv does not evaluate ${this.#step.label} on the symbolic link ${path}`, this.#step.place);
  }

  /** Makes the folders on the way, too. */
  put(path: string, file: RehearsedFile): void {
    this.#needNoLink(path);
    if (this.#kindOrUnknown(path) === "folder") this.fail(`${path} is a folder`);
    this.makeFolder(dirname(path));
    this.spend("rehearsed paths", 1);
    this.#record(path, file);
  }

  /** With all that it holds. */
  remove(path: string): void {
    this.#needNoLink(path);
    this.spend("rehearsed paths", 1);
    this.#record(path, ABSENT);
    this.#record(path, ABSENT, "inside");
  }

  needFolder(path: string): void {
    if (this.overlay.kind(path) !== "folder") this.failWithout("folder", path);
  }

  failWithout(noun: string, path: string): never {
    return refuseMissing(noun, path, "Restore it, or correct the step.");
  }

  fail(reason: string): never {
    throw new Unknown(`Ant would fail in ${this.#step.label}: ${reason}`, this.#step.place);
  }

  /** Puts work off until its result is asked for. It then sees the files as they were just before this step. */
  lazily<T>(work: () => T): () => T {
    const result = lazily(() => this.overlay.viewing(this.#justBefore, () => this.#attempt(work)));
    return () => known(result());
  }

  /** Takes over what a step did on another overlay. */
  adopt(step: ScheduledStep, other: Overlay): void {
    other.start(step, this.isLikely);
    const likely = (): ScheduledStep["changed"] =>
      [...step.changed, ...(step.likelyRun?.changed ?? [])].filter(({ state }) => state.kind !== "unknown");
    const changed = this.isLikely ? likely() : step.changed;
    for (const { path, isDeep, state } of changed) this.#record(path, state, isDeep ? "inside" : "own");
  }

  /** Makes what an earlier step has changed unknown, down to whether it exists. */
  doubtChanges(step: ScheduledStep, cause: Unknown): void {
    this.overlay.start(step);
    for (const { path, isDeep, state } of step.changed) {
      // What is unknown already allows for the step not having run.
      if (state.kind === "unknown") continue;
      this.#record(path, { kind: "unknown", cause, isNamed: !isDeep }, isDeep ? "inside" : "own");
    }
  }

  /** Takes over what a step did on one side of an unknown condition, as far as every side ends up the same. */
  merge(step: ScheduledStep, ends: Viewpoint[], cause: Unknown): void {
    const { overlay } = this;
    if (this.isLikely) {
      this.adopt(step, overlay);
      return;
    }
    overlay.start(step);
    for (const { path, isDeep, state: own } of step.changed) {
      const spares = own.kind === "unknown" ? own.spares : undefined;
      const states = ends.map((end) =>
        overlay.viewing(end, () => overlay.look(path)?.state ?? stateOnDisk(overlay.sources, path)),
      );
      const kinds = new Set(states.map(({ kind }) => kind));
      const doubt: PathState = { kind: "unknown", cause, isNamed: !isDeep, keepsExisting: !step.removes, spares };
      const agreed = kinds.size === 1 ? agreedState(states, cause) : doubt;
      // Sides that are all unknown may still differ in whether the path exists.
      const state = agreed.kind === "unknown" && step.removes ? { ...agreed, keepsExisting: false } : agreed;
      if (isDeep) this.#record(path, state.kind === "absent" ? ABSENT : doubt, "inside");
      else this.#record(path, state);
    }
  }
}

export function stateOnDisk(sources: Sources, path: string): PathState {
  const kind = sources.probe(path);
  if (kind === undefined || kind === "folder") return kind ? FOLDER : ABSENT;
  const content = (): Content => ({ bytes: sources.read(path) ?? new Uint8Array(), uses: [] });
  return {
    kind: "file",
    content,
    modified: () => sources.measure(path)?.modified ?? 0,
    original: path,
    template: path,
  };
}

/** For states of one kind. Files that differ still exist on every side. */
function agreedState(states: PathState[], cause: Unknown): PathState {
  const [first = ABSENT] = states;
  if (states.every((state) => state === first)) return first;
  if (first.kind !== "file") return first.kind === "folder" ? FOLDER : first;
  const files = states.filter((state) => state.kind === "file");
  const content = (): Content => {
    const contents = files.map((file) => file.content());
    const { bytes } = first.content();
    if (contents.some((other) => Buffer.compare(other.bytes, bytes) !== 0)) throw cause;
    return { bytes, uses: contents.flatMap(({ uses }) => uses) };
  };
  return { kind: "file", content, modified: () => known<number>(cause), template: first.template };
}
