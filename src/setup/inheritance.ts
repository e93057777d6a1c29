// Tells from a top build's <ant> and <subant> whether its modules start from its properties.

import { dirname, resolve } from "node:path";
import { isTrue } from "../ant/java/strings.ts";
import type { Element } from "../ant/project/element.ts";
import type { Resolution } from "../ant/project/resolution.ts";
import { expand } from "../ant/properties/expand.ts";
import { attributeOf, tagOf } from "../ant/uses/elements.ts";
import { within } from "../common/paths.ts";
import { BUILD_FILE_NAME } from "../config/file.ts";
import { listed } from "../diagnostics/diagnostic.ts";
import { tryCall } from "../system/system-errors.ts";
import type { Draft } from "./draft.ts";

const callsIn = (element: Element): Element[] =>
  ["ant", "subant"].includes(tagOf(element)) ? [element] : element.children.flatMap(callsIn);

/** `<ant>` passes everything down unless it is told not to, and `<subant>` only if it is told to. */
const passesAll = (call: Element): boolean => isTrue(attributeOf(call, "inheritall") ?? String(tagOf(call) === "ant"));

/** The folder of the build that is called. Undefined if the call's own text does not settle it. */
function calledFolder(call: Element, { properties, baseDir }: Resolution): string | undefined {
  const known = (name: string): string | undefined => {
    const value = properties.get(name)?.value;
    return typeof value === "string" ? value : undefined;
  };
  const written = [attributeOf(call, "dir") ?? ".", attributeOf(call, "antfile") ?? BUILD_FILE_NAME];
  const path = tryCall(() => resolve(baseDir, ...written.map((text) => expand(text, known))));
  return path === undefined || tagOf(call) === "subant" || /[$@]\{/.test(path) ? undefined : dirname(path);
}

/** The modules that the top build passes its properties to, and those that it only calls without them. */
export interface CalledModules {
  passed: string[];
  withheld: string[];
}

export function sortModules(draft: Draft, top: Resolution, modules: string[]): CalledModules {
  const calls = top.buildFiles.flatMap(callsIn).map((call) => ({ call, folder: calledFolder(call, top) }));
  const callsOf = (module: string): Element[] => {
    // A build in a folder above the module is taken to call it in turn.
    const sure = calls.filter(
      ({ folder }) => folder && folder !== draft.folder && within(folder, module) !== undefined,
    );
    return (sure.length > 0 ? sure : calls.filter(({ folder }) => folder === undefined)).map(({ call }) => call);
  };
  const called = modules.filter((module) => module !== draft.folder && callsOf(module).length > 0);
  const passed = called.filter((module) => callsOf(module).some(passesAll));
  return { passed, withheld: called.filter((module) => !passed.includes(module)) };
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
  { passed }: CalledModules,
  modules: string[],
  inherit: boolean,
): void {
  const exceptions = modules.filter((module) => module !== draft.folder && passed.includes(module) !== inherit);
  if (inherit) draft.remarks.push("the modules inherit the top build's properties, as it passes them down");
  if (exceptions.length === 0) return;
  const names = listed(exceptions.map(draft.nameFor), 5);
  const finding = inherit
    ? `no call was found that passes them to ${names}`
    : `the top build passes its properties to ${names}`;
  draft.remarks.push(`${finding}; an antenv.json in a module's folder can set "inherit": ${!inherit}`);
}
