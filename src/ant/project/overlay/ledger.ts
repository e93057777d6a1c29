import { basename, dirname } from "node:path";
import { countWhile, remembered } from "../../../common/collections.ts";
import { pathAndAncestors } from "../../../common/paths.ts";
import { pathKey } from "../../../system/links.ts";
import type { FileStepOrigin } from "../../properties/write.ts";
import type { PathState } from "./path-state.ts";

/** The steps of one side of an unknown condition. It sees its own changes and those of the timelines around it. */
export interface Timeline {
  outer: Timeline | undefined;
}

/** A point in the build: the changes that count are those of this timeline, up to this step. */
export interface Viewpoint {
  timeline: Timeline;
  order: number;
  /** Set to see what is likely instead of what is known: no path is unknown, and the steps' likely changes count. */
  isLikely?: boolean | undefined;
}

export interface Change extends Viewpoint {
  path: string;
  by: FileStepOrigin;
  state: PathState;
}

/** Where a path leads once its links are followed, and the folders that it lies in. All are keys. */
export interface Location {
  key: string;
  above: string[];
}

type StateTest = (state: PathState) => boolean;

/** Within one step, a later change wins over an earlier one. */
type Numbered = Change & { serial: number };

/** The changes of one path, each in its order. They are kept apart so that no look passes those that it cannot see. */
type ByTimeline = Map<Timeline, Numbered[]>;

/** By key. Those `inside` hold for everything in a folder, as after deleting it. */
type States = Record<"own" | "inside", Map<string, ByTimeline>>;

function visibleLists(changes: ByTimeline | undefined, from: Viewpoint): Numbered[][] {
  const lists: Numbered[][] = [];
  for (let each: Timeline | undefined = from.timeline; changes && each; each = each.outer) {
    const list = changes.get(each);
    if (list) lists.push(list);
  }
  return lists;
}

const isLater = (a: Numbered, b: Numbered): boolean => (a.order === b.order ? a.serial > b.serial : a.order > b.order);

/** The changes that file steps have made. Steps are rehearsed out of order, so each path keeps all its changes. */
export class Ledger {
  readonly #known: States = { own: new Map(), inside: new Map() };
  readonly #likely: States = { own: new Map(), inside: new Map() };
  readonly #names = new Map<string, Map<string, string>>();
  #count = 0;

  record(change: Change, where: "own" | "inside"): void {
    const numbered = { ...change, serial: this.#count++ };
    const addTo = (states: States): void => {
      const byTimeline = remembered(states[where], pathKey(change.path), (): ByTimeline => new Map());
      const changes = remembered(byTimeline, change.timeline, () => []);
      const position = countWhile(changes, ({ order }) => order <= change.order);
      changes.splice(position, 0, numbered);
    };
    if (!change.isLikely) addTo(this.#known);
    if (change.state.kind !== "unknown") addTo(this.#likely);
    this.mention(change.path);
  }

  /** Notes that a path, and the folders on the way to it, may exist though the disk lacks them. */
  mention(path: string): void {
    for (const each of pathAndAncestors(path).slice(0, -1)) {
      const names = remembered(this.#names, pathKey(dirname(each)), () => new Map());
      if (names.has(pathKey(basename(each)))) return;
      names.set(pathKey(basename(each)), basename(each));
    }
  }

  namesIn(folder: string): string[] {
    return [...(this.#names.get(pathKey(folder))?.values() ?? [])];
  }

  /** The change that decides what a path holds. */
  latest({ key, above }: Location, from: Viewpoint, counts?: StateTest): Change | undefined {
    const { own, inside } = from.isLikely ? this.#likely : this.#known;
    const lists = [own.get(key), ...above.map((folder) => inside.get(folder))];
    return this.#latestAmong(lists, from, counts);
  }

  /** The change that decides what becomes of the entries that a folder has on the disk. */
  latestInside({ key, above }: Location, from: Viewpoint, counts?: StateTest): Change | undefined {
    const { inside } = from.isLikely ? this.#likely : this.#known;
    const lists = [key, ...above].map((each) => inside.get(each));
    return this.#latestAmong(lists, from, counts);
  }

  #latestAmong(paths: (ByTimeline | undefined)[], from: Viewpoint, counts: StateTest = () => true): Change | undefined {
    let latest: Numbered | undefined;
    for (const changes of paths.flatMap((each) => visibleLists(each, from))) {
      for (let index = countWhile(changes, ({ order }) => order <= from.order) - 1; index >= 0; index--) {
        const change = changes[index];
        if (!change || (latest && isLater(latest, change))) break;
        if (!counts(change.state)) continue;
        latest = change;
        break;
      }
    }
    return latest;
  }
}
