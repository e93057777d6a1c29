import { within } from "../../common/paths.ts";
import { at, type Diagnostic, findingKey, type Place, Refusal, warning } from "../../diagnostics/diagnostic.ts";
import { type LimitName, spendFrom } from "../../diagnostics/limits.ts";
import type { Clock } from "../../sources/host.ts";
import type { Sources } from "../../sources/sources.ts";
import { paths } from "../java/paths.ts";
import { isTrue } from "../java/strings.ts";
import { expand } from "../properties/expand.ts";
import { type Changes, Journal } from "../properties/journal.ts";
import { BUILT_IN, NO_USES, PropertyStore } from "../properties/store.ts";
import { attempt, FROM_HOST, known, Unknown } from "../properties/unknown.ts";
import type { Attempt, Step, Use, Write } from "../properties/write.ts";
import { BuiltIns } from "./built-ins.ts";
import { DEFAULT_EXCLUDES } from "./default-excludes.ts";
import type { Substituted } from "./element.ts";
import type { Expanded, ExpandedElement } from "./expanded-element.ts";
import type { Overlay } from "./overlay/overlay.ts";
import type { ChainEntry, PropertyFile, Request } from "./resolution.ts";
import { Targets } from "./targets.ts";
import type { Definition, Reference, Vocabulary } from "./vocabulary.ts";

/** What a project works with. */
export interface Toolkit {
  sources: Sources;
  clock: Clock;
  vocabulary: Vocabulary;
  overlay: Overlay;
}

/** Runs work with a project as it was at an earlier step. */
export type Resume = <T>(work: () => T) => T;

/** How a project that `<antcall>` or `<ant>` made stands to its caller. */
export interface Call {
  depth: number;
  resumeCaller: Resume;
  /** The parameters, which pass on to further calls whether or not those inherit. */
  parameters: ReadonlySet<string>;
  /** Set once Ant would have stopped in it. The rest is still gone through, to learn which paths are in doubt. */
  failure?: Unknown | undefined;
}

/** Where in the build the evaluator is. */
export interface Context {
  target?: string | undefined;
  caller?: Place | undefined;
  /** Under any guard. */
  conditional?: boolean;
  /** Under a guard whose answer is unknown. */
  unknownGuard?: Unknown | undefined;
  /** Inside ant-contrib's `<try>`. */
  catching?: boolean;
  importing?: { depth: number; prefix: string | undefined; separator: string };
  /** The namespace of the antlib that is being loaded. */
  antlibUri?: string;
  macroDepth: number;
  /** The macros entered since a guard became unknown. */
  openMacros?: readonly object[];
}

/** The state of one evaluation. */
export class Project {
  readonly request: Request;
  readonly sources: Sources;
  readonly clock: Clock;
  readonly vocabulary: Vocabulary;
  readonly journal = new Journal();
  readonly builtIns: BuiltIns;
  readonly store: PropertyStore;
  readonly targets: Targets = new Targets(this);
  readonly overlay: Overlay;
  readonly call: Call | undefined;
  readonly references = new Map<string, Reference | Unknown>();
  readonly definitions = new Map<string, Definition>();
  /** The declared tasks whose classes antenv does not know. */
  readonly thirdPartyNames = new Set<string>();
  readonly imported = new Set<string>();
  readonly hostPrefixes = new Set<string>();
  readonly chain: ChainEntry[] = [];
  readonly propertyFiles: PropertyFile[] = [];
  readonly diagnostics: Diagnostic[] = [];
  readonly unmet = new Map<string, Attempt>();
  readonly #reported = new Set<string>();

  baseDir: string;
  defaultExcludes: readonly string[] | Unknown = DEFAULT_EXCLUDES;
  /** The `<filter>` steps so far. */
  globalFilters: readonly ExpandedElement[] | Unknown = [];
  /** True in a called target and in a rehearsed step, which may reach neither the network nor a program. */
  isRehearsing: boolean;
  /** Whether properties may be missing, as a file that would have set them is unknown. */
  mayLackProperties = false;
  context: Context = { macroDepth: 0 };
  step: Step = { ...BUILT_IN };
  /** The references that the running step has read. */
  uses: Use[] = [];
  /** The latest step that could have failed unseen, for `<trycatch>`. */
  possibleFailure: Unknown | undefined;
  /** Whether `<classloader>` has added to Ant's class path. */
  hasOwnClassLoader = false;
  /** Whether a library that antenv cannot see into has been declared. */
  hasThirdPartyLibrary = false;
  /** Once a source that could set any name is missing, or references have a reader of their own, no name is surely unset. */
  unsetIsUnknown: Unknown | undefined;
  readonly #spent = new Map<LimitName, number>();

