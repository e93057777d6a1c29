import type { Write } from "./resolution.ts";

/**
 * The write that holds each name, in the order the names were first set. It is a row of maps that share no name, so
 * that a large file's own map can join it as it is: filling a second one would cost as much as reading the file.
 */
export class PropertyTable {
  readonly #maps = [new Map<string, Write>()];

  get size(): number {
    return this.#maps.reduce((sum, map) => sum + map.size, 0);
  }

  get(name: string): Write | undefined {
    for (const map of this.#maps) {
      const write = map.get(name);
      if (write) return write;
    }
    return undefined;
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  set(name: string, write: Write): void {
    const maps = this.#maps;
    let at = 0;
    while (at < maps.length - 1 && !maps[at]?.has(name)) at++;
    maps[at]?.set(name, write);
  }

  delete(name: string): void {
    for (const map of this.#maps) map.delete(name);
  }

  /** Whether a map of this size should join. Each map in the row slows a look-up, so the bar doubles with each. */
  isWorthJoining(size: number): boolean {
    return size > Math.max(this.size, 2 ** this.#maps.length);
  }

  /** Takes over a map of names that are not yet set. */
  join(map: Map<string, Write>): void {
    this.#maps.push(map);
  }

  names(): string[] {
    return this.#maps.flatMap((map) => [...map.keys()]);
  }

  filter(test: (write: Write) => boolean): Write[] {
    const found: Write[] = [];
    for (const map of this.#maps) for (const write of map.values()) if (test(write)) found.push(write);
    return found;
  }

  some(test: (write: Write) => boolean): boolean {
    for (const map of this.#maps) for (const write of map.values()) if (test(write)) return true;
    return false;
  }
}
