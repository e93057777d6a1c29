import { addToGroup, countWhile, remembered } from "../../common/collections.ts";

type Table<T = unknown> = Map<string, T>;

/** What a stretch of work left in some maps. Undefined stands for a deleted key. */
export type Changes = Map<Table, Map<string, unknown>>;

/** What a key held until it was changed, after the mark `time`. */
type Past = { time: number; value: unknown };

/**
 * Every change to a project's maps goes through here, for two reasons. Work can be tried and taken back, so that both
 * sides of an unknown condition can be compared. And the maps can be read as they were at a mark, so that a file step
 * can be put off until something needs it.
 */
export class Journal {
  readonly #history = new Map<Table, Map<string, Past[]>>();
  #latestMark = 0;
  #viewedMark: number | undefined;
  #undo: [table: Table, key: string, before: unknown][] | undefined;

  put<T>(table: Table<T>, key: string, value: T | undefined): void {
    this.#undo?.push([table, key, table.get(key)]);
    this.#change(table, key, value);
  }

  #change(table: Table, key: string, value: unknown): void {
    if (this.#latestMark > 0) {
      const keys = remembered(this.#history, table, () => new Map<string, Past[]>());
      addToGroup(keys, key, { time: this.#latestMark, value: table.get(key) });
    }
    if (value === undefined) table.delete(key);
    else table.set(key, value);
  }

  get<T>(table: Table<T>, key: string): T | undefined {
    const mark = this.#viewedMark;
    const past = mark === undefined ? undefined : this.#history.get(table)?.get(key);
    const firstLater = past?.[countWhile(past, ({ time }) => time < (mark as number))];
    return firstLater ? (firstLater.value as T | undefined) : table.get(key);
  }

  entries<T>(table: Table<T>): [string, T][] {
    const keys = new Set([...table.keys(), ...(this.#history.get(table)?.keys() ?? [])]);
    return [...keys].flatMap((key) => {
      const value = this.get(table, key);
      return value === undefined ? [] : [[key, value] as [string, T]];
    });
  }

  mark(): number {
    return this.#viewedMark ?? ++this.#latestMark;
  }

  /** Runs `work`, which must only read, with the maps as they were at a mark. */
  viewing<T>(mark: number, work: () => T): T {
    const outer = this.#viewedMark;
    this.#viewedMark = mark;
    try {
      return work();
    } finally {
      this.#viewedMark = outer;
    }
  }

  /** Runs `work`, takes back all that it put, and returns that. */
  capture(work: () => void): Changes {
    const outer = this.#undo;
    const undo: NonNullable<typeof outer> = [];
    const changes: Changes = new Map();
    this.#undo = undo;
    try {
      work();
    } finally {
      this.#undo = outer;
      for (const [table, key] of undo) changes.set(table, (changes.get(table) ?? new Map()).set(key, table.get(key)));
      for (const [table, key, before] of undo.reverse()) this.#change(table, key, before);
    }
    return changes;
  }

  apply(changes: Changes): void {
    for (const [table, values] of changes) for (const [key, value] of values) this.put(table, key, value);
  }

  /** For each key that any arm changed, puts what `settle` makes of its value at the end of every arm. */
  merge(arms: Changes[], settle: (table: Table, key: string, outcomes: unknown[]) => unknown): void {
    for (const table of new Set(arms.flatMap((arm) => [...arm.keys()]))) {
      for (const key of new Set(arms.flatMap((arm) => [...(arm.get(table)?.keys() ?? [])]))) {
        const outcomes = arms.map((arm) => (arm.get(table)?.has(key) ? arm.get(table)?.get(key) : table.get(key)));
        this.put(table, key, settle(table, key, outcomes));
      }
    }
  }
}
