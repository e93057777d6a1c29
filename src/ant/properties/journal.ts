// All that a step can change lies in tables that share a journal, for three reasons. Work can be tried and taken back,
// so that the arms of an unknown condition can be compared. The tables can be read as they were at a mark, so that a
// file step can be put off until something needs it. And a called project can start from its caller's.

import { addToGroup, countWhile, remembered } from "../../common/collections.ts";
import type { Unknown } from "./unknown.ts";
import { withFields } from "./with-fields.ts";

export interface TableRules<T> {
  /** What a key holds after arms that left these outcomes, when `cause` hides which arm ran. */
  merge(outcomes: (T | undefined)[], cause: Unknown): T | undefined;
  /** Whether the project of an `<antcall>` or `<ant>` starts with a copy of its caller's table. */
  isInherited: boolean;
}

/** What a stretch of work left in some tables. Undefined stands for a deleted key. */
export type Changes = Map<Table<unknown>, Map<string, unknown>>;

/** Every value that some keys have held. */
export type Trail = Map<Table<unknown>, Map<string, Set<unknown>>>;

export class Table<T> {
  readonly rules: TableRules<T>;
  /** The content now, whatever mark is viewed. What is put here directly counts as having been there from the start. */
  readonly latest = new Map<string, T>();
  readonly #journal: Journal;
  /** What each key held until it was changed, after the mark `time`. */
  #history: Map<string, { time: number; value: T | undefined }[]> | undefined;

  constructor(journal: Journal, rules: TableRules<T>) {
    this.#journal = journal;
    this.rules = rules;
    if (rules.isInherited) journal.inherited.push(this);
  }

  get(key: string): T | undefined {
    const mark = this.#journal.viewedMark;
    if (mark === undefined) return this.latest.get(key);
    const past = this.#history?.get(key) ?? [];
    const firstLater = past[countWhile(past, ({ time }) => time < mark)];
    return firstLater ? firstLater.value : this.latest.get(key);
  }

  set(key: string, value: T | undefined): void {
    const { latestMark, undo, trails } = this.#journal;
    const before = this.latest.get(key);
    undo?.push([this, key, before]);
    for (const trail of trails) {
      const keys = remembered(trail, this, () => new Map());
      remembered(keys, key, () => new Set()).add(value);
    }
    if (latestMark > 0) {
      this.#history ??= new Map();
      addToGroup(this.#history, key, { time: latestMark, value: before });
    }
    if (value === undefined) this.latest.delete(key);
    else this.latest.set(key, value);
  }

  *entries(): Generator<[string, T]> {
    for (const key of new Set([...this.latest.keys(), ...(this.#history?.keys() ?? [])])) {
      const value = this.get(key);
      if (value !== undefined) yield [key, value];
    }
  }
}

/** A table of one value. */
export class Cell<T> extends Table<T> {
  readonly #initial: T;

  constructor(journal: Journal, initial: T, rules: TableRules<T>) {
    super(journal, rules);
    this.#initial = initial;
    this.latest.set("", initial);
  }

  get value(): T {
    return this.get("") ?? this.#initial;
  }

  set value(value: T) {
    this.set("", value);
  }
}

export class Journal {
  /** Every project makes these in the same order. */
  readonly inherited: Table<unknown>[] = [];
  latestMark = 0;
  viewedMark: number | undefined;
  undo: [table: Table<unknown>, key: string, before: unknown][] | undefined;
  trails: readonly Trail[] = [];

  mark(): number {
    return this.viewedMark ?? ++this.latestMark;
  }

  /** Runs `work`, which must only read, with the tables as they were at a mark. */
  viewing<T>(mark: number, work: () => T): T {
    return withFields<Journal, T>(this, { viewedMark: mark }, work);
  }

  /** Runs `work`, takes back all that it changed, and returns that. */
  capture(work: () => void): Changes {
    const outer = this.undo;
    const undo: NonNullable<typeof outer> = [];
    const changes: Changes = new Map();
    this.undo = undo;
    try {
      work();
    } finally {
      this.undo = undefined;
      for (const [table, key] of undo) remembered(changes, table, () => new Map()).set(key, table.latest.get(key));
      for (const [table, key, before] of undo.reverse()) table.set(key, before);
      this.undo = outer;
    }
    return changes;
  }

  /** Runs `work`, and adds each value that it sets to the trail, also one that it replaces or takes back. */
  tracing<T>(trail: Trail, work: () => T): T {
    return withFields<Journal, T>(this, { trails: [...this.trails, trail] }, work);
  }

  /** Gives each key what its table makes of its value now and those on the trail, as `cause` hides which it has. */
  mergeTrail(trail: Trail, cause: Unknown): void {
    for (const [table, keys] of trail) {
      for (const [key, values] of keys)
        table.set(key, table.rules.merge([...new Set([table.latest.get(key), ...values])], cause));
    }
  }

  apply(changes: Changes): void {
    for (const [table, values] of changes) for (const [key, value] of values) table.set(key, value);
  }

  /** Gives each key that any arm changed what its table makes of its values at the end of every arm. */
  merge(arms: Changes[], cause: Unknown): void {
    for (const table of new Set(arms.flatMap((arm) => [...arm.keys()]))) {
      const changed = arms.map((arm) => arm.get(table));
      for (const key of new Set(changed.flatMap((values) => [...(values?.keys() ?? [])]))) {
        const outcomes = changed.map((values) => (values?.has(key) ? values : table.latest).get(key));
        table.set(key, table.rules.merge(outcomes, cause));
      }
    }
  }

  inheritFrom(caller: Journal): void {
    for (const [index, table] of caller.inherited.entries()) {
      for (const [key, value] of table.entries()) this.inherited[index]?.latest.set(key, value);
    }
  }
}
