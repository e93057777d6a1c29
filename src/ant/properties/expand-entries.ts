import { remembered } from "../../common/collections.ts";
import { type Place, Refusal } from "../../diagnostics/diagnostic.ts";
import { enforce } from "../../diagnostics/limits.ts";
import { hashOrder } from "../java/hash-order.ts";
import { literalText, referenceName, referenceStart, splitReferences } from "./expand.ts";
import type { PropertyStore } from "./store.ts";
import type { Unknown } from "./unknown.ts";
import type { Step, Use, Write } from "./write.ts";

export interface RawEntry extends Partial<Place> {
  /** What its text was built from, if a step wrote it. */
  uses?: readonly Use[];
  name: string;
  value: string | Unknown;
}

export interface LoadOptions {
  step: Step;
  /** With its dot, or empty. */
  prefix: string;
  prefixValues: boolean;
  /** Looks a name up outside these entries. */
  outer: (name: string) => Write | undefined;
  /** Set if a name that nothing holds may have a value all the same. */
  doubtAboutUnset?: (name: string) => Unknown | undefined;
  /** What the text of the whole file was built from. */
  uses?: readonly Use[] | undefined;
}

interface Frame {
  /** The name as it was referred to, which is what Ant checks for cycles. */
  name: string;
  write: Write;
  text: string;
  /** Where the next reference starts. */
  at: number;
  value: string | Unknown;
  uses: Use[];
}

const isFinal = (text: string | Unknown): boolean => typeof text !== "string" || !text.includes("$");

/**
 * Resolves entries that are loaded together, and so may refer to each other in any order.
 *
 * Ant takes them in hash order and stores each result over its text, so an entry that is referred to after its turn is
 * expanded twice. That shows only when a result still holds `$$` or a live reference. So the entries are first taken
 * in file order, and only such a result makes this start over in Ant's. The stack is explicit, as chains can be long.
 */
class EntryExpander {
  /** By the names that they set. Until its turn, each holds its text as written. */
  readonly writes = new Map<string, Write>();
  readonly #entries: readonly RawEntry[];
  readonly #options: LoadOptions;
  readonly #store: PropertyStore;
  readonly #stack: Frame[] = [];
  /** What a reference expands after an entry's turn: the value of what held its name, or a result that holds a `$`. */
  readonly #texts = new Map<Write, string | Unknown>();
  /** The expansions that may be needed again, for as long as they hold. */
  readonly #results = new Map<Write, string | Unknown>();
  /** The entries to which a reference is being expanded. */
  readonly #open = new Set<Write>();
  #references = 0;

  constructor(entries: readonly RawEntry[], options: LoadOptions, store: PropertyStore) {
    this.#entries = entries;
    this.#options = options;
    this.#store = store;
    const { step, prefix, uses: shared = [] } = options;
    for (const entry of entries) {
      const { value } = entry;
      const name = prefix + entry.name;
      const uses = entry.uses ?? usesWithin(value, shared);
      const place = entry.source ? (entry as Place) : step.place;
      this.writes.set(name, { name, value, place, step, uses, lostTo: undefined });
    }
  }

