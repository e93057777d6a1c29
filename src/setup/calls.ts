// Reads a top build's <ant> and <subant> steps: whom they call, and how that differs from what `inherit` stands for.

import { dirname, resolve } from "node:path";
import { isTrue } from "../ant/java/strings.ts";
import type { Element } from "../ant/project/element.ts";
import type { Resolution } from "../ant/project/resolution.ts";
import { expand } from "../ant/properties/expand.ts";
import { attributeOf, elementsIn, tagOf } from "../ant/uses/elements.ts";
import { BUILD_FILE_NAME } from "../config/file.ts";
import { tryCall } from "../system/system-errors.ts";

export interface Call {
  /** Of the build that is called. Undefined if the call's own text does not settle it. */
  folder: string | undefined;
  /** Undefined if the text does not settle it. */
  passesAll: boolean | undefined;
  /** What a module gets from this call and cannot get from `inherit`, each as a clause. */
  departures: string[];
}

/** An attribute with the top build's values in it. Undefined if a reference is left. */
function settled(step: Element, name: string, otherwise: string, { properties }: Resolution): string | undefined {
  const known = (property: string): string | undefined => {
    const value = properties.get(property)?.value;
    return typeof value === "string" ? value : undefined;
  };
  const text = tryCall(() => expand(attributeOf(step, name) ?? otherwise, known));
  return text === undefined || /[$@]\{/.test(text) ? undefined : text;
}

function departuresOf(step: Element, holder: Element, passesAll: boolean | undefined, top: Resolution): string[] {
  const has = (parent: Element, tags: string[]): boolean => parent.children.some((each) => tags.includes(tagOf(each)));
  const isOn = (name: string): boolean => isTrue(attributeOf(step, name) ?? "");
  const isEvaluated = tagOf(holder) !== "target" || top.request.targets.includes(attributeOf(holder, "name") ?? "");
  const keepsBase = passesAll === true && tagOf(step) === "ant" && attributeOf(step, "dir") === undefined;
  const found = {
    "whether the call passes all properties cannot be told": passesAll === undefined,
    "the call passes properties of its own": has(step, ["property", "propertyset"]),
    "the call passes references": isOn("inheritrefs") || has(step, ["reference"]),
    "the call does not make the module's folder its basedir": keepsBase || isOn("usenativebasedir"),
    "the calling target sets properties": passesAll !== false && !isEvaluated && has(holder, ["property", "condition"]),
  };
  return Object.entries(found).flatMap(([clause, holds]) => (holds ? clause : []));
}

function readCall(step: Element, holder: Element, top: Resolution): Call {
  const isAnt = tagOf(step) === "ant";
  const [folder, file] = [settled(step, "dir", ".", top), settled(step, "antfile", BUILD_FILE_NAME, top)];
  // <ant> passes everything down unless it is told not to, and <subant> only if it is told to.
  const flag = settled(step, "inheritall", String(isAnt), top);
  const passesAll = flag === undefined ? undefined : isTrue(flag);
  const isTold = isAnt && folder !== undefined && file !== undefined;
  return {
    folder: isTold ? dirname(resolve(top.baseDir, folder, file)) : undefined,
    passesAll,
    departures: departuresOf(step, holder, passesAll, top),
  };
}

export function callsOf(top: Resolution): Call[] {
  return top.buildFiles
    .flatMap((root) => root.children)
    .flatMap((holder) =>
      elementsIn([holder])
        .filter((step) => ["ant", "subant"].includes(tagOf(step)))
        .map((step) => readCall(step, holder, top)),
    );
}
