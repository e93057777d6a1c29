// Tells from a top build's <ant> and <subant> whether its modules start from its properties.

import type { Resolution } from "../ant/project/resolution.ts";
import { groupBy } from "../common/collections.ts";
import { within } from "../common/paths.ts";
import { listed } from "../diagnostics/diagnostic.ts";
import { type Call, callsOf } from "./calls.ts";
import type { Draft } from "./draft.ts";

/** The modules that the top build passes its properties to, and those that it only calls without them. */
export interface CalledModules {
  passed: string[];
  withheld: string[];
  /** Why a module's values may not be those that it gets from the top. */
  doubts: { module: string; clause: string }[];
}

function doubtsAbout(module: string, calls: Call[]): string[] {
  const isIndirect = calls.every(({ folder }) => folder !== undefined && folder !== module);
  const isMixed = calls.some(({ passesAll }) => passesAll) && calls.some(({ passesAll }) => passesAll === false);
  return [
    ...(isIndirect ? ["a build in between makes the call"] : []),
    ...(isMixed ? ["some calls pass all properties and some do not"] : []),
    ...new Set(calls.flatMap(({ departures }) => departures)),
  ];
}

export function sortModules(draft: Draft, top: Resolution, modules: string[]): CalledModules {
  const calls = callsOf(top);
  const reaching = (module: string): Call[] => {
    // A build in a folder above the module is taken to call it in turn.
    const sure = calls.filter(
      ({ folder }) => folder && folder !== draft.folder && within(folder, module) !== undefined,
    );
    return sure.length > 0 ? sure : calls.filter(({ folder }) => folder === undefined);
  };
  const called = modules.filter((module) => module !== draft.folder && reaching(module).length > 0);
  const passed = called.filter((module) => reaching(module).some(({ passesAll }) => passesAll));
  const doubts = called.flatMap((module) =>
    doubtsAbout(module, reaching(module)).map((clause) => ({ module, clause })),
  );
  return { passed, withheld: called.filter((module) => !passed.includes(module)), doubts };
}

/** One setting holds for all modules, so by default it follows the most of them. */
export async function modulesInherit(
  draft: Draft,
  { passed, withheld }: CalledModules,
  count: number,
): Promise<boolean> {
  if (passed.length === 0) return false;
  if (withheld.length === 0) return true;
  const question = `The top build passes its properties to ${passed.length} of ${count} builds. Should modules inherit?`;
  return (await draft.choose(question, passed.length > withheld.length ? ["yes", "no"] : ["no", "yes"])) === "yes";
}

/** Takes out of the globs the modules that are called without the top build's properties, which would be wrong for them. */
export function withoutWithheld(draft: Draft, called: CalledModules, globs: Map<string, string[]>): string[] {
  const withheld = [...globs.values()].flat().filter((module) => called.withheld.includes(module));
  const names = withheld.map(draft.nameFor);
  if (names.length > 0)
    draft.remarks.push(`not modules, as they do not inherit; run antenv init in each: ${listed(names, 5)}`);
  return [...globs].flatMap(([glob, folders]) => {
    const kept = folders.filter((folder) => !withheld.includes(folder));
    return kept.length === folders.length ? glob : kept.map(draft.nameFor);
  });
}

/** Names the modules for which the one setting may be wrong. */
export function remarkOnInheritance(
  draft: Draft,
  { passed, doubts }: CalledModules,
  modules: string[],
  inherit: boolean,
): void {
  const exceptions = modules.filter((module) => module !== draft.folder && passed.includes(module) !== inherit);
  if (inherit) draft.remarks.push("the modules inherit the top build's properties, as it passes them down");
  const ofModules = doubts.filter(({ module }) => modules.includes(module));
  for (const [clause, group] of groupBy(ofModules, (doubt) => doubt.clause)) {
    const names = group.map(({ module }) => draft.nameFor(module));
    draft.remarks.push(`run from the top, Ant may give other values in ${listed(names, 5)}, as ${clause}`);
  }
  if (exceptions.length === 0) return;
  const names = listed(exceptions.map(draft.nameFor), 5);
  const finding = inherit
    ? `no call was found that passes them to ${names}`
    : `the top build passes its properties to ${names}`;
  draft.remarks.push(`${finding}; an antenv.json in a module's folder can set "inherit": ${!inherit}`);
}
