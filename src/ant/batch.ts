import { type Place, Refusal } from "../diagnostics/diagnostic.ts";
import { enforce } from "../diagnostics/limits.ts";
import { splitReferences } from "./expand.ts";
import { hashOrder } from "./java/hash-order.ts";
import type { Step, Use, Write } from "./resolution.ts";
import { NO_USES, type Store } from "./store.ts";
import type { Unknown } from "./unknown.ts";

export interface BatchEntry extends Partial<Place> {
  name: string;
  value: string;
}

export interface BatchOptions {
  step: Step;
  /** With its dot, or empty. */
  prefix: string;
  prefixValues: boolean;
  /** Looks a name up outside the batch. */
  outer: (name: string) => Write | undefined;
  /** What the text of the whole batch was built from. */
  uses?: readonly Use[];
}

interface Slot {
  key: string;
  write: Write;
  written: string;
  /** What a reference to this entry expands: its written text, and after its own turn its result. */
  text: string | Unknown;
  result: string | Unknown;
  /** `result` holds while this equals the batch's generation. */
  generation: number;
  /** Whether a reference to it is being expanded. */
  isOpen: boolean;
}

interface Frame {
  /** The name as it was referred to, which is what Ant checks for cycles. */
  name: string;
  slot: Slot;
  parts: string[];
  index: number;
  value: string | Unknown;
  uses: Use[] | undefined;
}

/**
 * Resolves entries that are loaded together, and so may refer to each other in any order.
 *
 * Ant takes them in hash order and stores each result over its text, so an entry that is referred to after its turn is
 * expanded twice. That shows only when a result still holds `$$` or a live reference. So the entries are first taken
 * in file order, and only such a result makes this start over in Ant's. The stack is explicit, as chains can be long.
 */
class Batch {
  readonly slots = new Map<string, Slot>();
  readonly #options: BatchOptions;
  readonly #store: Store;
  readonly #stack: Frame[] = [];
  #generation = 1;
  #references = 0;

  constructor(entries: readonly BatchEntry[], options: BatchOptions, store: Store) {
    this.#options = options;
    this.#store = store;
    const { step, prefix, uses: shared = NO_USES } = options;
    for (const entry of entries) {
      const { name: key, value } = entry;
      // Only the references whose text is in the entry, so that one secret does not mask a whole file.
      const uses =
        shared.length === 0
          ? NO_USES
          : shared.filter(({ write }) => typeof write?.value === "string" && value.includes(write.value));
      const write: Write = {
        name: prefix + key,
        value,
        place: entry.source ? (entry as Place) : step.place,
        step,
        uses,
        lostTo: undefined,
      };
      this.slots.set(key, { key, write, written: value, text: value, result: value, generation: 0, isOpen: false });
    }
  }

