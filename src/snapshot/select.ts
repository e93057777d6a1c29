import type { Resolution, Write } from "../ant/resolution.ts";
import { matchesGlob } from "../ant/types/path-pattern.ts";
import type { Selection } from "./output.ts";

/** Built-ins and the environment describe this machine, so they stay out unless they are asked for. */
export function isOwn({ name, step }: Write, { hostPrefixes, heldBuiltIns }: Resolution): boolean {
  if (step.kind === "command-line") return true;
  if (step.kind === "built-in" || step.kind === "environment" || step.kind === "runtime") return false;
  return !heldBuiltIns.has(name) && !hostPrefixes.some((prefix) => name.startsWith(prefix));
}

export const asksForBuiltIns = ({ all, include }: Selection): boolean => all || include.length > 0;

/** The selected properties, known or not, in the order they were first set. */
export function select(
  resolution: Resolution,
  { include, exclude, all }: Pick<Selection, "include" | "exclude" | "all">,
): Write[] {
  const selected: Write[] = [];
  for (const write of resolution.properties.values()) {
    const matches = (glob: string): boolean => matchesGlob(glob, write.name);
    const isWanted = include.length > 0 ? include.some(matches) : all || isOwn(write, resolution);
    // A built-in that only a JVM knows is missed only by someone who names it.
    const isNoise = write.step.kind === "built-in" && typeof write.value !== "string" && !include.includes(write.name);
    if (isWanted && !isNoise && !exclude.some(matches)) selected.push(write);
  }
  return selected;
}
