// Goes through one build file's text, with every target and macro, and lists what it says about properties. Nothing is
// evaluated, so the result holds for every build that reads the file.

import { addToGroup, remembered } from "../../common/collections.ts";
import { type Element, isCore } from "../project/element.ts";
import { isGuard } from "../project/expanded-element.ts";
import { CONTRIB_CLASSES, CORE_TASKS, CORE_TYPES, OPTIONAL_TASKS } from "../project/names.ts";
import { attributeOf, loadBy, namesImpliedBy, namesSelectedBy, namesSetBy, rowFor, tagOf } from "./elements.ts";
import type { Load, Mention, PossibleWrite, Site, TextUse } from "./mention.ts";

/** Its names are as they are written, so they may hold `@{…}` and `${…}`. */
export interface FileScan {
  uses: TextUse[];
  writes: PossibleWrite[];
  loads: Load[];
  steps: Site[];
  /** The steps that are neither Ant's nor ant-contrib's, by name: macros, presets and third-party tasks. */
  calls: Map<string, Site[]>;
  /** Each `<macrodef>` and `<presetdef>`, by name. */
  definitions: Map<string, Element>;
  /** The names that `<var unset>` frees for another write. */
  unset: PossibleWrite[];
  scripts: Site[];
  /** The steps that pass files through `<expandproperties>`. */
  expanding: Set<Site>;
  /** The references that steps need, and whose closing brace is missing. */
  unclosed: Mention[];
}

/** The elements whose children are steps, and those that hold such elements. */
// biome-ignore format: a list of words reads best in rows
export const CONTAINERS = [
  "sequential", "parallel", "daemons", "retry", "presetdef", "then", "else", "case", "default", "try", "catch", "finally",
];
const DEFERRING = ["macrodef", "presetdef", "for"];
/** In these, `${…}` is often the very text to look for. */
const LITERAL_ATTRIBUTES = ["token", "begintoken", "match", "pattern", "regexp", "from"];
export const REFERENCE = /\$(?:\$|\{((?:@\{[^{}]*\}|[^{}])*)\})/g;

/** The names in a text's references. Unlike in Ant, an unclosed one is passed by, and a macro's `@{…}` is part of a name. */
export function referencesIn(text: string): string[] {
  const references = text.match(REFERENCE) ?? [];
  return references.map((whole) => whole.slice(2, -1)).filter(Boolean);
}

function isKnownTask({ name, namespace }: Element): boolean {
  const isAnts = CORE_TASKS.has(name) || OPTIONAL_TASKS.has(name) || CORE_TYPES.has(name);
  return (isAnts && isCore(namespace)) || CONTRIB_CLASSES.has(name);
}

class Scanner {
  readonly scan: FileScan = {
    uses: [],
    writes: [],
    loads: [],
    steps: [],
    calls: new Map(),
    definitions: new Map(),
    unset: [],
    scripts: [],
    expanding: new Set(),
    unclosed: [],
  };

  visitProject(root: Element): void {
    const top: Site = { step: root, root, ordinal: 0, target: undefined, macro: undefined, isDeferred: false };
    for (const child of root.children) {
      if (child.name !== "target" && child.name !== "extension-point") this.#visit(child, root, top, true);
      else this.#visitTarget(child, { ...top, step: child, target: attributeOf(child, "name") });
    }
  }

