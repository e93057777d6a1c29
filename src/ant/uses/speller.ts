// Works out what a written name or path may come to, with the arguments of a macro's calls and the values that a
// reference may have. Whatever cannot be told becomes `*`, so the result takes in at least all that Ant could make of it.

import { attributeOf, tagOf } from "./elements.ts";
import type { PossibleWrite, Site } from "./mention.ts";
import type { FileScan } from "./scan.ts";

const PLACEHOLDER = /([@$])\{((?:@\{[^{}]*\}|[^{}])*)\}/;
const ANYTHING = ["*"];
/** Past these, a pattern stands in. */
const MOST_SPELLINGS = 200;
const LONGEST_TEXT = 1000;
const DEEPEST = 20;

const isParameter = ({ place, site }: PossibleWrite): boolean =>
  site !== undefined && place !== site.step && ["ant", "antcall", "subant"].includes(tagOf(site.step));

export class Speller {
  readonly #scans: readonly FileScan[];
  readonly #valueOf: (name: string) => string | undefined;
  readonly #writesOf: (name: string) => readonly PossibleWrite[];
  readonly #values = new Map<string, string[]>();
  #depth = 0;

  /** `valueOfName` gives what the evaluation has settled, and `writesOf` what the text may set instead. */
  constructor(
    scans: readonly FileScan[],
    valueOfName: (name: string) => string | undefined,
    writesOf: (name: string) => readonly PossibleWrite[],
  ) {
    this.#scans = scans;
    this.#valueOf = valueOfName;
    this.#writesOf = writesOf;
  }

  spell(text: string, site: Site | undefined): string[] {
    const found = text.includes("{") ? PLACEHOLDER.exec(text) : null;
    if (!found) return [text];
    if (text.length > LONGEST_TEXT) return ANYTHING;
    const [whole, sign, name = ""] = found;
    const endings = this.spell(text.slice(found.index + whole.length), site);
    const values =
      sign === "@"
        ? this.#arguments(name.toLowerCase(), site?.macro)
        : this.spell(name, site).flatMap((each) => this.#propertyValues(each));
    const isTooMuch =
      values.length * endings.length > MOST_SPELLINGS || values.some(({ length }) => length > LONGEST_TEXT);
    return (isTooMuch ? ANYTHING : values).flatMap((value) =>
      endings.map((ending) => text.slice(0, found.index) + value + ending),
    );
  }

  #once(key: string, find: () => string[]): string[] {
    const known = this.#values.get(key);
    if (known || this.#depth > DEEPEST) return known ?? ANYTHING;
    // What depends on itself could be anything.
    this.#values.set(key, ANYTHING);
    this.#depth++;
    const values = [...new Set(find())];
    this.#depth--;
    this.#values.set(key, values);
    return values;
  }

  #propertyValues(name: string): string[] {
    return this.#once(`$${name}`, () => {
      const settled = this.#valueOf(name)?.replace(/\$\{[^}]*\}/g, "*");
      // A parameter holds for its call, whatever the evaluation has settled.
      const writes = this.#writesOf(name).filter((write) => settled === undefined || isParameter(write));
      const written = writes.flatMap(({ value, site }) => (value === undefined ? "*" : this.spell(value, site)));
      const values = settled === undefined ? written : [settled, ...written];
      return values.length > 0 ? values : ANYTHING;
    });
  }

  /** None for a macro that is never called. The parameter of a loop is not declared, and so could be anything. */
  #arguments(attribute: string, macro = ""): string[] {
    return this.#once(`@${macro} ${attribute}`, () => {
      const declared = this.#scans
        .flatMap(({ definitions }) => definitions.get(macro)?.children ?? [])
        .find((child) => tagOf(child) === "attribute" && attributeOf(child, "name")?.toLowerCase() === attribute);
      if (!declared) return ANYTHING;
      const otherwise = attributeOf(declared, "default") ?? "*";
      return this.#scans
        .flatMap(({ calls }) => calls.get(macro) ?? [])
        .flatMap((call) => {
          const given = attributeOf(call.step, attribute);
          return given === undefined ? this.spell(otherwise, { ...call, macro }) : this.spell(given, call);
        });
    });
  }
}
