import { isAbsolute } from "node:path";
import type { Place, SourceText } from "../../diagnostics/diagnostic.ts";
import { nearNames } from "../../diagnostics/suggest.ts";
import { isTrue, trim } from "../java/strings.ts";
import { attempt, every, known, Unknown } from "../properties/unknown.ts";
import type { Use } from "../properties/write.ts";
import { pathAsText, usesOfAttribute } from "./checkout-path.ts";
import { type Attribute, type Element, isCore, refuse } from "./element.ts";
import { doubtCacheFile } from "./modified-cache.ts";
import type { Project } from "./project.ts";

export interface Expanded {
  value: string | Unknown;
  uses: readonly Use[];
}

/** What antenv understands of an element. Anything else in it makes the result unknown. */
export interface ElementShape {
  /** In lower case, or "*" where the code that reads them checks each one. */
  attributes?: readonly string[] | "*";
  /** Likewise. */
  children?: readonly string[] | "*";
  text?: boolean;
}

/** A row in a table of mappers, selectors or the like. */
export interface Maker<T> extends ElementShape {
  make(node: ExpandedElement): T;
}

/** For a task that checks its element itself, or never. */
export const ANY_SHAPE: ElementShape = { attributes: "*", children: "*", text: true };

export const ALWAYS_ALLOWED: readonly string[] = ["id", "description", "taskname"];

export const isGuard = ({ namespace }: Attribute): boolean => namespace === "ant:if" || namespace === "ant:unless";

/** Whether the `if:` and `unless:` attributes let the element take part. */
export function isEnabled(element: Element, project: Project): boolean {
  return every(element.attributes.filter(isGuard), (guard) => {
    const value = known(guard.unknown ?? project.expand(guard.value));
    if (!["set", "true", "blank"].includes(guard.name))
      refuse(element, `there is no ${guard.namespace.slice(4)}:${guard.name} attribute`, "Use set, true or blank.");
    const holds = guard.name === "set" ? project.isSet(value) : guard.name === "true" ? isTrue(value) : value === "";
    return holds === (guard.namespace === "ant:if");
  });
}

/** A script that stands for a condition or the like can set properties, too. */
const isScriptThatSets = (node: ExpandedElement): boolean =>
  /^script(condition|filter|mapper|selector)$/.test(node.tag) &&
  (node.has("src") || /set\w*Property/.test(node.element.text));

function tagOf({ name, namespace, qualifiedName }: Element, parent: Element | undefined): string {
  const isOwn =
    isCore(namespace) ||
    namespace === (parent ?? { namespace }).namespace ||
    namespace.startsWith("antlib:org.apache.tools.ant.types");
  return isOwn ? name.toLowerCase() : `${namespace}:${qualifiedName}`;
}

/**
 * An element at the moment Ant reaches it: its attributes are expanded, and its `id` is registered.
 * Reading an unknown attribute throws, and reading any attribute counts its references as used.
 */
export class ExpandedElement implements Place {
  readonly source: SourceText;
  readonly offset: number;
  /** In lower case, without a prefix. */
  readonly tag: string;
  readonly element: Element;
  readonly project: Project;
  /** By lower-case name, in written order. */
  readonly attributes = new Map<string, Expanded>();
  #children: (ExpandedElement | Unknown)[] | undefined;
  readonly #doubtfulChildren: ExpandedElement[] = [];
  #text: Expanded | undefined;

  /** Unless `shallow`, the children are expanded too; a container's must wait for their turn. */
  constructor(element: Element, project: Project, shallow = false, parent?: Element) {
    this.source = element.source;
    this.offset = element.offset;
    this.tag = tagOf(element, parent);
    this.element = element;
    this.project = project;
    for (const attribute of element.attributes) {
      if (attribute.namespace !== "" && attribute.namespace !== element.namespace) continue;
      const name = attribute.name.toLowerCase();
      if (name === "id") project.state.references.set(attribute.value, this);
      if (name === "id" && attribute.unknown)
        project.reportUnbounded(
          element,
          `${this.label} may replace any reference, as its id is unknown`,
          attribute.unknown,
        );
      this.attributes.set(name, project.expandAt(element, attribute.value, attribute));
    }
    if (this.tag === "modified") doubtCacheFile(this);
    if (isScriptThatSets(this)) project.reportUnbounded(element, `${this.label} is never run`);
    if (shallow) return;
    this.#children = this.expandChildren(false);
    // These two are read later, through a reference, but take the values of now.
    if (this.tag === "string" || this.tag === "concat")
      this.#text = project.expandAt(this, element.text, element.inText);
  }

