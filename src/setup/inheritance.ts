// Tells from a top build's <ant> and <subant> whether its modules start from its properties.

import { dirname, resolve } from "node:path";
import { isTrue } from "../ant/java/strings.ts";
import type { Element } from "../ant/project/element.ts";
import { attributeOf, tagOf } from "../ant/uses/elements.ts";
import { within } from "../common/paths.ts";
import { listed } from "../diagnostics/diagnostic.ts";
import type { Outcome } from "../pipeline/outcome.ts";
import type { Draft } from "./draft.ts";

const callsIn = (element: Element): Element[] =>
  ["ant", "subant"].includes(tagOf(element)) ? [element] : element.children.flatMap(callsIn);

/** `<ant>` passes everything down unless it is told not to, and `<subant>` only if it is told to. */
const passesAll = (call: Element): boolean => isTrue(attributeOf(call, "inheritall") ?? String(tagOf(call) === "ant"));

/** The folder of the build that is called. Undefined if the call's own text does not settle it. */
function calledFolder(call: Element, { resolution }: Outcome): string | undefined {
  const expanded = (attribute: string): string | undefined =>
    attributeOf(call, attribute)?.replace(/\$\{([^}]*)\}/g, (whole, name) => {
      const value = resolution.properties.get(name)?.value;
      return typeof value === "string" ? value : whole;
    });
  const path = resolve(resolution.baseDir, expanded("dir") ?? ".", expanded("antfile") ?? "build.xml");
  return tagOf(call) === "subant" || /[$@]\{/.test(path) ? undefined : dirname(path);
}

/** The modules that the top build passes its properties to, and those that it only calls without them. */
function sortModules(draft: Draft, top: Outcome, modules: string[]): { passed: string[]; withheld: string[] } {
  const calls = top.resolution.buildFiles.flatMap(callsIn).map((call) => ({ call, folder: calledFolder(call, top) }));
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
export async function modulesInherit(draft: Draft, top: Outcome, modules: string[]): Promise<boolean> {
  const { passed, withheld } = sortModules(draft, top, modules);
  // An error in the top build would hold back every module.
  if (passed.length === 0 || !top.resolution.isComplete) return false;
  if (withheld.length === 0) return true;
  const question = `The top build passes its properties to ${passed.length} of ${modules.length} builds. Should modules inherit?`;
  return (await draft.choose(question, passed.length > withheld.length ? ["yes", "no"] : ["no", "yes"])) === "yes";
}

/** Takes out of the globs the modules that are called without the top build's properties, which would be wrong for them. */
export function withoutWithheld(draft: Draft, top: Outcome, globs: Map<string, string[]>): string[] {
  const { withheld } = sortModules(draft, top, [...globs.values()].flat());
  const names = withheld.map((module) => draft.nameFor(module));
  if (names.length > 0)
    draft.remarks.push(`not modules, as they do not inherit; run antenv init in each: ${listed(names, 5)}`);
  return [...globs].flatMap(([glob, folders]) => {
    const kept = folders.filter((folder) => !withheld.includes(folder));
    return kept.length === folders.length ? glob : kept.map((folder) => draft.nameFor(folder));
  });
}

/** Names the modules for which the one setting may be wrong. */
export function remarkOnInheritance(draft: Draft, top: Outcome, modules: string[], inherit: boolean): void {
  const { passed } = sortModules(draft, top, modules);
  const exceptions = inherit ? modules.filter((module) => !passed.includes(module) && module !== draft.folder) : passed;
  if (inherit) draft.remarks.push("the modules inherit the top build's properties, as it passes them down");
  if (exceptions.length === 0) return;
  const names = listed(
    exceptions.map((module) => draft.nameFor(module)),
    5,
  );
  const finding = inherit
    ? `no call was found that passes them to ${names}`
    : `the top build passes its properties to ${names}`;
  draft.remarks.push(`${finding}; an antenv.json in a module's folder can set "inherit": ${!inherit}`);
}
