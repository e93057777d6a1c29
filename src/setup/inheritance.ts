// Tells from a top build's <ant> and <subant> whether its modules start from its properties.

import { dirname, resolve } from "node:path";
import type { Element } from "../ant/project/element.ts";
import { attributeOf, tagOf } from "../ant/uses/elements.ts";
import { within } from "../common/paths.ts";
import type { Outcome } from "../pipeline/outcome.ts";
import type { Draft } from "./draft.ts";

const callsIn = (element: Element): Element[] =>
  ["ant", "subant"].includes(tagOf(element)) ? [element] : element.children.flatMap(callsIn);

/** `<ant>` passes everything down unless it is told not to, and `<subant>` only if it is told to. */
const passesAll = (call: Element): boolean =>
  /^(true|yes|on)$/i.test(attributeOf(call, "inheritall") ?? String(tagOf(call) === "ant"));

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

export async function modulesInherit(draft: Draft, top: Outcome, modules: string[]): Promise<boolean> {
  const calls = top.resolution.buildFiles.flatMap(callsIn).map((call) => ({ call, folder: calledFolder(call, top) }));
  const leadsToModule = (folder: string): boolean =>
    folder !== draft.folder && modules.some((module) => module === folder || within(folder, module) !== undefined);
  const relevant = calls.filter(({ folder }) => folder === undefined || leadsToModule(folder));
  const passing = relevant.filter(({ call }) => passesAll(call)).length;
  if (passing === 0) return false;
  if (!top.resolution.isComplete) {
    draft.remarks.push('the top build passes its properties down, but does not load here; once it does, set "inherit"');
    return false;
  }
  if (passing === relevant.length) return true;
  const doubt = `${passing} of the top build's ${relevant.length} calls pass its properties down`;
  draft.remarks.push(`only ${doubt}; a module's own antenv.json can set "inherit" the other way`);
  const answers = passing > relevant.length / 2 ? ["yes", "no"] : ["no", "yes"];
  return (await draft.choose(`${doubt}. Should the modules inherit them?`, answers)) === "yes";
}
