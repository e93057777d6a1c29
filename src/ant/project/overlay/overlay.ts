// Builds write a file and then read it. So every look at a file goes through this overlay in memory, on which the simple
// file steps are rehearsed. It is lazy: a step only says which paths it may change, and is rehearsed, as of its own
// point in the build, once something looks at one of them. Until then it costs no read, no watch and no warning.

import { dirname, join } from "node:path";
import { addToGroup, countWhile, remembered } from "../../../common/collections.ts";
import { pathAndAncestors } from "../../../common/paths.ts";
import type { Place } from "../../../diagnostics/diagnostic.ts";
import { enforce, type LimitName } from "../../../diagnostics/limits.ts";
import type { FileKind, FolderEntry } from "../../../sources/file-system.ts";
import type { Sources } from "../../../sources/sources.ts";
import { pathKey } from "../../../system/links.ts";
import { compareStrings } from "../../java/strings.ts";
import { known, Unknown } from "../../properties/unknown.ts";
import { withFields } from "../../properties/with-fields.ts";
import type { FileStepOrigin } from "../../properties/write.ts";
import type { Request } from "../resolution.ts";
import { type Call, callsLike, changedBetween, gapsBetween } from "./calls.ts";
import { type Change, Ledger, type Location, type Timeline, type Viewpoint } from "./ledger.ts";
import type { Content, PathState } from "./path-state.ts";
import { exactly, type Reach } from "./reach.ts";
import { Rehearsal } from "./rehearsal.ts";

export interface FileStep extends FileStepOrigin {
  reaches: Reach[];
  /** Unset if it only adds and rewrites. Otherwise even a path that exists is in doubt if the step cannot be rehearsed. */
  removes?: "only" | "also" | undefined;
  /** Whether Ant surely gets to it, and stops if it fails. */
  isSure?: boolean;
  /** Set if it only makes unknown what another step has changed. */
  isDoubt?: boolean;
  /** If it throws, all that it reaches is unknown. */
  rehearse(rehearsal: Rehearsal): void;
}

export interface ScheduledStep extends FileStep, Viewpoint {
  isStarted: boolean;
  /** Why it could not be rehearsed. */
  fault: Unknown | undefined;
  /** What it changed, for comparing the sides of an unknown condition. */
  changed: { path: string; isDeep: boolean; state: PathState }[];
  /** If it left a path unknown: the same step again, on the files as they are likely to be. */
  likelyRun?: ScheduledStep | undefined;
}

const notStarted = (): Pick<ScheduledStep, "isStarted" | "fault" | "changed" | "likelyRun"> => ({
  isStarted: false,
  fault: undefined,
  changed: [],
  likelyRun: undefined,
});

/** Steps in their order, of which the first few need no further look: for what is known, and for what is likely. */
interface Queue {
  steps: ScheduledStep[];
  started: number;
  startedForLikely: number;
}

/** A file that a step has left alone as up to date. */
export interface KeptFile extends FileStepOrigin {
  kept(): Content;
  /** What the step would have put in its place. */
  fresh(): Content;
}

export interface ListedEntry {
  name: string;
  isLink: boolean;
  /** Undefined if it turns out not to exist. Asking may rehearse a step, or throw an Unknown. */
  kind(): FileKind | "broken link" | undefined;
}

export class Overlay {
  readonly sources: Sources;
  readonly ledger = new Ledger();
  /** The time that rehearsed files get. */
  readonly now = Date.now();
  readonly #spentOnKnown = new Map<LimitName, number>();
  readonly #spentOnLikely = new Map<LimitName, number>();
  /** The steps that may have made any file at all, such as an `<exec>`, each with the count of file steps before it. */
  readonly #opaqueSteps: (FileStepOrigin & { order: number })[] = [];
  /** Whether a step that writes files has been skipped. It may have more outputs than antenv knows of. */
  hasSkippedWriter = false;
  /** The latest rehearsed step that writes a file. */
  latestWriter: FileStepOrigin | undefined;
  readonly keptFiles = new Map<string, KeptFile>();
  /** In a portable build: why a step that may change files of the checkout could not be followed. */
  stepOnHost: Unknown | undefined;
  /** The default excludes that called targets have left changed. In Ant that holds for their callers too. */
  readonly doubtfulExcludes = new Map<string, Unknown>();