  constructor(request: Request, { sources, clock, vocabulary, overlay }: Toolkit, call?: Call) {
    this.overlay = overlay;
    this.call = call;
    this.isRehearsing = call !== undefined;
    this.vocabulary = vocabulary;
    this.request = request;
    this.sources = sources;
    this.clock = clock;
    this.baseDir = request.cwd;
    this.builtIns = new BuiltIns(request, sources);
    this.store = new PropertyStore(this.journal, (name) => this.builtIns.get(name));
  }

  /** Set once a file that could define anything, such as an import, has been ignored as missing. */
  get missingSource(): Unknown | undefined {
    return this.unsetIsUnknown?.kind === "missing" ? this.unsetIsUnknown : undefined;
  }

  /** A property, or the text of `toString:id` and `ant.refid:id`. */
  lookUp(name: string): Write | undefined {
    const write = this.store.get(name);
    const id = write || !name.includes(":") ? undefined : /^(?:toString|ant\.refid):(.*)/s.exec(name)?.[1];
    const reference = id === undefined ? undefined : this.reference(id);
    if (!reference) return write;
    const { value, uses } = this.#tracked(() => this.vocabulary.referenceText(known(reference)));
    const step: Step = { kind: "reference", label: "a reference" };
    const made: Write = { name, value, place: undefined, step, uses, lostTo: undefined, local: true };
    this.store.writes.push(made);
    return made;
  }

  get(name: string): string | undefined {
    const write = this.lookUp(name);
    this.uses.push({ name, write });
    return known(write ? write.value : this.doubtAboutUnset(name));
  }

  isSet(name: string): boolean {
    const write = this.lookUp(name);
    this.uses.push({ name, write, tested: true });
    if (write?.maybeUnset) throw write.value;
    if (!write) known(this.doubtAboutUnset(name));
    return write !== undefined;
  }

  doubtAboutUnset(name: string): Unknown | undefined {
    const isVariable = this.unsetIsUnknown && [...this.hostPrefixes].some((prefix) => name.startsWith(prefix));
    return isVariable ? undefined : this.unsetIsUnknown?.heldBy(name);
  }

  /** Call before using anything that differs between machines, which a portable build must not know. */
  consultHost(): void {
    if (this.request.portableRoot) throw FROM_HOST;
  }

  /** The test behind `if` and `unless`: a boolean word, or else whether a property of that name is set. */
  holds(value: string): boolean {
    return isTrue(value) || (!/^(false|no|off)$/i.test(value) && this.isSet(value));
  }

  expand(text: string): string {
    return expand(text, (name) => this.get(name));
  }

