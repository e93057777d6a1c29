import type { Resolution } from "../ant/project/resolution.ts";
import type { Write } from "../ant/properties/write.ts";
import { matchesAny } from "../common/globs.ts";
import type { Selection } from "./output.ts";

/** Built-ins and the environment describe this machine, so they stay out unless they are asked for. */
export function isSetByBuild({ name, step }: Write, { hostPrefixes, builtInNames }: Resolution): boolean {
  if (step.kind === "command-line") return true;
  if (step.kind === "built-in" || step.kind === "environment" || step.kind === "runtime") return false;
  return !builtInNames.has(name) && !hostPrefixes.some((prefix) => name.startsWith(prefix));
}

export const asksForBuiltIns = ({ all, include }: Selection): boolean => all || include.length > 0;

export function isNamedBy({ include, exclude }: Selection, name: string): boolean {
  return (include.length === 0 || matchesAny(include, name)) && !matchesAny(exclude, name);
}

/** The selected properties, known or not, in the order they were first set. */
export function select(resolution: Resolution, selection: Selection): Write[] {
  const { include, all } = selection;
  return [...resolution.properties.values()].filter((write) => {
    const isWanted = include.length > 0 || all || isSetByBuild(write, resolution);
    // A built-in that only a JVM knows is missed only by someone who names it.
    const isNoise = write.step.kind === "built-in" && typeof write.value !== "string" && !include.includes(write.name);
    return isWanted && !isNoise && isNamedBy(selection, write.name);
  });
}
