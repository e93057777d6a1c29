import type { Resolution, Write } from "../ant/resolution.ts";
import { matchesGlob } from "../ant/types/path-pattern.ts";
import type { Selection } from "./output.ts";

/** Built-ins and the environment describe this machine, so they stay out unless they are asked for. */
export function isOwn({ name, step }: Write, { hostPrefixes, heldBuiltIns }: Resolution): boolean {
  if (step.kind === "command-line") return true;
  if (step.kind === "built-in" || step.kind === "environment" || step.kind === "runtime") return false;
  for (const prefix of hostPrefixes) if (name.startsWith(prefix)) return false;
  return !heldBuiltIns.has(name);
}

export const asksForBuiltIns = ({ all, include }: Selection): boolean => all || include.length > 0;

function matchesAny(globs: readonly string[], name: string): boolean {
  for (const glob of globs) if (matchesGlob(glob, name)) return true;
  return false;
}

/** The selected properties, known or not, in the order they were first set. */
export function select(
  resolution: Resolution,
  { include, exclude, all }: Pick<Selection, "include" | "exclude" | "all">,
): Write[] {
  return resolution.properties.filter((write) => {
    const isWanted = include.length > 0 ? matchesAny(include, write.name) : all || isOwn(write, resolution);
    // A built-in that only a JVM knows is missed only by someone who names it.
    const isNoise = write.step.kind === "built-in" && typeof write.value !== "string" && !include.includes(write.name);
    return isWanted && !isNoise && !matchesAny(exclude, write.name);
  });
}
