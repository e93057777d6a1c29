/** A small seeded generator, so that a failing run can be repeated. */
export class Random {
  #state: bigint;

  constructor(seed: number) {
    this.#state = BigInt(seed);
  }

  /** From 0 up to 1: the high bits of a 64-bit linear congruential sequence. */
  next(): number {
    this.#state = BigInt.asUintN(64, this.#state * 6364136223846793005n + 1442695040888963407n);
    return Number(this.#state >> 32n) / 2 ** 32;
  }

  chance(share: number): boolean {
    return this.next() < share;
  }

  between(least: number, most: number): number {
    return least + Math.floor(this.next() * (most - least + 1));
  }

  pick<T>(items: readonly T[]): T {
    return items[this.between(0, items.length - 1)] as T;
  }

  join(least: number, most: number, make: (index: number) => string): string {
    return Array.from({ length: this.between(least, most) }, (_, index) => make(index)).join("");
  }
}
