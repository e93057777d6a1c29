import { asWord } from "../../common/shell-words.ts";
import { capitalized, type Diagnostic, type Place } from "../../diagnostics/diagnostic.ts";
import { Inexact } from "../java/inexact.ts";

/**
 * Stands for a value that only a skipped step could give. Reading one throws it, so whatever is computed from it
 * becomes unknown without each task having to check. It is no Error, as it needs no stack.
 */
export class Unknown {
  /** A clause that follows "because". */
  readonly reason: string;
  readonly place: Place | undefined;
  /** A way out besides `-D`, as a clause that follows "or". */
  readonly alternative: string | undefined;
  /** The first property that it made unknown, which is the one to supply. */
  readonly origin: string | undefined;

  /**
   * Set where it needs no warning of its own: `host` is what a portable build may not see, `missing` what a file under
   * `--ignore-missing` would have given, and `failed` what a step with an error would have.
   */
  readonly kind: "host" | "missing" | "failed" | undefined;

  /** Set for a list of which only the order is unknown. */
  readonly members: readonly string[] | undefined;

  /** Set if it stands for an error at which Ant surely stops. That is reported once properties are loaded from its file. */
  readonly failure: Diagnostic | undefined;

  constructor(
    reason: string,
    place?: Place,
    alternative?: string,
    more: Partial<Pick<Unknown, "origin" | "kind" | "members" | "failure">> = {},
  ) {
    this.members = more.members;
    this.failure = more.failure;
    this.reason = reason;
    this.place = place;
    this.alternative = alternative;
    this.origin = more.origin;
    this.kind = more.kind;
  }

  heldBy(origin: string): Unknown {
    if (this.origin !== undefined) return this;
    return new Unknown(this.reason, this.place, this.alternative, { ...this, origin });
  }

  locatedAt(place: Place): Unknown {
    if (this.place || this.origin !== undefined) return this;
    return new Unknown(this.reason, place, this.alternative, this);
  }

  get remedy(): string {
    const ways = [this.origin === undefined ? undefined : `pass -D${asWord(this.origin)}=…`, this.alternative];
    const text = ways.filter(Boolean).join(", or ") || "pass the values that it would set with -D";
    return `${capitalized(text)}.`;
  }
}

/** Holds the names of a step that was refused, so that under `check` one fault does not show up as many. */
export const FAILED_STEP: Unknown = new Unknown("the step that sets it has an error", undefined, undefined, {
  kind: "failed",
});

export const FROM_HOST: Unknown = new Unknown("it differs from one machine to the next", undefined, undefined, {
  kind: "host",
});

export function attempt<T>(work: () => T): T | Unknown {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof Unknown) return thrown;
    if (thrown instanceof Inexact) return new Unknown(thrown.reason);
    throw thrown;
  }
}

/** Runs `work`. An unknown result that has no place yet gets this one. */
export function attemptAt<T>(place: Place, work: () => T): T | Unknown {
  const result = attempt(work);
  return result instanceof Unknown ? result.locatedAt(place) : result;
}

export function known<T>(value: T | Unknown): T {
  if (value instanceof Unknown) throw value;
  return value;
}

/** Three-valued "or": true if any test is, however unknown the others are. Stops at the first true one, as Ant does. */
export function some<T>(items: Iterable<T>, test: (item: T) => boolean): boolean {
  let doubt: Unknown | undefined;
  for (const item of items) {
    const result = attempt(() => test(item));
    if (result === true) return true;
    if (result instanceof Unknown) doubt ??= result;
  }
  return known(doubt ?? false);
}

/** Three-valued "and". */
export function every<T>(items: Iterable<T>, test: (item: T) => boolean): boolean {
  return !some(items, (item) => !test(item));
}
