import { addToGroup } from "../../common/collections.ts";
import { matchesGlob } from "../../common/globs.ts";
import type { Place } from "../../diagnostics/diagnostic.ts";
import type { Element } from "../project/element.ts";

/** The step that something stands in. */
export interface Site {
  step: Element;
  /** The `<project>` that holds it. */
  root: Element;
  /** Its place among that file's steps. */
  ordinal: number;
  target: string | undefined;
  /** The macro whose arguments fill in `@{…}` here. */
  macro: string | undefined;
  /** In a macro, a preset or a loop, a step's place in the file does not say when it runs. */
  isDeferred: boolean;
}

/** A name, or a pattern of names in which `*` stands for what the text does not tell. */
export interface Mention {
  name: string;
  place: Place;
  /** Undefined for a property file that the build has loaded. */
  site: Site | undefined;
}

export interface TextUse extends Mention {
  /**
   * - `needed`: a reference that a step needs to have answered.
   * - `optional`: a reference that may be meant to stay as it is, as in `<istrue>` or the name of an optional file.
   * - `indirect`: a reference that a macro puts together, or that Ant may never expand.
   * - `named`: no reference, but a name that a property set, a script or a third-party task is given.
   * - `tested`: only asked whether it is set.
   */
  kind: "needed" | "optional" | "indirect" | "named" | "tested";
  /** The property whose value holds the reference. */
  property?: string | undefined;
  isInTemplate?: boolean;
}

export interface PossibleWrite extends Mention {
  /** As it is written, where the text has it. */
  value?: string | undefined;
  /** Whether nobody typed the name for this build: a task implies it, or its file only fits a pattern. */
  isImplied?: boolean;
}

/** A step that reads another file. */
export interface Load {
  /** `xml` is for `<xmlproperty>`. */
  kind: "properties" | "xml" | "import";
  /** As it is written. Undefined for a URL, a resource or a collection. */
  file: string | undefined;
  prefix: string;
  /** Whether filters may change the names in it. */
  isFiltered: boolean;
  site: Site;
}

const REFERENCE_REACH = 2000;

/** Narrows a place to the reference itself, where that is written in the same element or entry. */
export function pointAtReference({ place, name }: Pick<Mention, "place" | "name">): Place {
  const { source, offset } = place;
  const [nearby = ""] = source.text
    .slice(offset, offset + REFERENCE_REACH)
    .split(source.syntax === "xml" ? "/>" : /(?<!\\\r?)\n/, 1);
  return { source, offset: offset + Math.max(0, nearby.indexOf(`\${${name}}`)) };
}

export const isPattern = (name: string): boolean => name.includes("*");

/** Patterns, filed by the plain text at one of their ends, so that a name is tried against few of them. */
class ByEnd<Item> {
  readonly #items = new Map<string, Item[]>();
  readonly #lengths = new Set<number>();

  add(end: string, item: Item): void {
    this.#lengths.add(end.length);
    addToGroup(this.#items, end, item);
  }

  find(name: string, endOf: (length: number) => string): Item[] {
    const lengths = [...this.#lengths].filter((length) => length <= name.length);
    return lengths.flatMap((length) => this.#items.get(endOf(length)) ?? []);
  }
}

/** Mentions, to be found by a name that they have or that fits their pattern. */
export class ByName<Item extends Mention> {
  readonly named = new Map<string, Item[]>();
  readonly #byStart = new ByEnd<Item>();
  readonly #byEnding = new ByEnd<Item>();

  add(item: Item): void {
    if (isPattern(item.name)) this.#addPattern(item);
    else addToGroup(this.named, item.name, item);
  }

  #addPattern(item: Item): void {
    const start = item.name.slice(0, item.name.indexOf("*"));
    const ending = item.name.slice(item.name.lastIndexOf("*") + 1);
    if (start.length >= ending.length) this.#byStart.add(start, item);
    else this.#byEnding.add(ending, item);
  }

  get(name: string): Item[] {
    const candidates = [
      ...this.#byStart.find(name, (length) => name.slice(0, length)),
      ...this.#byEnding.find(name, (length) => name.slice(name.length - length)),
    ];
    return [...(this.named.get(name) ?? []), ...candidates.filter((item) => matchesGlob(item.name, name))];
  }

  has(name: string): boolean {
    return this.named.has(name) || this.get(name).length > 0;
  }
}