  #tracked(work: () => string): Expanded {
    const outer = this.uses;
    const uses: Use[] = [];
    this.uses = uses;
    try {
      return { value: attempt(work), uses };
    } finally {
      this.uses = outer;
    }
  }

  /** Expands text for later use: an unknown result and the references are kept, not acted on. */
  expandAt(place: Place, text: string, substituted?: Substituted): Expanded {
    const brought = substituted?.uses ?? NO_USES;
    if (substituted?.unknown || !text.includes("$")) return { value: substituted?.unknown ?? text, uses: brought };
    const { value, uses } = at(place, () => this.#tracked(() => this.expand(text)));
    return { value, uses: brought.length > 0 ? [...brought, ...uses] : uses };
  }

  noteUses(uses: readonly Use[]): void {
    for (const use of uses) this.uses.push(use);
  }

  /** A write by the running step. */
  write(name: string, value: string | Unknown): Write {
    if (typeof value === "string") this.store.charge(name, value.length);
    return { name, value, place: this.step.place, step: this.step, uses: [...this.uses], lostTo: undefined };
  }

  set(name: string, value: string | Unknown): void {
    this.store.offer(this.write(name, value));
  }

  /** Holds a name for a step that may or may not set it. */
  withhold(name: string, cause: Unknown, overrides = false): void {
    const holder = this.store.get(name);
    const write = { ...this.write(name, cause), maybeUnset: !overrides || !holder || holder.maybeUnset === true };
    if (overrides) this.store.override(write);
    else this.store.offer(write);
  }

  /** Counts work towards a limit that holds for the whole build. */
  spend(limit: LimitName, amount = 1): void {
    spendFrom(this.isRehearsing ? this.overlay.spent : this.#spent, limit, amount);
  }

  /** Remembers this point of the build, for a step that is put off. */
  remember(): Resume {
    const mark = this.journal.mark();
    const state = () => {
      const { step, context, defaultExcludes, globalFilters, unsetIsUnknown, isRehearsing, uses } = this;
      return {
        own: { step, context, defaultExcludes, globalFilters, unsetIsUnknown, isRehearsing, uses },
        scopes: this.store.scopes,
      };
    };
    const restore = ({ own, scopes }: ReturnType<typeof state>): void => {
      Object.assign(this, own);
      this.store.scopes = scopes;
    };
    const then = state();
    const resumeCaller: Resume = this.call?.resumeCaller ?? ((work) => work());
    return (work) => {
      const now = state();
      restore({ ...then, own: { ...then.own, step: { ...then.own.step }, isRehearsing: true, uses: [] } });
      try {
        return resumeCaller(() => this.journal.viewing(mark, work));
      } finally {
        restore(now);
      }
    };
  }

  reference(id: string): Reference | Unknown | undefined {
    return this.journal.get(this.references, id);
  }

  addReference(id: string, reference: Reference | Unknown): void {
    this.journal.put(this.references, id, reference);
  }

  define(name: string, definition: Definition): void {
    this.journal.put(this.definitions, name, definition);
  }

  resolveFile(name: string): string {
    const path = paths.resolve(this.baseDir, name);
    const root = this.request.portableRoot;
    // Where a path that climbs out of the checkout ends up depends on where the checkout is.
    if (root && name.includes("..") && within(root, path) === undefined) this.consultHost();
    this.step.resolvesFiles = true;
    return path;
  }

  /** Records a diagnostic once, however often a macro or loop meets it. */
  report(diagnostic: Diagnostic, key = findingKey(diagnostic)): void {
    if (this.#reported.has(key)) return;
    this.#reported.add(key);
    this.diagnostics.push(diagnostic);
  }

  /** Warns of a step that could set any property at all. */
  reportUnbounded(place: Place | undefined, what: string, cause?: Unknown): void {
    // A portable build does without the host by design, and a missing file has a warning of its own.
    if (cause?.kind === "missing") this.unsetIsUnknown ??= cause;
    if (cause?.kind) return;
    const message = `${what}, so any property that it sets is missing or has its later default`;
    const notes = cause && [{ place: cause.place, text: cause.reason }];
    const remedy = cause?.remedy ?? "If it sets a property that you need, pass that with -D.";
    // One warning for each cause: a task that is used fifty times is still one task.
    this.report(warning("unbounded-step", message, remedy, { place, notes }), `${message} ${cause?.reason}`);
  }

  within<T>(change: Partial<Context>, work: () => T): T {
    const outer = this.context;
    this.context = { ...outer, ...change };
    try {
      return work();
    } finally {
      this.context = outer;
    }
  }

  /** Tries work that `cause` may keep from running, and takes it back. A refusal in it may never happen, so it only ends the arm. */
  tryBranch(cause: Unknown, arm: () => void): Changes {
    return this.journal.capture(() => {
      try {
        this.within({ conditional: true, unknownGuard: cause }, arm);
      } catch (thrown) {
        if (!isCatchable(thrown)) throw thrown;
        this.possibleFailure = cause;
      }
    });
  }

  /** One of the arms runs, and `cause` hides which. What they agree on stays known. */
  branch(cause: Unknown, arms: (() => void)[]): void {
    const changes = this.overlay.branch(
      cause,
      arms.map((arm) => () => this.tryBranch(cause, arm)),
    );
    this.journal.merge(changes, (table, _, outcomes) => {
      if (table === this.references) return cause;
      if (table !== this.definitions) return this.store.settle(outcomes as Write[], cause);
      const options = outcomes.filter(Boolean) as Definition[];
      const either: Definition = (element, project) =>
        project.branch(
          cause,
          options.map((option) => () => option(element, project)),
        );
      return either;
    });
  }

  /** Runs `work` if `test` holds, and `otherwise` if it does not. */
  guarded(test: () => boolean, work: () => void, otherwise: () => void = () => {}): void {
    const result = attempt(test);
    if (result instanceof Unknown) this.branch(result, [work, otherwise]);
    else this.within({ conditional: true }, result ? work : otherwise);
  }
}

/** Whether it is a failure of the build, and not antenv's own limit. */
export function isCatchable(thrown: unknown): thrown is Refusal {
  return thrown instanceof Refusal && thrown.diagnostic.rule !== "limit";
}
