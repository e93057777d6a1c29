import { enforce, limitFor } from "../../diagnostics/limits.ts";
import { type Journal, Table } from "./journal.ts";
import { Unknown } from "./unknown.ts";
import { withFields } from "./with-fields.ts";
import type { Step, Use, Write } from "./write.ts";

export const NO_USES: readonly Use[] = [];
export const BUILT_IN: Step = { kind: "built-in", label: "built-in" };

export function builtInWrite(name: string, value: Write["value"]): Write {
  return { name, value, place: undefined, step: BUILT_IN, uses: NO_USES, lostTo: undefined };
}

const LONGEST_VALUE = limitFor("value size");

/** The ways to set a name, from the weakest to the strongest. Each is a method of the store. */
export type Force = "offer" | "override" | "fix";

/** In a scope, null marks a name that `<local>` declared and nothing has set yet. */
type Scope = Table<Write | null>;

/** Ant's properties: the first write wins. Every write is kept, with the one it lost to. */
export class PropertyStore {
  /** A call decides name by name which of them it passes on. */
  readonly properties: Table<Write>;
  readonly writes: Write[] = [];
  /** The innermost last. The list is replaced and never changed, so that a step that is put off can keep it. */
  scopes: readonly Scope[] = [];
  readonly #builtIns = new Map<string, Write>();
  readonly #journal: Journal;
  readonly #builtIn: (name: string) => string | Unknown | undefined;
  #size = 0;

  constructor(journal: Journal, builtIn: (name: string) => string | Unknown | undefined) {
    this.#journal = journal;
    this.#builtIn = builtIn;
    this.properties = new Table(journal, { merge: (writes, cause) => this.#merge(writes, cause), isInherited: false });
  }

  /** Built-ins come into being when first asked for, as some cost a read of the JDK. */
  #adoptBuiltIn(name: string): Write | undefined {
    const adopted = this.#builtIns.get(name);
    // One that was adopted and is gone from the properties has been unset.
    if (adopted) return this.properties.latest.has(name) ? adopted : undefined;
    const value = this.#builtIn(name);
    if (value === undefined) return undefined;
    const write = builtInWrite(name, value);
    this.#builtIns.set(name, write);
    this.writes.push(write);
    if (!this.properties.latest.has(name)) this.properties.latest.set(name, write);
    return write;
  }

  get builtInNames(): Set<string> {
    return new Set(["basedir", ...this.#builtIns.keys()]);
  }

  #scopeOf(name: string): Scope | undefined {
    return this.scopes.findLast((scope) => scope.get(name) !== undefined);
  }

  get(name: string): Write | undefined {
    const scope = this.#scopeOf(name);
    if (scope) return scope.get(name) ?? undefined;
    return this.properties.get(name) ?? this.#adoptBuiltIn(name);
  }

  /** Every name that may be set, locals too. */
  get names(): string[] {
    return [this.properties, ...this.scopes].flatMap((table) => [...table.entries()].map(([name]) => name));
  }

  /** Counts text towards the limits on values. */
  charge(name: string, length: number): void {
    this.#size += length;
    if (length > LONGEST_VALUE) enforce("value size", length, `the value of "${name}"`);
    enforce("total value size", this.#size, "the build");
  }

  #put(write: Write, table: Scope): void {
    // -D cannot supply a local, so the advice names the first property that is built from it.
    if (write.value instanceof Unknown && table === this.properties) write.value = write.value.heldBy(write.name);
    this.writes.push(write);
    if (table !== this.properties) write.local = true;
    table.set(write.name, write);
  }

  /** Sets the name unless something holds it. */
  offer(write: Write): void {
    const holder = this.get(write.name);
    const table = this.#scopeOf(write.name) ?? this.properties;
    if (!holder) this.#put(write, table);
    else if (holder.maybeUnset && holder.ifSet === write.value) this.#put(write, table);
    else {
      write.lostTo = holder;
      this.writes.push(write);
      // Whichever of the two takes effect, the name is now set, though to which value is open.
      if (holder.maybeUnset) this.#put({ ...holder, maybeUnset: write.maybeUnset === true, ifSet: undefined }, table);
    }
  }

  /** Sets the name over an earlier write, though not over the command line. */
  override(write: Write): void {
    const scope = this.#scopeOf(write.name);
    // The look-up marks a built-in's name as one, so that it stays out of snapshots.
    if (!scope && this.get(write.name)?.isFixed) this.offer(write);
    else this.#put(write, scope ?? this.properties);
  }

  /** Sets a user property, over anything. */
  fix(write: Write): void {
    write.isFixed = true;
    this.#put(write, this.properties);
  }

  isFixed(name: string): boolean {
    return this.properties.get(name)?.isFixed === true;
  }

  unset(name: string): void {
    // A built-in must be adopted first, or the next look-up would bring it back.
    this.get(name);
    this.properties.set(name, undefined);
  }

  declareLocal(name: string): void {
    this.scopes.at(-1)?.set(name, null);
  }

  scoped(work: () => void): void {
    const scope: Scope = new Table(this.#journal, {
      merge: (writes, cause) => this.#merge(writes, cause) ?? writes[0],
      isInherited: false,
    });
    withFields<PropertyStore, void>(this, { scopes: [...this.scopes, scope] }, work);
  }

  /** What holds a name after arms that left these writes, when `cause` hides which arm ran. */
  #merge(outcomes: (Write | null | undefined)[], cause: Unknown): Write | undefined {
    const made = outcomes.filter((write) => write !== null && write !== undefined);
    // It is shown at the place of a write that an arm made, not of one that was there before.
    const last = made.findLast((write) => write.step.conditional) ?? made[0];
    if (!last) return undefined;
    const values = new Set(made.map((write) => (typeof write.value === "string" ? write.value : write.ifSet)));
    const ifSet = values.size === 1 ? [...values][0] : undefined;
    const maybeUnset = made.length < outcomes.length || made.some((write) => write.maybeUnset);
    // A user property passes on to every call, and no later step but ant-contrib's replaces it.
    const isFixed = made.some((write) => write.isFixed);
    if (!maybeUnset && ifSet !== undefined) return last;
    const value = last.local ? cause : cause.heldBy(last.name);
    const write: Write = { ...last, value, lostTo: undefined, maybeUnset, ifSet, isFixed };
    this.writes.push(write);
    return write;
  }
}
