// All that a step can change, beside properties and files. Each piece is declared once, with how the arms of an unknown
// condition are merged and whether a called project inherits it. The journal does the rest.

import { Cell, Journal, Table } from "../properties/journal.ts";
import type { Unknown } from "../properties/unknown.ts";
import { DEFAULT_EXCLUDES } from "./default-excludes.ts";
import { isCore } from "./element.ts";
import type { ExpandedElement } from "./expanded-element.ts";
import { CORE_TASKS, OPTIONAL_TASKS } from "./names.ts";
import type { Target } from "./resolution.ts";
import { type Extension, eitherTarget } from "./targets.ts";
import type { Definition, Reference } from "./vocabulary.ts";

type List<T> = readonly T[] | Unknown;

/** For a doubt, which holds if any arm raises it. */
const fromAnyArm = <T>(outcomes: T[]): T | undefined => outcomes.find(Boolean);

const fromAllArms = <T>(outcomes: (readonly T[] | undefined)[]): T[] => [
  ...new Set(outcomes.flatMap((list) => list ?? [])),
];

function ifArmsAgree<T>([first, ...others]: T[], cause: Unknown): T | Unknown | undefined {
  const isSame = (other: T): boolean =>
    Array.isArray(first) && Array.isArray(other)
      ? other.length === first.length && other.every((item, index) => item === first[index])
      : other === first;
  return others.every(isSame) ? first : cause;
}

/** An arm that lacks the definition has Ant's own task of that name. If there is none, Ant stops, so it does not count. */
function eitherDefinition(outcomes: (Definition | undefined)[], cause: Unknown): Definition {
  const run: Definition = (element, project) => {
    const { task, skip } = project.vocabulary;
    const isAntsOwn = isCore(element.namespace) && (CORE_TASKS.has(element.name) || OPTIONAL_TASKS.has(element.name));
    const otherwise = task(element) ?? (isAntsOwn ? () => skip(project, element) : undefined);
    const arms = outcomes.flatMap((each) => each ?? otherwise ?? []).map((each) => () => each(element, project));
    project.branch(cause, arms);
  };
  return Object.assign(run, { doubt: outcomes.some((each) => !each || each.doubt) ? cause : undefined });
}

export class BuildState {
  readonly journal = new Journal();
  /** By id. `<antcall>` passes on those that it is asked to. */
  readonly references = new Table<Reference | Unknown>(this.journal, { merge: ifArmsAgree, isInherited: false });
  readonly definitions = new Table<Definition>(this.journal, { merge: eitherDefinition, isInherited: true });
  /** The declared tasks whose classes antenv does not know. */
  readonly thirdPartyNames = new Table<boolean>(this.journal, { merge: fromAnyArm, isInherited: true });
  /** Whether a library that antenv cannot see into has been declared. */
  readonly hasThirdPartyLibrary = new Cell<boolean>(this.journal, false, { merge: fromAnyArm, isInherited: true });
  /** Whether `<classloader>` has added to Ant's class path. */
  readonly hasOwnClassLoader = new Cell<boolean>(this.journal, false, { merge: fromAnyArm, isInherited: false });
  /** The build files that have been read, by `pathKey`. */
  readonly imported = new Table<true | Unknown>(this.journal, { merge: ifArmsAgree, isInherited: false });
  readonly targets = new Table<Target>(this.journal, { merge: eitherTarget, isInherited: false });
  readonly extensions = new Cell<readonly Extension[]>(this.journal, [], { merge: fromAllArms, isInherited: false });
  /** The prefixes of `environment=` and `runtime=`, with their dots. */
  readonly hostPrefixes = new Cell<readonly string[]>(this.journal, [], { merge: fromAllArms, isInherited: false });
  readonly defaultExcludes = new Cell<List<string>>(this.journal, DEFAULT_EXCLUDES, {
    merge: ifArmsAgree,
    isInherited: true,
  });
  /** The `<filter>` steps so far. */
  readonly globalFilters = new Cell<List<ExpandedElement>>(this.journal, [], {
    merge: ifArmsAgree,
    isInherited: false,
  });
  /** Set once `<setproxy>` may have changed the JVM's properties, which only a call without `inheritAll` reads again. */
  readonly proxyDoubt = new Cell<Unknown | undefined>(this.journal, undefined, {
    merge: fromAnyArm,
    isInherited: true,
  });
  /** Whether properties may be missing, as a file that would have set them is unknown. */
  readonly mayLackProperties = new Cell<boolean>(this.journal, false, { merge: fromAnyArm, isInherited: false });
  /** Once a source that could set any name is missing, or references have a reader of their own, no name is surely unset. */
  readonly unsetIsUnknown = new Cell<Unknown | undefined>(this.journal, undefined, {
    merge: fromAnyArm,
    isInherited: true,
  });
}
