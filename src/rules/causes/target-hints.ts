// Guesses which targets set which properties without running them, from what they spell out and the files they load.

import { paths } from "../../ant/java/paths.ts";
import { isTrue } from "../../ant/java/strings.ts";
import type { Element } from "../../ant/project/element.ts";
import type { Resolution } from "../../ant/project/resolution.ts";
import { attributeOf, loadBy, namesImpliedBy, namesSetBy } from "../../ant/uses/elements.ts";
import { finalText } from "../../ant/uses/final-text.ts";
import { isPattern, type Load } from "../../ant/uses/mention.ts";
import { lazily, remembered } from "../../common/collections.ts";
import type { FileSystem } from "../../sources/file-system.ts";
import { keysInFile } from "../../sources/peek.ts";
import { localsDeclaredBy } from "./passing.ts";

/** What these nest is for another project, a later call or a file. */
const NOT_SETTERS = ["ant", "antcall", "subant", "foreach", "macrodef", "fail", "java", "junit", "propertyfile"];
export const USUAL_TARGETS: readonly string[] = ["init", "-init", "initialize", "setup", "prepare", "configure"];

/** A target, and all that it depends on. */
export function withDependencies({ targets }: Resolution, target: string): Set<string> {
  const closure = new Set([target]);
  for (const name of closure) for (const dependency of targets.get(name)?.depends ?? []) closure.add(dependency);
  return closure;
}

/** The parameters of a call whose values are spelled out. */
export function literalParameters(call: Element): [name: string, value: string][] {
  return call.children.flatMap((child): [string, string][] => {
    const [name, value] = [attributeOf(child, "name"), attributeOf(child, "value")];
    return name === undefined || value === undefined || value.includes("${") ? [] : [[name, value]];
  });
}

export const inheritsAll = (call: Element): boolean => isTrue(attributeOf(call, "inheritall") ?? "true");

interface Outline {
  names: string[];
  /** These do not outlast the target. */
  locals: Set<string>;
  loads: Omit<Load, "site">[];
}

/** Many builds import the same targets. */
const outlines = new WeakMap<Element, Outline>();

function outline(parent: Element, found: Outline): Outline {
  for (const step of parent.children) {
    if (NOT_SETTERS.includes(step.name)) continue;
    for (const name of namesSetBy(step, parent)) found.names.push(name);
    for (const name of namesImpliedBy(step, parent)) if (!isPattern(name)) found.names.push(name);
    for (const name of localsDeclaredBy(step)) found.locals.add(name);
    const load = loadBy(step, false);
    if (load) found.loads.push(load);
    outline(step, found);
  }
  return found;
}

export class TargetHints {
  readonly #resolution: Resolution;
  readonly #files: FileSystem;
  readonly #names = new Map<Element, string[]>();
  readonly #setters = lazily(() => this.#findSetters());

  constructor(resolution: Resolution, files: FileSystem) {
    this.#resolution = resolution;
    this.#files = files;
  }

  /** The names that a target and its dependencies would add. */
  addedBy(target: string): Set<string> {
    const names = [...withDependencies(this.#resolution, target)].flatMap((name) => this.#ownNames(name));
    return new Set(names.filter((name) => !this.#resolution.properties.has(name)));
  }

  /** Whether a call of the target, which starts the top level over, loads a file that one of these properties picks. */
  loadsFileNamedBy(target: string, properties: string[]): boolean {
    const { targets, buildFiles } = this.#resolution;
    const bodies = [
      ...buildFiles,
      ...[...withDependencies(this.#resolution, target)].flatMap((name) => targets.get(name)?.element ?? []),
    ];
    const files = bodies.flatMap(({ children }) => children).flatMap((step) => loadBy(step, false)?.file ?? []);
    return files.some((file) => properties.some((name) => file.includes(`\${${name}}`)));
  }

  /** A target that sets this property; one of the usual ones if that reaches it. */
  targetSetting(property: string): string | undefined {
    return this.#setters().get(property);
  }

  #findSetters(): Map<string, string> {
    const { targets } = this.#resolution;
    const direct = [...targets.keys()].flatMap((target) =>
      this.#ownNames(target).map((name) => [name, target] as const),
    );
    const usual = USUAL_TARGETS.flatMap((target) => [...this.addedBy(target)].map((name) => [name, target] as const));
    return new Map([...usual, ...direct].toReversed());
  }

  /** The targets most worth evaluating: one named like `init` first, then those that set the most. */
  targetsToTry(): string[] {
    const { targets } = this.#resolution;
    const count = (name: string): number => this.#ownNames(name).length;
    const usual = USUAL_TARGETS.filter((name) => this.addedBy(name).size > 0);
    const others = [...targets.keys()].filter((name) => count(name) > 0).sort((a, b) => count(b) - count(a));
    // An imported target has two names, and one is enough.
    const byElement = new Map<Element | undefined, string>();
    for (const name of [...usual, ...others]) {
      const element = targets.get(name)?.element;
      if (!byElement.has(element)) byElement.set(element, name);
    }
    return [...byElement.values()];
  }

  #ownNames(target: string): string[] {
    const element = this.#resolution.targets.get(target)?.element;
    return element ? remembered(this.#names, element, () => this.#namesSetIn(element)) : [];
  }

  #namesSetIn(target: Element): string[] {
    const { names, locals, loads } = remembered(outlines, target, () =>
      outline(target, { names: [], locals: new Set(), loads: [] }),
    );
    return [...names, ...loads.flatMap((load) => this.#namesLoadedBy(load))].filter((name) => !locals.has(name));
  }

  #namesLoadedBy({ kind, file, prefix }: Outline["loads"][number]): string[] {
    // What an XML file holds cannot be told at a glance, so one name stands for all of it.
    if (kind === "xml") return [`the entries of ${file}`];
    if (file === undefined) return [];
    const path = paths.resolve(this.#resolution.baseDir, finalText(file, this.#resolution));
    return keysInFile(this.#files, path).map((key) => prefix + key);
  }
}
