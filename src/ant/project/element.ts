import { type Place, Refusal } from "../../diagnostics/diagnostic.ts";
import type { XmlAttribute } from "../../syntax/xml/parse.ts";
import type { Unknown } from "../properties/unknown.ts";
import type { Use } from "../properties/write.ts";

/** What a macro's arguments brought into a piece of text. */
export interface Substituted {
  unknown?: Unknown | undefined;
  uses?: readonly Use[] | undefined;
}

export type Attribute = XmlAttribute & Substituted;

/** An element as it is written, or as a macro made it. Its references are not expanded yet. */
export interface Element extends Place {
  name: string;
  qualifiedName: string;
  namespace: string;
  attributes: Attribute[];
  children: Element[];
  text: string;
  inText?: Substituted;
}

export const isCore = (namespace: string): boolean => namespace === "" || namespace === "antlib:org.apache.tools.ant";

/** The key that a task or type is defined under. */
export function componentName(namespace: string, name: string): string {
  return isCore(namespace) ? name : `${namespace}:${name}`;
}

/** An attribute as written, for the elements whose attributes Ant does not expand. */
export function rawAttribute(element: Element, name: string): string | undefined {
  return element.attributes.find((attribute) => attribute.name === name && attribute.namespace === "")?.value;
}

export function refuseMissing(noun: string, path: string, remedy = "Create it, or correct its name."): never {
  throw new Refusal("missing-source", `the ${noun} ${path} does not exist`, remedy, { subject: path });
}

/** Refuses what Ant would refuse. `subject` is the expanded text that is at fault, if one is. */
export function refuse(place: Place | undefined, message: string, remedy: string, subject?: string): never {
  throw new Refusal("invalid-build", message, remedy, { place, subject });
}
