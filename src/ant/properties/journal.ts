type Table<T = unknown> = Map<string, T>;

/** What a stretch of work left in some maps. Undefined stands for a deleted key. */
export type Changes = Map<Table, Map<string, unknown>>;

/** Lets work be tried and taken back, so that both sides of an unknown condition can be compared. */
export class Journal {
  #undo: [table: Table, key: string, had: boolean, before: unknown][] | undefined;

  put<T>(table: Table<T>, key: string, value: T | undefined): void {
    this.#undo?.push([table, key, table.has(key), table.get(key)]);
    if (value === undefined) table.delete(key);
    else table.set(key, value);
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
      for (const [table, key, had, before] of undo.reverse()) {
        if (had) table.set(key, before);
        else table.delete(key);
      }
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
