import { enforce } from "../../diagnostics/limits.ts";
import { Unknown } from "../properties/unknown.ts";
import type { Element, Substituted } from "./element.ts";
import type { Expanded } from "./expanded-element.ts";
import type { Project } from "./project.ts";
import { runSteps } from "./run-steps.ts";

/** A macro's arguments, by lower-case name. */
export type Arguments = ReadonlyMap<string, Expanded>;

/** Fills in `@{name}`. `@@` is one `@`, and a name that is no argument stays, in lower case. */
export function substitute(
  text: string,
  before: Substituted | undefined,
  values: Arguments,
): Substituted & { text: string } {
  let { unknown, uses } = before ?? {};
  const filled = text.replace(/@(?:\{([^}]*)\}|[\s\S])/g, (whole, written?: string) => {
    if (written === undefined) return whole === "@@" ? "@" : whole;
    const argument = values.get(written.toLowerCase());
    if (!argument) return whole.toLowerCase();
    if (argument.uses.length > 0) uses = [...new Set([...(uses ?? []), ...argument.uses])];
    if (argument.value instanceof Unknown) unknown ??= argument.value;
    return argument.value instanceof Unknown ? whole : argument.value;
  });
  enforce("value size", filled.length, "a macro's argument");
  return { text: filled, unknown, uses };
}

/** Gives the elements that stand in for a placeholder, or undefined for any other element. */
export type Slots = (element: Element) => Pick<Element, "children" | "text" | "inText"> | undefined;

const together = (one: Substituted | undefined, other: Substituted): Substituted => ({
  unknown: one?.unknown ?? other.unknown,
  uses: [...new Set([...(one?.uses ?? []), ...(other.uses ?? [])])],
});

function copy(element: Element, values: Arguments, project: Project, slots?: Slots): Element {
  project.spend("macro expansion");
  const attributes = element.attributes.map((attribute) => {
    if (!attribute.value.includes("@")) return attribute;
    const { text, ...brought } = substitute(attribute.value, attribute, values);
    if (text.length > 256) project.store.charge(attribute.name, text.length);
    return { ...attribute, ...brought, value: text };
  });
  let { text: written, inText: brought } = element;
  const children = element.children.flatMap((child) => {
    const slot = slots?.(child);
    if (!slot) return copy(child, values, project, slots);
    written += slot.text;
    if (slot.inText) brought = together(brought, slot.inText);
    // What the caller passed gets the arguments too, but its elements are never placeholders.
    return slot.children.map((passed) => copy(passed, values, project));
  });
  const { text, ...inText } = substitute(written, brought, values);
  return { ...element, attributes, children, text, inText };
}

/** Runs the steps of `body` with the arguments filled in. */
export function runTemplate(project: Project, body: Element, values: Arguments, slots?: Slots): void {
  runSteps(project, copy(body, values, project, slots).children);
}