  #visitTarget(target: Element, site: Site): void {
    for (const guard of ["if", "unless"]) this.#noteGuard(attributeOf(target, guard) ?? "", target, site);
    for (const step of target.children) this.#visit(step, target, site, true);
  }

  #visit(element: Element, parent: Element, outer: Site, isStep: boolean): void {
    const tag = tagOf(element);
    const site = isStep ? this.#enterStep(element, outer) : outer;
    this.#noteUses(element, site);
    this.#noteWrites(element, parent, site);
    const load = loadBy(element, isStep);
    if (load) this.scan.loads.push({ ...load, site });
    if (tag === "expandproperties") this.scan.expanding.add(site);
    for (const child of element.children) this.#visit(child, element, site, CONTAINERS.includes(tag));
  }

  #enterStep(step: Element, outer: Site): Site {
    const tag = tagOf(step);
    const defined = tag === "macrodef" || tag === "presetdef" ? attributeOf(step, "name")?.toLowerCase() : undefined;
    const site: Site = {
      ...outer,
      step,
      ordinal: this.scan.steps.length,
      macro: tag === "macrodef" ? defined : outer.macro,
      isDeferred: outer.isDeferred || DEFERRING.includes(tag),
    };
    this.scan.steps.push(site);
    if (defined !== undefined) this.scan.definitions.set(defined, step);
    if (!isKnownTask(step) && !this.#isPlaceholder(tag, site)) addToGroup(this.scan.calls, tag, site);
    return site;
  }

  /** Whether the tag stands for what a call of the macro nests in it. */
  #isPlaceholder(tag: string, { macro = "" }: Site): boolean {
    const declarations = this.scan.definitions.get(macro)?.children ?? [];
    return declarations.some((each) => tagOf(each) === "element" && attributeOf(each, "name")?.toLowerCase() === tag);
  }

  #noteReferences(text: string, kind: TextUse["kind"], place: Element, site: Site, property?: string): void {
    if (!text.includes("${")) return;
    for (const name of referencesIn(text))
      this.scan.uses.push({ name, kind: name.includes("@{") ? "indirect" : kind, place, site, property });
    const tail = kind === "needed" ? text.slice(text.lastIndexOf("}") + 1).replaceAll("$$", "") : "";
    const name = /\$\{(.+)/.exec(tail)?.[1];
    if (name !== undefined) this.scan.unclosed.push({ name, place, site });
  }

  /** `if` and `unless` hold a property's name, or a reference that gives a boolean. */
  #noteGuard(text: string, place: Element, site: Site): void {
    if (text !== "") this.scan.uses.push({ name: text, kind: "tested", place, site });
    this.#noteReferences(text, "optional", place, site);
  }

  #noteUses(element: Element, site: Site): void {
    const { reads, tests, toleratesUnset, text } = rowFor(element);
    const { uses } = this.scan;
    const tag = tagOf(element);
    const isForeign = element === site.step && !isKnownTask(element);
    const property = tag === "property" ? attributeOf(element, "name") : undefined;
    for (const attribute of element.attributes) {
      const name = attribute.name.toLowerCase();
      const { value } = attribute;
      if (name === "description") continue;
      if (name === "if" || name === "unless" || tests?.includes(name) || (isGuard(attribute) && name === "set")) {
        this.#noteGuard(value, element, site);
        continue;
      }
      const isOptional =
        toleratesUnset ||
        isGuard(attribute) ||
        LITERAL_ATTRIBUTES.includes(name) ||
        (name === "file" && (tag === "property" || attributeOf(element, "optional") !== undefined));
      this.#noteReferences(value, isOptional ? "optional" : "needed", element, site, property);
      // Code that antenv cannot see may read the property that it is given the name of.
      if (reads?.includes(name) || (isForeign && !name.endsWith("property") && /^[\w.-]+$/.test(value)))
        uses.push({ name: value, kind: "named", place: element, site });
    }
    const selected = namesSelectedBy(element);
    if (selected) uses.push({ name: selected, kind: "named", place: element, site });
    if (text === "script") this.#noteScript(element, site);
    else if (text === undefined || attributeOf(element, "expandproperties") !== undefined)
      this.#noteReferences(element.text, isKnownTask(site.step) ? "needed" : "optional", element, site, property);
  }

  #noteScript(place: Element, site: Site): void {
    this.scan.scripts.push(site);
    for (const [, setter, name = ""] of place.text.matchAll(/(set\w*Property\s*\(\s*)?["']([\w.-]+)["']/g)) {
      if (setter) this.scan.writes.push({ name, place, site });
      else this.scan.uses.push({ name, kind: "named", place, site });
    }
    this.#noteReferences(place.text, "indirect", place, site);
  }

  #noteWrites(element: Element, parent: Element, site: Site): void {
    const { writes, unset } = this.scan;
    for (const name of namesSetBy(element, parent)) {
      const value = attributeOf(element, "value") ?? attributeOf(element, "location");
      const isUnset = tagOf(element) === "var" && attributeOf(element, "unset") !== undefined;
      (isUnset ? unset : writes).push({ name, value, place: element, site });
    }
    for (const name of namesImpliedBy(element, parent)) writes.push({ name, place: element, site, isImplied: true });
  }
}

/** Many builds import the same file, and then share its elements. */
const scans = new WeakMap<Element, FileScan>();

export function scanBuildFile(root: Element): FileScan {
  return remembered(scans, root, () => {
    const scanner = new Scanner();
    scanner.visitProject(root);
    return scanner.scan;
  });
}