  resolve(): void {
    for (const slot of this.slots.values()) {
      if (this.#take(slot)) continue;
      this.#generation++;
      for (const each of this.slots.values()) each.text = each.written;
      for (const key of hashOrder(this.slots.keys(), this.#options.step.kind !== "command-line")) {
        if (!this.#take(this.slots.get(key) as Slot)) this.#generation++;
      }
      return;
    }
  }

  /** Gives an entry its turn. Returns whether later references to it see the same as earlier ones did. */
  #take(slot: Slot): boolean {
    const { prefix, prefixValues, outer } = this.#options;
    const holder = outer(slot.write.name);
    if (holder && !holder.maybeUnset) {
      slot.text = holder.value;
      // References reach a held name through `outer` first, except those that Ant prefixes only inside the batch.
      return prefix === "" || prefixValues || !slot.key.startsWith(prefix);
    }
    if (!slot.written.includes("$")) return true;
    const value = this.#valueOf(slot);
    slot.write.value = value;
    slot.text = value;
    return typeof value !== "string" || !value.includes("$") || this.#isStable(value);
  }

  #isStable(value: string): boolean {
    if (value.includes("$$") || value.lastIndexOf("${") > value.lastIndexOf("}")) return false;
    const parts = splitReferences(value);
    this.#references += parts.length >> 1;
    enforce("reference expansion", this.#references, "the file");
    return parts.every((name, index) => index % 2 === 0 || !(this.#outerFor(name) ?? this.#slotFor(name)));
  }

  #outerFor(name: string): Write | undefined {
    const { prefix, prefixValues, outer } = this.#options;
    return outer(prefixValues ? prefix + name : name);
  }

  #slotFor(name: string): Slot | undefined {
    const { prefix, prefixValues } = this.#options;
    return this.slots.get(prefixValues ? name : prefix + name);
  }

  #isReady(slot: Slot): boolean {
    if (slot.generation === this.#generation) return true;
    if (typeof slot.text === "string" && slot.text.includes("$")) return false;
    slot.result = slot.text;
    return true;
  }

  #valueOf(first: Slot): string | Unknown {
    if (this.#isReady(first)) return first.result;
    const stack = this.#stack;
    let current = first;
    try {
      this.#push(stack, first.key, first);
      for (let frame = stack.at(-1); frame; frame = stack.at(-1)) {
        current = frame.slot;
        const name = frame.parts[frame.index];
        if (name === undefined) this.#finish(stack.pop() as Frame);
        else {
          const holder = this.#outerFor(name);
          const slot = holder ? undefined : this.#slotFor(name);
          if (name === first.key || slot?.isOpen) throw cycle(stack, name);
          if (!slot || this.#isReady(slot))
            this.#append(frame, name, holder ?? slot?.write, holder ? holder.value : slot?.result);
          else {
            current = slot;
            this.#push(stack, name, slot);
          }
        }
      }
    } catch (thrown) {
      if (thrown instanceof Refusal) {
        thrown.diagnostic.place ??= current.write.place;
        thrown.diagnostic.property ??= current.write.name;
        if (this.#options.step.kind !== "file")
          thrown.diagnostic.message += ` (in "${current.write.name}", from ${this.#options.step.label})`;
      }
      throw thrown;
    }
    return first.result;
  }

  #push(stack: Frame[], name: string, slot: Slot): void {
    const parts = splitReferences(slot.text as string);
    slot.isOpen = stack.length > 0;
    stack.push({ name, slot, parts, index: 1, value: parts[0] as string, uses: undefined });
  }

  #append(frame: Frame, name: string, write: Write | undefined, value: string | Unknown = `\${${name}}`): void {
    enforce("reference expansion", ++this.#references, "the file");
    // Most values have one reference, and an array that grew would keep room for several.
    if (frame.uses) frame.uses.push({ name, write });
    else frame.uses = [{ name, write }];
    if (typeof frame.value === "string") {
      frame.value = typeof value === "string" ? frame.value + value + frame.parts[frame.index + 1] : value;
      if (typeof frame.value === "string") enforce("value size", frame.value.length, "the expanded text");
    }
    frame.index += 2;
  }

  #finish({ slot, value, uses }: Frame): void {
    slot.isOpen = false;
    if (typeof value === "string") this.#store.charge(slot.write.name, value.length);
    if (uses && slot.text === slot.written)
      slot.write.uses =
        slot.write.uses.length > 0
          ? [...new Map([...slot.write.uses, ...uses].map((use) => [use.name, use])).values()]
          : uses;
    slot.result = value;
    slot.generation = this.#generation;
  }
}

function cycle(stack: Frame[], name: string): Refusal {
  const [first, ...rest] = stack.slice(stack.findIndex((frame) => frame.name === name)) as [Frame, ...Frame[]];
  const names = [first, ...rest, first].map((frame) => frame.name).join(" -> ");
  const notes = rest.slice(0, 10).map((frame) => ({
    place: frame.slot.write.place,
    text: `"${frame.name}" refers to "${frame.parts[frame.index]}"`,
  }));
  const remedy = "Give one of them a value that does not refer to the others; a property cannot be appended to.";
  return new Refusal("circular-reference", `circular reference: ${names}`, remedy, {
    place: first.slot.write.place,
    notes,
    property: name,
  });
}

/** The writes for a batch of entries, in file order. Of two with one key, the last counts. */
export function resolveBatch(entries: readonly BatchEntry[], options: BatchOptions, store: Store): Write[] {
  const batch = new Batch(entries, options, store);
  batch.resolve();
  return Array.from(batch.slots.values(), (slot) => slot.write);
}