  /** The children that take part. One under an unknown guard is that Unknown. */
  expandChildren(shallow: boolean | ((child: Element) => boolean)): (ExpandedElement | Unknown)[] {
    return this.element.children.flatMap((child) => {
      const enabled = !child.attributes.some(isGuard) || attempt(() => isEnabled(child, this.project));
      const isShallow = typeof shallow === "boolean" ? shallow : shallow(child);
      const expand = (): ExpandedElement => new ExpandedElement(child, this.project, isShallow, this.element);
      if (!(enabled instanceof Unknown)) return enabled ? expand() : [];
      // The ids in it may be registered.
      this.project.perhaps(enabled, () => this.#doubtfulChildren.push(expand()));
      return enabled;
    });
  }

  get label(): string {
    return `<${this.element.qualifiedName}>`;
  }

  get children(): ExpandedElement[] {
    this.#children ??= this.expandChildren(true);
    return this.#children.map(known);
  }

  /** The children, with those that an unknown guard may leave out. */
  get possibleChildren(): ExpandedElement[] {
    this.#children ??= this.expandChildren(true);
    return [...this.#children.filter((child) => child instanceof ExpandedElement), ...this.#doubtfulChildren];
  }

  named(tag: string): ExpandedElement[] {
    return this.children.filter((child) => child.tag === tag);
  }

  /** The nested text, expanded. */
  get text(): string {
    return this.#use(this.#text ?? this.project.expandAt(this, this.element.text, this.element.inText));
  }

  /** The nested text with a macro's arguments filled in, and no property. */
  get unexpandedText(): string {
    const { text, inText } = this.element;
    return this.#use({ value: inText?.unknown ?? text, uses: inText?.uses ?? [] });
  }

  get hasText(): boolean {
    return trim(this.element.text) !== "";
  }

  #use({ value, uses }: Expanded): string {
    this.project.noteUses(uses);
    return known(value instanceof Unknown ? (this.project.standIn ?? value) : value);
  }

  has(name: string): boolean {
    return this.attributes.has(name);
  }

  get(name: string): string | undefined {
    const attribute = this.attributes.get(name);
    if (!attribute) return undefined;
    return this.#use({ value: attribute.value, uses: usesOfAttribute(this.project, this.tag, name, attribute) });
  }

  /** The value of an attribute if it is known, without counting it as read. */
  peek(name: string): string | undefined {
    const value = this.attributes.get(name)?.value;
    return typeof value === "string" ? value : undefined;
  }

  need(name: string): string {
    return this.get(name) ?? this.refuse(`${this.label} needs the "${name}" attribute`, `Add ${name}="…".`);
  }

  flag(name: string, otherwise = false): boolean {
    const value = this.get(name);
    return value === undefined ? otherwise : isTrue(value);
  }

  integer(name: string, otherwise?: number): number {
    if (otherwise !== undefined && !this.has(name)) return otherwise;
    const value = this.need(name);
    if (!/^[-+]?\d+$/.test(value))
      this.refuse(`${name}="${value}" on ${this.label} is not a whole number`, "Write it in digits.", value);
    return Number(value);
  }

  /** Where Ant takes a `long`, it also takes a size such as 10M. */
  long(name: string): number {
    const [, digits, unit = ""] = /^(\d+)([KMGTP])$/.exec(this.need(name)) ?? [];
    return digits ? Number(digits) * 1024 ** ("KMGTP".indexOf(unit) + 1) : this.integer(name);
  }

  choice<T extends string>(name: string, choices: readonly T[]): T | undefined {
    const value = this.get(name);
    const chosen = choices.find((each) => each === value);
    if (chosen === value) return chosen;
    return this.refuse(
      `${name}="${value}" is not allowed on ${this.label}`,
      `Use one of: ${choices.join(", ")}.`,
      value,
    );
  }

  /** An attribute that names a file, resolved against the project's basedir. */
  file(name: string): string | undefined {
    return this.has(name) ? this.needFile(name) : undefined;
  }

  needFile(name: string): string {
    return this.project.resolveFile(this.need(name));
  }

  /** The `location` attribute, where its absolute path becomes a value. */
  locationText(): string {
    const written = this.#use(this.attributes.get("location") as Expanded);
    const path = this.project.resolveFile(written);
    // A path that someone typed in full is the same everywhere, even if it is this checkout's.
    return isAbsolute(written) ? path : pathAsText(this.project, path);
  }

  passesGuards(): boolean {
    return this.project.passesGuards((name) => this.get(name));
  }

  /** The one item of a list, where the element takes exactly one of `what`. */
  onlyOne<T>([item, second]: T[], what: string, remedy: string): T {
    return item && !second ? item : this.refuse(`${this.label} needs exactly one ${what}`, remedy);
  }

  refuse(message: string, remedy: string, subject?: string): never {
    return refuse(this, message, remedy, subject);
  }

  /** For what antenv cannot evaluate. `what` defaults to the element itself. */
  notEvaluated(what = this.label, alternative?: string): Unknown {
    return new Unknown(`antenv does not evaluate ${what}`, this, alternative);
  }

  strayAttribute({ attributes = [] }: ElementShape): string | undefined {
    if (attributes === "*") return undefined;
    return [...this.attributes.keys()].find((name) => !attributes.includes(name) && !ALWAYS_ALLOWED.includes(name));
  }

  /** Throws an Unknown unless antenv understands all of the element. */
  accept(shape: ElementShape): this {
    const stray = this.strayAttribute(shape);
    if (stray !== undefined) {
      const [near] = nearNames(stray, shape.attributes ?? []);
      // A newer Ant may know any other attribute, but `check` can call a near miss what it is.
      if (near && this.project.request.refusesNearMisses)
        this.refuse(`${this.label} has no "${stray}" attribute`, `Did you mean "${near}"?`);
      throw this.notEvaluated(`the "${stray}" attribute of ${this.label}`, near && `write "${near}" if that was meant`);
    }
    const { children = [] } = shape;
    const child = children === "*" ? undefined : this.children.find(({ tag }) => !children.includes(tag));
    if (child) throw child.notEvaluated(`${child.label} inside ${this.label}`);
    if (!shape.text && this.hasText) throw this.notEvaluated(`the text inside ${this.label}`);
    return this;
  }

  /** This element's row in a table, once the element is known to fit it. */
  findIn<Row extends ElementShape>(table: Readonly<Record<string, Row>>, tag = this.tag): Row {
    const row = Object.hasOwn(table, tag) ? table[tag] : undefined;
    if (!row) {
      const [near] = nearNames(tag, Object.keys(table));
      throw this.notEvaluated(this.label, near && `write <${near}> if that was meant`);
    }
    this.accept(row);
    return row;
  }
}
