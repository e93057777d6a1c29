import { type Place, Refusal } from "./diagnostic.ts";

const MIB = 2 ** 20;

/** Every bound on what an input may cost. `docs/limits.md` lists them for users. */
const LIMITS = {
  "file size": [64 * MIB, "bytes", "Check that this is the file you meant, or split it."],
  "response size": [16 * MIB, "bytes", "Check that the URL serves a property file."],
  "jar entry size": [16 * MIB, "bytes", "Check that the archive is the one you meant."],
  "value size": [16 * MIB, "characters", "Look for references that double a value again and again."],
  "total value size": [96 * MIB, "characters", "Look for a large value that many others repeat."],
  "entity expansion": [64_000, "references", "Look for entities that expand each other many times."],
  "entity size": [16 * MIB, "characters", "Look for a large entity that is used many times."],
  "element depth": [256, "levels", "Flatten the XML, or look for entities that nest without end."],
  "attribute count": [1000, "attributes", "Look for a tag that is never closed."],
  "import depth": [100, "levels", "Import the files side by side, not each from the last."],
  "import count": [5000, "files", "Look for files that each include the next more than once."],
  "macro depth": [200, "calls", "Look for a macro that calls itself with no way out."],
  "macro expansion": [300_000, "elements", "Look for macros or loops that multiply each other."],
  "reference expansion": [5_000_000, "references", "Look for escaped references that expand each other."],
  "folder entries": [1_000_000, "entries", "Narrow the fileset with includes."],
  "module search": [20_000, "folders", 'Narrow the globs of "modules", or look for links that lead in a circle.'],
  "collection size": [
    2_000_000,
    "members",
    "Look for paths or collections that each refer to the next more than once.",
  ],
  "matching work": [256 * MIB, "steps", "Look for many filters, selectors or patterns that each go through much."],
  "rehearsed members": [12_000, "members", "Narrow the filesets of the file steps."],
  "rehearsed bytes": [64 * MIB, "bytes", "Pass the values that depend on these files with -D."],
  "rehearsed paths": [200_000, "paths", "Narrow the filesets of the file steps."],
  "call depth": [32, "calls", "Look for a target that calls itself with no way out."],
  "call count": [2000, "calls", "Look for targets that each call the next more than once."],
  "URL count": [200, "URLs and programs", "Look for a loop that loads a new URL on each turn."],
} as const;

export type LimitName = keyof typeof LIMITS;

export const limitFor = (name: LimitName): number => LIMITS[name][0];

export function enforce(name: LimitName, amount: number, subject: string, place?: Place): void {
  if (amount <= LIMITS[name][0]) return;
  const [most, unit, remedy] = LIMITS[name];
  const figure = String(most).replace(/\B(?=(\d{3})+$)/g, ",");
  throw new Refusal("limit", `${subject} is past the ${name} limit of ${figure} ${unit}`, remedy, { place });
}

/** Adds to a running total, which must stay within its limit. */
export function spendFrom(totals: Map<LimitName, number>, name: LimitName, amount: number): void {
  const total = (totals.get(name) ?? 0) + amount;
  totals.set(name, total);
  enforce(name, total, "the build");
}
