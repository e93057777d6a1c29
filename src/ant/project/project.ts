import { within } from "../../common/paths.ts";
import { at, type Details, orRefusal, type Place, Refusal, warning } from "../../diagnostics/diagnostic.ts";
import { enforce, type LimitName, spendFrom } from "../../diagnostics/limits.ts";
import type { RuleId } from "../../diagnostics/rules.ts";
import type { Clock } from "../../sources/host.ts";
import type { Sources } from "../../sources/sources.ts";
import { paths } from "../java/paths.ts";
import { isTrue } from "../java/strings.ts";
import { expand } from "../properties/expand.ts";
import type { Changes } from "../properties/journal.ts";
import { BUILT_IN, type Force, NO_USES, PropertyStore } from "../properties/store.ts";
import { attempt, every, FROM_HOST, known, Unknown } from "../properties/unknown.ts";
import { withFields } from "../properties/with-fields.ts";
import type { Step, Use, Write } from "../properties/write.ts";
import { BuiltIns } from "./built-ins.ts";
import type { Substituted } from "./element.ts";
import type { Expanded } from "./expanded-element.ts";
import { Log } from "./log.ts";
import type { Overlay } from "./overlay/overlay.ts";
import type { Request } from "./resolution.ts";
import { BuildState } from "./state.ts";
import { Targets } from "./targets.ts";
import type { Vocabulary } from "./vocabulary.ts";

/** What the main project and those that it calls have in common. */
export interface BuildServices {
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
  parameters: ReadonlyMap<string, Write>;
  /** Whether Ant surely makes the call, and stops if it fails. */
  isSure: boolean;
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
  /** Inside a loop whose number of turns is unknown: how many more are followed. */
  furtherTurns?: { left: number };
}

/** One evaluation of a build file, and the point that it has reached. */
export class Project {
  readonly request: Request;
  readonly sources: Sources;
  readonly clock: Clock;
  readonly vocabulary: Vocabulary;
  readonly state = new BuildState();
  readonly log = new Log();
  readonly builtIns: BuiltIns;
  readonly store: PropertyStore;
  readonly targets: Targets = new Targets(this);
  readonly overlay: Overlay;
  readonly call: Call | undefined;
  readonly #spent = new Map<LimitName, number>();
  baseDir: string;
  /** True in a called target and in a rehearsed step, which may reach neither the network nor a program. */
  isRehearsing: boolean;
  context: Context = { macroDepth: 0 };
  step: Step = { ...BUILT_IN };
  /** The references that the running step has read. */
  uses: Use[] = [];
  /** While it is set, an unknown attribute reads as this text. */
  standIn: string | undefined;
  /** How a step tells a `<trycatch>` around it that it could have failed unseen. So it is never taken back. */
  possibleFailure: Unknown | undefined;

  constructor(request: Request, { sources, clock, vocabulary, overlay }: BuildServices, call?: Call) {
    this.overlay = overlay;
    this.call = call;
    this.isRehearsing = call !== undefined;
    this.vocabulary = vocabulary;
    this.request = request;
    this.sources = sources;
    this.clock = clock;
    this.baseDir = request.cwd;
    this.builtIns = new BuiltIns(request, sources);
    this.store = new PropertyStore(this.state.journal, (name) => this.builtIns.get(name));
  }

  /** Set once a file that could define anything, such as an import, has been passed by as missing or broken. */
  get missingSource(): Unknown | undefined {
    const cause = this.state.unsetIsUnknown.value;
    return cause?.kind === "missing" || cause?.kind === "failed" ? cause : undefined;
  }

  /** Whether Ant surely gets to the running step with the values that antenv has, and stops if it fails. */
  get isSure(): boolean {
    const { unknownGuard, catching } = this.context;
    return !unknownGuard && !catching && !this.state.mayLackProperties.value && this.call?.isSure !== false;
  }

  /** A property, or the text of `toString:id` and `ant.refid:id`. */
  lookUp(name: string): Write | undefined {
    const write = this.store.get(name);
    const id = write || !name.includes(":") ? undefined : /^(?:toString|ant\.refid):(.*)/s.exec(name)?.[1];
    const reference = id === undefined ? undefined : this.state.references.get(id);
    if (!reference) return write;
    const { value, uses } = this.#withOwnUses(() => this.vocabulary.referenceText(known(reference)));
    const step: Step = { kind: "reference", label: "a reference" };
    const maybeUnset = reference instanceof Unknown;
    const made: Write = { name, value, place: undefined, step, uses, lostTo: undefined, local: true, maybeUnset };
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
    const cause = this.state.unsetIsUnknown.value;
    const isVariable = cause && this.state.hostPrefixes.value.some((prefix) => name.startsWith(prefix));
    return isVariable ? undefined : cause?.heldBy(name);
  }

  /** Call before using anything that differs between machines, which a portable build must not know. */
  consultHost(): void {
    if (this.request.portableRoot) throw FROM_HOST;
  }

  /** Ant's `if` and `unless` attributes, which hold a boolean word or else the name of a property. */
  passesGuards(attribute: (name: string) => string | undefined): boolean {
    const holds = (value: string): boolean => isTrue(value) || (!/^(false|no|off)$/i.test(value) && this.isSet(value));
    return every(["if", "unless"], (name) => {
      const value = attribute(name);
      return !value || holds(value) === (name === "if");
    });
  }

  expand(text: string): string {
    return expand(text, (name) => this.get(name));
  }

