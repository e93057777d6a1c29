import { listed } from "../../diagnostics/diagnostic.ts";
import { didYouMean } from "../../diagnostics/suggest.ts";
import { trim } from "../java/strings.ts";
import type { Table } from "../properties/journal.ts";
import type { Unknown } from "../properties/unknown.ts";
import { type Element, rawAttribute, refuse } from "./element.ts";
import type { Project } from "./project.ts";
import type { Target } from "./resolution.ts";

/** How a file's targets are named. */
export interface TargetNaming {
  /** With its separator. Undefined for the main file, and for an import with no name. */
  prefix: string | undefined;
  /** `<include>` gives only the prefixed names; `<import>` gives both. */
  isInclude: boolean;
}

export interface Extension {
  /** The names to try, in order. */
  points: string[];
  target: string;
  isOptional: boolean;
  unknownGuard: Unknown | undefined;
  element: Element;
}

export function nameList(list: string | undefined, element: Element): string[] {
  const names = list ? list.split(",").map(trim) : [];
  if (names.includes("")) refuse(element, `the list of targets "${list}" has an empty name`, "Delete the stray comma.");
  return names;
}

/** What a name stands for when `cause` hides which of these has it. */
export function eitherTarget(outcomes: (Target | undefined)[], cause: Unknown): Target | undefined {
  const all = outcomes.flatMap((target) => target?.doubt?.candidates ?? [target]);
  const candidates = [...new Map(all.map((target) => [target?.element, target])).values()];
  const first = candidates.find(Boolean);
  return first && candidates.length > 1 ? { ...first, doubt: { cause, candidates } } : first;
}

/** The project's targets, and the order they run in. */
export class Targets {
  readonly #project: Project;
  readonly #all: Table<Target>;

  constructor(project: Project) {
    this.#project = project;
    this.#all = project.state.targets;
  }

  /** Registers one file's targets. A name that is taken stays with its first holder, which is how a build overrides an import. */
  addAll(elements: Element[], { prefix, isInclude }: TargetNaming): void {
    const own = new Set<string>();
    for (const element of elements) {
      const plain = rawAttribute(element, "name") || refuse(element, `<${element.name}> has no name`, 'Add name="…".');
      if (own.has(plain))
        refuse(element, `the target "${plain}" is defined twice in this file`, "Rename or delete one of them.");
      if (isInclude && prefix === undefined)
        refuse(
          element,
          "an included file needs a prefix for its targets",
          'Add as="…" to the <include>, or a name to its <project>.',
        );
      own.add(plain);
      const isExtensionPoint = element.name === "extension-point";
      if (isExtensionPoint && element.children[0])
        refuse(
          element.children[0],
          "an <extension-point> cannot hold tasks",
          "Move them to a target with extensionOf.",
        );
      const inner = isInclude ? prefix : "";
      const name = inner + plain;
      const depends = nameList(rawAttribute(element, "depends"), element).map((each) => inner + each);
      const target: Target = { name, depends, element, isExtensionPoint };
      const id = rawAttribute(element, "id");
      if (id) this.#project.state.references.set(id, { text: name });
      const isOverridden = !this.#claimName(target);
      if (!isInclude && prefix !== undefined)
        this.#all.set(prefix + plain, { ...target, name: prefix + plain, depends: [...depends] });
      for (const point of nameList(rawAttribute(element, "extensionOf"), element)) {
        // A target that lost its plain name still extends the point, under its prefixed one.
        const extender = isOverridden && !isInclude && prefix !== undefined ? prefix + plain : name;
        this.extend([inner + point, point], extender, rawAttribute(element, "onMissingExtensionPoint"), element);
      }
    }
  }

  /** Returns whether the name was free. If it only may be, the target has it in that case. */
  #claimName(target: Target): boolean {
    const holder = this.#all.get(target.name);
    if (!holder) this.#all.set(target.name, target);
    else if (holder.doubt) {
      const candidates = holder.doubt.candidates.map((each) => each ?? target);
      this.#all.set(target.name, eitherTarget(candidates, holder.doubt.cause));
    }
    return !holder;
  }

  extend(points: string[], target: string, onMissing: string | undefined, element: Element): void {
    const { extensions } = this.#project.state;
    const { unknownGuard } = this.#project.context;
    const isOptional = onMissing === "warn" || onMissing === "ignore";
    extensions.value = [...extensions.value, { points, target, isOptional, element, unknownGuard }];
  }

  /** Ant does this once the whole top level has run. */
  bindExtensions(): void {
    for (const { points, target, isOptional, element, unknownGuard } of this.#project.state.extensions.value) {
      const point = points.map((name) => this.#all.get(name)).find(Boolean);
      if (point?.isExtensionPoint) {
        point.depends.push(target);
        point.doubtfulExtension ??= unknownGuard;
      } else if (point)
        refuse(element, `"${point.name}" is a target, not an extension point`, "Declare it with <extension-point>.");
      else if (!isOptional && !unknownGuard && !this.#project.missingSource)
        refuse(
          element,
          `the extension point "${points.at(-1)}" does not exist`,
          'Declare it, or add onMissingExtensionPoint="ignore".',
        );
    }
  }

  get(name: string, user?: Target): Target {
    const target = this.#all.get(name);
    if (target) return target;
    const all = [...this.#all.latest.keys()];
    const remedy = didYouMean(
      name,
      all,
      all.length > 0 ? `The targets are: ${listed(all, 12)}.` : "The build has no targets.",
    );
    return refuse(
      user?.element,
      `the target "${name}" does not exist${user ? `, but "${user.name}" depends on it` : ""}`,
      user || this.#project.call ? remedy : `${remedy} The name comes from --target, or from "targets" in antenv.json.`,
    );
  }

  /** The targets to run for `name`, dependencies first. Like Ant, this refuses a fault in any target's dependencies. */
  plan(name: string): Target[] {
    if (this.#isInMissingFile(name)) return [];
    const done = new Set<Target>();
    this.#visit(this.get(name), done);
    const plan = [...done];
    for (const target of this.#all.latest.values()) this.#visit(target, done);
    return plan;
  }

  verify(defaultTarget: string | undefined): void {
    const first = defaultTarget || this.#all.latest.keys().next().value;
    if (first !== undefined) this.plan(first);
  }

  #isInMissingFile(name: string): boolean {
    return this.#project.missingSource !== undefined && !this.#all.get(name);
  }

  #visit(root: Target, done: Set<Target>): void {
    const path = [{ target: root, next: 0 }];
    const open = new Set([root]);
    for (let top = path.at(-1); top && !done.has(root); top = path.at(-1)) {
      const name = top.target.depends[top.next++];
      if (name === undefined) {
        done.add(top.target);
        path.pop();
        continue;
      }
      if (this.#isInMissingFile(name)) continue;
      const target = this.get(name, top.target);
      if (done.has(target)) continue;
      if (open.has(target)) {
        const names = path.map((each) => each.target.name);
        refuse(
          top.target.element,
          `the targets depend on each other: ${[...names.slice(names.indexOf(name)), name].join(" -> ")}`,
          "Remove one of these dependencies.",
        );
      }
      open.add(target);
      path.push({ target, next: 0 });
    }
  }
}