  readonly #atPath = new Map<string, Queue>();
  readonly #coveringFolder = new Map<string, Queue>();
  readonly #insideFolder = new Map<string, Queue>();
  readonly #stepsByTimeline = new Map<Timeline, ScheduledStep[]>();
  readonly #folderLocations = new Map<string, Location>();
  /** What a called target changes is not known until it is evaluated, so all that follows it waits in line. */
  #waiting: (() => void)[] = [];
  readonly #calls: Call[] = [];
  #stepCount = 0;
  #jobCount = 0;
  /** The viewpoint is set while a step is rehearsed. */
  readonly #position: { timeline: Timeline; viewpoint?: Viewpoint } = { timeline: { outer: undefined } };

  constructor(sources: Sources) {
    this.sources = sources;
  }

  /**
   * What rehearsals and called targets have spent. It is kept apart, as passing a limit there only makes files unknown.
   * What is only likely has its own count, so that it takes nothing from the steps that give values.
   */
  get spent(): Map<LimitName, number> {
    return this.#position.viewpoint?.isLikely ? this.#spentOnLikely : this.#spentOnKnown;
  }

  /** Runs `job` before the next look at a file, if one ever comes. */
  whenNeeded(job: () => void): void {
    const timeline = this.#position.timeline;
    this.#jobCount++;
    this.#waiting.push(() => withFields(this.#position, { timeline }, job));
  }