  #withOwnUses(work: () => string): Expanded {
    const uses: Use[] = [];
    return { value: withFields<Project, string | Unknown>(this, { uses }, () => attempt(work)), uses };
  }

  /** Expands text for later use: an unknown result and the references are kept, not acted on. */
  expandAt(place: Place, text: string, substituted?: Substituted): Expanded {
    const brought = substituted?.uses ?? NO_USES;
    if (substituted?.unknown || !text.includes("$")) return { value: substituted?.unknown ?? text, uses: brought };
    const { value, uses } = at(place, () => this.#withOwnUses(() => this.expand(text)));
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
  withhold(name: string, cause: Unknown, force: Force = "offer"): void {
    const holder = this.store.get(name);
    const maybeUnset = force === "offer" || !holder || holder.maybeUnset === true;
    this.store[force]({ ...this.write(name, cause), maybeUnset });
  }

  /** Counts work towards a limit that holds for the whole build. */
  spend(limit: LimitName, amount = 1): void {
    spendFrom(this.isRehearsing ? this.overlay.spent : this.#spent, limit, amount);
  }

  /** Keeps this point of the build, for a step that is put off. */
  bookmark(): Resume {
    const { step, context, store } = this;
    const { scopes } = store;
    const { journal } = this.state;
    const mark = journal.mark();
    const resumeCaller: Resume = this.call?.resumeCaller ?? ((work) => work());
    return <T>(work: () => T): T => {
      const withState = (): T => resumeCaller(() => journal.viewing(mark, work));
      const position = { step: { ...step }, context, isRehearsing: true, uses: [] };
      return withFields<Project, T>(this, position, () => withFields(store, { scopes }, withState));
    };
  }

  resolveFile(name: string): string {
    const path = paths.resolve(this.baseDir, name);
    const root = this.request.portableRoot;
    // Where a path that climbs out of the checkout ends up depends on where the checkout is.
    if (root && name.includes("..") && climbsOut(root, this.baseDir, name)) this.consultHost();
    this.step.resolvesFiles = true;
    return path;
  }

  /** The place is the running step's, unless the details give another. */
  warn(rule: RuleId, message: string, remedy: string, details: Details = {}): void {
    this.log.report(warning(rule, message, remedy, { place: this.step.place, ...details }));
  }

  /** Warns of a step that could set any property at all. */
  reportUnbounded(place: Place | undefined, what: string, cause?: Unknown): void {
    // A portable build does without the host by design, and a missing file has a warning of its own.
    if (cause?.kind === "missing") this.state.unsetIsUnknown.value ??= cause;
    if (cause?.kind) return;
    const message = `${what}, so any property that it sets is missing or has its later default`;
    const notes = cause && [{ place: cause.place, text: cause.reason }];
    const remedy = cause?.remedy ?? "If it sets a property that you need, pass that with -D.";
    // One warning for each cause: a task that is used fifty times is still one task.
    this.log.report(warning("unbounded-step", message, remedy, { place, notes }), `${message} ${cause?.reason}`);
  }

  withContext<T>(change: Partial<Context>, work: () => T): T {
    return withFields<Project, T>(this, { context: { ...this.context, ...change } }, work);
  }

  /** The depth for steps that the running one brings in from elsewhere, as a macro does. */
  nextMacroDepth(label: string): number {
    const depth = this.context.macroDepth + 1;
    enforce("macro depth", depth, label);
    return depth;
  }

  /** Tries work that `cause` may keep from running, and takes it back. A refusal in it may never happen, so it only ends the arm. */
  #tryArm(cause: Unknown, arm: () => void): Changes {
    return this.state.journal.capture(() => {
      const outcome = orFailure(() => this.withContext({ conditional: true, unknownGuard: cause }, arm));
      if (outcome instanceof Refusal) this.possibleFailure = cause;
    });
  }

  /** One of the arms runs, and `cause` hides which. What they agree on stays known. */
  branch(cause: Unknown, arms: (() => void)[]): void {
    const tries = arms.map((arm) => () => this.#tryArm(cause, arm));
    this.state.journal.merge(this.overlay.branch(cause, tries), cause);
  }

  /** `cause` hides whether the work runs. */
  perhaps(cause: Unknown, work: () => void): void {
    this.branch(cause, [work, () => {}]);
  }

  /** Runs `work` if `test` holds, and `otherwise` if it does not. */
  guarded(test: () => boolean, work: () => void, otherwise: () => void = () => {}): void {
    const result = attempt(test);
    if (result instanceof Unknown) this.branch(result, [work, otherwise]);
    else this.withContext({ conditional: true }, result ? work : otherwise);
  }
}

/** Whether any ".." in the name leads out of `root`, even if the rest leads back in. */
function climbsOut(root: string, baseDir: string, name: string): boolean {
  const upToEachClimb = [...name.matchAll(/(?<![^\\/])\.\.(?![^\\/])/g)].map(({ index }) => name.slice(0, index + 2));
  return upToEachClimb.some((start) => within(root, paths.resolve(baseDir, start)) === undefined);
}

/** Whether it is a failure of the build, and not antenv's own limit. */
export function isCatchable(thrown: unknown): thrown is Refusal {
  return thrown instanceof Refusal && thrown.diagnostic.rule !== "limit";
}

/** Like `orRefusal`, but antenv's own limits still stop the build. */
export function orFailure<T>(work: () => T): T | Refusal {
  const result = orRefusal(work);
  if (result instanceof Refusal && result.diagnostic.rule === "limit") throw result;
  return result;
}