  resolve(): void {
    for (const write of this.writes.values()) {
      if (this.#take(write)) continue;
      this.#resolveInHashOrder();
      return;
    }
  }

  #resolveInHashOrder(): void {
    const { prefix, step } = this.#options;
    const writeOf = (key: string): Write => this.writes.get(prefix + key) as Write;
    for (const { name, value } of this.#entries) writeOf(name).value = value;
    this.#texts.clear();
    this.#results.clear();
    for (const key of hashOrder(new Set(this.#entries.map(({ name }) => name)), step.kind !== "command-line")) {
      if (!this.#take(writeOf(key))) this.#results.clear();
    }
  }

  /** Gives an entry its turn. Returns whether later references to it see the same as earlier ones did. */
  #take(write: Write): boolean {
    const { prefix, prefixValues, outer } = this.#options;
    const holder = outer(write.name);
    if (holder && !holder.maybeUnset) {
      this.#texts.set(write, holder.value);
      // References reach a held name through `outer` first, except those that Ant prefixes only inside the file.
      return prefix === "" || prefixValues || !write.name.startsWith(prefix, prefix.length);
    }
    if (isFinal(write.value)) return true;
    const value = this.#results.get(write) ?? this.#expand(write);
    write.value = value;
    if (typeof value !== "string" || isFinal(value)) return true;
    this.#texts.set(write, value);
    this.#results.set(write, value);
    return this.#isStable(value);
  }

  #isStable(value: string): boolean {
    if (value.includes("$$") || value.lastIndexOf("${") > value.lastIndexOf("}")) return false;
    const parts = splitReferences(value);
    this.#references += parts.length >> 1;
    enforce("reference expansion", this.#references, "the file");
    return parts.every((name, index) => index % 2 === 0 || !(this.#outerFor(name) ?? this.#innerFor(name)));
  }

  #outerFor(name: string): Write | undefined {
    const { prefix, prefixValues, outer } = this.#options;
    return outer(prefixValues ? prefix + name : name);
  }

  #innerFor(name: string): Write | undefined {
    const { prefix, prefixValues } = this.#options;
    return this.writes.get(prefixValues ? prefix + name : prefix + prefix + name);
  }

  #textOf(write: Write): string | Unknown {
    return this.#texts.get(write) ?? write.value;
  }

  /** What a reference to an entry gives, if that needs no expanding. */
  #resultOf(write: Write): string | Unknown | undefined {
    const text = this.#textOf(write);
    return this.#results.get(write) ?? (isFinal(text) ? text : undefined);
  }

  #expand(first: Write): string | Unknown {
    const stack = this.#stack;
    const key = first.name.slice(this.#options.prefix.length);
    let current = first;
    try {
      for (let frame = this.#push(key, first); ; frame = stack[stack.length - 1] as Frame) {
        current = frame.write;
        if (frame.at === frame.text.length) {
          this.#finish(frame);
          if (stack.length === 0) return frame.value;
          continue;
        }
        const name = referenceName(frame.text, frame.at);
        const holder = this.#outerFor(name);
        const inner = holder ? undefined : this.#innerFor(name);
        if (name === key || (inner && this.#open.has(inner))) throw cycle(stack, name);
        const value = inner ? this.#resultOf(inner) : holder?.value;
        if (inner && value === undefined) {
          current = inner;
          this.#open.add(inner);
          this.#push(name, inner);
        } else
          this.#append(frame, name, holder ?? inner, value ?? this.#options.doubtAboutUnset?.(name) ?? `\${${name}}`);
      }
    } catch (thrown) {
      if (thrown instanceof Refusal) {
        thrown.diagnostic.place ??= current.place;
        thrown.diagnostic.property ??= current.name;
        if (this.#options.step.kind !== "file")
          thrown.diagnostic.message += ` (in "${current.name}", from ${this.#options.step.label})`;
      }
      throw thrown;
    }
  }

  #push(name: string, write: Write): Frame {
    const text = this.#textOf(write) as string;
    const at = referenceStart(text, 0);
    const frame: Frame = { name, write, text, at, value: literalText(text, 0, at), uses: [] };
    this.#stack.push(frame);
    return frame;
  }

  #append(frame: Frame, name: string, write: Write | undefined, value: string | Unknown): void {
    enforce("reference expansion", ++this.#references, "the file");
    frame.uses.push({ name, write });
    const from = frame.at + name.length + 3;
    frame.at = referenceStart(frame.text, from);
    if (typeof frame.value === "string") {
      frame.value = typeof value === "string" ? frame.value + value + literalText(frame.text, from, frame.at) : value;
      if (typeof frame.value === "string") enforce("value size", frame.value.length, "the expanded text");
    }
  }

  #finish({ write, value, uses }: Frame): void {
    this.#stack.pop();
    if (typeof value === "string") this.#store.charge(write.name, value.length);
    if (!this.#texts.has(write)) write.uses = mergeUses(write.uses, uses);
    if (this.#stack.length === 0) return;
    this.#open.delete(write);
    this.#results.set(write, value);
  }
}

function mergeUses(earlier: readonly Use[], later: Use[]): Use[] {
  return earlier.length === 0 ? later : [...new Map([...earlier, ...later].map((use) => [use.name, use])).values()];
}

const ESCAPE_LETTERS: Record<string, string> = { "\t": "t", "\n": "n", "\r": "r", "\f": "f", "\\": "" };

/** Without what a file's escapes and its encoding may change, so C:\temp equals itself with the backslash eaten. */
const skeleton = (text: string): string =>
  text.replace(/[\t\n\r\f\\]|[^\0-\x7f]/g, (sign) => ESCAPE_LETTERS[sign] ?? (sign > "~" ? "" : sign));

const closures = new WeakMap<readonly Use[], Use[]>();

/** An entry may hold only a part of a value, so the references that the value was built from count too. */
export function withSources(uses: readonly Use[]): Use[] {
  return remembered(closures, uses, () => {
    const all = new Set(uses);
    // A set's iterator also visits what is added on the way.
    for (const { write, tested } of all) for (const use of write && !tested ? write.uses : []) all.add(use);
    return [...all];
  });
}

/** Only the references whose text is in the entry, so that one secret does not mask a whole file. */
export function usesWithin(text: string | Unknown, uses: readonly Use[]): Use[] {
  if (typeof text !== "string" || uses.length === 0) return [];
  const bare = skeleton(text);
  return withSources(uses).filter(
    ({ write }) => typeof write?.value === "string" && bare.includes(skeleton(write.value)),
  );
}

function cycle(stack: Frame[], name: string): Refusal {
  const [first, ...rest] = stack.slice(stack.findIndex((frame) => frame.name === name)) as [Frame, ...Frame[]];
  const names = [first, ...rest, first].map((frame) => frame.name).join(" -> ");
  const notes = rest.slice(0, 10).map((frame) => ({
    place: frame.write.place,
    text: `"${frame.name}" refers to "${referenceName(frame.text, frame.at)}"`,
  }));
  const remedy = "Give one of them a value that does not refer to the others; a property cannot be appended to.";
  return new Refusal("circular-reference", `circular reference: ${names}`, remedy, {
    place: first.write.place,
    notes,
    property: name,
  });
}

/** The writes for entries that are loaded together, in file order. Of two with one key, the last counts. */
export function expandEntries(entries: readonly RawEntry[], options: LoadOptions, store: PropertyStore): Write[] {
  const expander = new EntryExpander(entries, options, store);
  expander.resolve();
  return [...expander.writes.values()];
}