  add(step: FileStep): void {
    this.whenNeeded(() => this.#schedule(step));
  }

  /** Makes paths unknown from this step on. */
  putInDoubt(step: Place & { label: string }, reaches: Reach[], cause: Unknown, removes?: FileStep["removes"]): void {
    this.add({ label: step.label, place: step, reaches, removes, rehearse: () => known<void>(cause) });
  }

  /** Counts the members that a step is to go through. Too many count for nothing, so that smaller steps still fit. */
  admitMembers(count: number): void {
    const total = (this.spent.get("rehearsed members") ?? 0) + count;
    enforce("rehearsed members", total, "the build");
    this.spent.set("rehearsed members", total);
  }

  /** Notes that a call of a build file starts. What it returns marks the end of the top level, and then of each target. */
  beginCall(buildFile: string, place: Place): (target?: string) => void {
    const call: Call = { key: pathKey(buildFile), place, start: this.#stepCount, parts: [] };
    this.#calls.push(call);
    return (target) => this.whenNeeded(() => call.parts.push({ target, end: this.#stepCount }));
  }

  /**
   * Takes over the steps of a build that has ended. They are still rehearsed there, and only when needed. If it calls
   * the requested build itself, they end at that call, whose steps would otherwise run twice. What changes between
   * several such calls is unknown.
   */
  continueFrom(earlier: Overlay, request: Request): void {
    this.whenNeeded(() => {
      const maker = earlier.opaqueStep();
      if (maker) this.#opaqueSteps.push({ ...maker, order: 0 });
      this.stepOnHost ??= earlier.stepOnHost;
      for (const [pattern, cause] of earlier.doubtfulExcludes) this.doubtfulExcludes.set(pattern, cause);
      const steps = earlier.#stepsByTimeline.get(earlier.#position.timeline) ?? [];
      const upTo = (count: number): number => countWhile(steps, ({ order }) => order <= count);
      const adoptBetween = (start: number, end: number): void => {
        for (const step of steps.slice(upTo(start), upTo(end)))
          this.add({ ...step, rehearse: (rehearsal) => rehearsal.adopt(step, earlier) });
      };
      const calls = callsLike(earlier.#calls, request);
      adoptBetween(0, calls[0]?.start ?? Infinity);
      if (calls.length < 2) return;
      const doubtSinceFirst = this.doubtFromHere();
      for (const { start, end } of gapsBetween(calls)) adoptBetween(start, end);
      doubtSinceFirst(changedBetween(calls));
    });
  }

  /** Rehearses a step at once. Returns why that failed, if it did. */
  addNow(step: FileStep): Unknown | undefined {
    this.catchUp();
    const scheduled = this.#schedule(step);
    this.#jobCount++;
    this.start(scheduled);
    return scheduled.fault;
  }

  /** Runs each side of an unknown condition on a timeline of its own. What they agree on stays known. */
  branch<T>(cause: Unknown, sides: (() => T)[]): T[] {
    const jobsBefore = this.#jobCount;
    const arms = sides.map((side) => ({ side, timeline: { outer: this.#position.timeline } }));
    const results = arms.map(({ side, timeline }) => withFields(this.#position, { timeline }, side));
    if (this.#jobCount === jobsBefore) return results;
    this.whenNeeded(() => {
      const ends = arms.map(({ timeline }) => ({ timeline, order: this.#stepCount }));
      const steps = arms.flatMap(({ timeline }) => this.#stepsByTimeline.get(timeline) ?? []);
      for (const step of steps)
        this.#schedule({ ...step, isSure: false, rehearse: (rehearsal) => rehearsal.merge(step, ends, cause) });
    });
    return results;
  }

  /** Keeps this point. What it returns makes all that has changed since unknown, as Ant may have stopped anywhere in it. */
  doubtFromHere(): (cause: Unknown) => void {
    const steps = remembered(this.#stepsByTimeline, this.#position.timeline, () => []);
    let countBefore = 0;
    this.whenNeeded(() => {
      countBefore = steps.length;
    });
    const doubt = (step: ScheduledStep, cause: Unknown): void => {
      // The step may have made the folders on its way, too.
      const above = step.reaches.flatMap(({ path }) => exactly(...pathAndAncestors(path).slice(1)));
      const rehearse = (rehearsal: Rehearsal): void => rehearsal.doubtChanges(step, cause);
      this.#schedule({ ...step, reaches: [...step.reaches, ...above], removes: "also", isDoubt: true, rehearse });
    };
    return (cause) =>
      this.whenNeeded(() => {
        // To doubt a doubt again would double the steps with each <try> around them.
        for (const step of steps.slice(countBefore)) if (!step.isDoubt) doubt(step, cause);
      });
  }

  /** The change that decides what a path holds. Undefined if it is as on the disk. */
  look(path: string): Change | undefined {
    const from = this.#currentViewpoint();
    if (this.#stepCount === 0) return undefined;
    const location = this.#locate(path);
    this.#startAll(this.#atPath.get(location.key), from);
    for (const folder of location.above) this.#startAll(this.#coveringFolder.get(folder), from);
    // A step inside a folder can make the folder, but cannot change one that exists.
    const isFolder = (): boolean =>
      (this.ledger.latest(location, from)?.state.kind ?? this.sources.probe(path)) === "folder";
    this.#startAll(this.#insideFolder.get(location.key), from, isFolder);
    const counts = (state: PathState): boolean => state.kind !== "unknown" || !state.spares?.(path);
    const change = this.ledger.latest(location, from, counts);
    return change?.state.kind === "absent" ? this.#unlessRemade(path, change) : change;
  }

  /** A step on a folder also reaches what a link in it leads to, so a path lies in the folders on its way as well. */
  #locate(path: string): Location {
    const real = this.sources.peekRealPath(path);
    const [key = "", ...above] = pathAndAncestors(pathKey(real));
    if (real === path || path === dirname(path)) return { key, above };
    const parent = remembered(this.#folderLocations, dirname(path), () => this.#locate(dirname(path)));
    return { key, above: [...new Set([...above, parent.key, ...parent.above])] };
  }

  /** A build that cleans and then runs a program is likely to get back what it had. */
  #unlessRemade(path: string, deletion: Change): Change {
    const maker = this.opaqueStep();
    if (!maker || maker.order < deletion.order || !this.sources.probe(path)) return deletion;
    const reason = `${deletion.by.label} deletes it, and a skipped ${maker.label} may make it again`;
    const cause = new Unknown(reason, maker.place, "run that step with Ant first");
    return { ...deletion, state: { kind: "unknown", cause, isNamed: true } };
  }

  addOpaque(step: FileStepOrigin): void {
    this.whenNeeded(() => this.#opaqueSteps.push({ ...step, order: this.#stepCount }));
  }

  /** The latest step so far that may have made any file at all. */
  opaqueStep(): (FileStepOrigin & { order: number }) | undefined {
    const from = this.#currentViewpoint();
    return this.#opaqueSteps[countWhile(this.#opaqueSteps, ({ order }) => order <= from.order) - 1];
  }

  /** What a path held before it became unknown. */
  lastKnown(path: string): PathState | undefined {
    return this.#latestState(path, ({ kind }) => kind !== "unknown");
  }

  /** What a step that left the path unknown is likely to have put there. It may hold names back, and gives no value. */
  likelyState(path: string): PathState | undefined {
    const change = this.viewing({ ...this.#currentViewpoint(), isLikely: true }, () => this.look(path));
    return change?.isLikely ? change.state : undefined;
  }

  #latestState(path: string, counts: (state: PathState) => boolean): PathState | undefined {
    return this.ledger.latest(this.#locate(path), this.#currentViewpoint(), counts)?.state;
  }

  kind(path: string): FileKind | undefined {
    const state = this.look(path)?.state;
    if (!state) return this.sources.probe(path);
    if (state.kind !== "unknown") return state.kind === "absent" ? undefined : state.kind;
    const before = this.#latestState(path, (each) => each.kind !== "unknown" || !each.keepsExisting);
    const kind = before ? before.kind : this.sources.probe(path);
    if (kind === "file" || kind === "folder") return kind;
    throw state.cause;
  }

  /** The names that a folder may hold, in Java's order. */
  list(folder: string): ListedEntry[] {
    const from = this.#currentViewpoint();
    const asOnDisk = (entry: FolderEntry): ListedEntry => ({ ...entry, kind: () => entry.kind ?? "broken link" });
    if (this.#stepCount === 0) return (this.sources.list(folder) ?? []).map(asOnDisk);
    const location = this.#locate(folder);
    for (const each of [location.key, ...location.above]) this.#startAll(this.#coveringFolder.get(each), from);
    const counts = (state: PathState): boolean =>
      state.kind !== "unknown" || !state.addsNone || !state.spares?.(folder);
    const inside = this.ledger.latestInside(location, from, counts)?.state;
    if (inside?.kind === "unknown") throw inside.cause;
    const onDisk = new Map(
      (inside ? [] : (this.sources.list(folder) ?? [])).map((entry) => [pathKey(entry.name), asOnDisk(entry)]),
    );
    const added = this.ledger.namesIn(location.key).filter((name) => !onDisk.has(pathKey(name)));
    const entries = [
      ...onDisk.values(),
      ...added.map((name): ListedEntry => ({ name, isLink: false, kind: () => undefined })),
    ];
    const throughOverlay = (entry: ListedEntry): ListedEntry => {
      const path = join(folder, entry.name);
      return { ...entry, kind: () => (this.look(path) ? this.kind(path) : entry.kind()) };
    };
    return entries.map(throughOverlay).sort((a, b) => compareStrings(a.name, b.name));
  }

  /** Runs `work` with the files as they were at one point of the build. */
  viewing<T>(viewpoint: Viewpoint, work: () => T): T {
    return withFields(this.#position, { viewpoint }, work);
  }

  /** Keeps this point of the build, to run work later with the files as they are now. */
  bookmark(): <T>(work: () => T) => T {
    const point: Viewpoint = { timeline: this.#position.timeline, order: 0 };
    this.whenNeeded(() => {
      point.order = this.#stepCount;
    });
    return (work) => {
      // Catching up is what gives the point its place among the steps.
      if (!this.#position.viewpoint) this.catchUp();
      return this.viewing(point, work);
    };
  }

  start(step: ScheduledStep, wantsLikely = false): void {
    if (!step.isStarted) {
      step.isStarted = true;
      this.viewing(step, () => new Rehearsal(this, step).run());
    }
    if (!wantsLikely || step.likelyRun || step.changed.every(({ state }) => state.kind !== "unknown")) return;
    step.likelyRun = { ...step, ...notStarted(), isLikely: true };
    this.start(step.likelyRun);
  }

  /** Runs the jobs that wait. Those that a job adds come before the next one. */
  catchUp(): void {
    const waiting = this.#waiting;
    this.#waiting = [];
    for (const job of waiting) {
      job();
      this.catchUp();
    }
  }

  #currentViewpoint(): Viewpoint {
    if (!this.#position.viewpoint && this.#waiting.length > 0) this.catchUp();
    return this.#position.viewpoint ?? { timeline: this.#position.timeline, order: this.#stepCount };
  }

  #schedule(step: FileStep): ScheduledStep {
    const reaches = step.reaches.map((reach) => ({ ...reach, path: this.sources.peekRealPath(reach.path) }));
    const point = { timeline: this.#position.timeline, order: ++this.#stepCount };
    const scheduled: ScheduledStep = { ...step, ...point, reaches, ...notStarted() };
    const enqueue = (queues: Map<string, Queue>, key: string): void => {
      remembered(queues, key, () => ({ steps: [], started: 0, startedForLikely: 0 })).steps.push(scheduled);
    };
    for (const { path, isDeep } of reaches) {
      const [key = "", ...above] = pathAndAncestors(pathKey(path));
      enqueue(this.#atPath, key);
      if (isDeep) enqueue(this.#coveringFolder, key);
      for (const folder of above) enqueue(this.#insideFolder, folder);
      this.ledger.mention(path);
    }
    addToGroup(this.#stepsByTimeline, this.#position.timeline, scheduled);
    return scheduled;
  }

  /** Oldest first, so that a long chain of steps on one file needs no deep recursion. */
  #startAll(queue: Queue | undefined, from: Viewpoint, isEnough: () => boolean = () => false): void {
    const count = from.isLikely ? "startedForLikely" : "started";
    while (queue) {
      const step = queue.steps[queue[count]];
      if (!step || step.order > from.order || isEnough()) return;
      queue[count]++;
      this.start(step, from.isLikely);
    }
  }
}
