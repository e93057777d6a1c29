import type { Element } from "./element.ts";
import type { Target } from "./resolution.ts";

const LOADERS = ["property", "loadproperties", "xmlproperty", "tstamp"];
/** Their nested `<property>` elements belong to another project. */
const CALLS = ["ant", "antcall", "subant", "macrodef", "fail"];

/** The names that the steps set, as far as they are spelled out; "*" for a step that loads a file. */
function namesSetBy(steps: Element[]): string[] {
  return steps.flatMap((step) => {
    if (CALLS.includes(step.name) || step.name === "isset") return [];
    const own = step.attributes.filter(
      ({ name }) => /property$/i.test(name) || (name === "name" && ["property", "var"].includes(step.name)),
    );
    if (own.length > 0) return own.map(({ value }) => value);
    return LOADERS.includes(step.name) ? ["*"] : namesSetBy(step.children);
  });
}

const namesByTarget = new WeakMap<Target, string[]>();

function namesOf(target: Target): string[] {
  if (!namesByTarget.has(target)) namesByTarget.set(target, namesSetBy(target.element.children));
  return namesByTarget.get(target) as string[];
}

/** A target that sets this property. */
export function targetSetting(name: string, targets: Map<string, Target>): string | undefined {
  return [...targets.values()].find((target) => namesOf(target).includes(name))?.name;
}

/** The targets most worth evaluating: one named like `init` first, then those that set the most. */
export function targetsToTry(targets: Map<string, Target>): string[] {
  const own = new Map([...targets].map(([name, target]) => [name, namesOf(target).length]));
  const reach = (name: string): number => {
    const closure = new Set([name]);
    for (const each of closure) for (const dependency of targets.get(each)?.depends ?? []) closure.add(dependency);
    return [...closure].reduce((sum, each) => sum + (own.get(each) ?? 0), 0);
  };
  const usual = ["init", "-init", "initialize", "setup", "prepare", "configure"].filter((name) => reach(name) > 0);
  const others = [...own].filter(([, count]) => count > 0).sort((a, b) => b[1] - a[1]);
  // An imported target has two names, and one is enough.
  const names = [...usual, ...others.map(([name]) => name)];
  const byElement = new Map(names.toReversed().map((name) => [targets.get(name)?.element, name]));
  return [...new Set(names)].filter((name) => byElement.get(targets.get(name)?.element) === name).slice(0, 3);
}
