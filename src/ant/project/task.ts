import type { Force } from "../properties/store.ts";
import { componentName } from "./element.ts";
import type { ElementShape, ExpandedElement } from "./expanded-element.ts";
import type { Project } from "./project.ts";

/** A task that antenv evaluates. */
export interface Task extends ElementShape {
  /** Its children are steps, which are not expanded before their turn. */
  container?: boolean;
  /** Its children are a template, which does not run now. */
  defines?: boolean;
  /** Refuses what Ant surely would, before anything that antenv does not understand can make the result unknown. */
  check?(node: ExpandedElement): void;
  run(node: ExpandedElement, project: Project): void;
  /**
   * The names to withhold if `run` meets an unknown value; by default its `property` attribute, if it takes one.
   * Undefined means that they cannot be told.
   */
  sets?(node: ExpandedElement): (string | undefined)[] | undefined;
  /** Which earlier values it replaces, so that an unknown result does too. By default, none. */
  force?(node: ExpandedElement): Force;
}

/** A task that works out one value for its `property` attribute. Undefined leaves the property unset. */
export function valueTask(
  shape: ElementShape,
  value: (node: ExpandedElement, project: Project) => string | undefined,
): Task {
  return {
    ...shape,
    run(node, project) {
      const name = node.need("property");
      const result = value(node, project);
      if (result !== undefined) project.set(name, result);
    },
  };
}

/** The namespace that a definition goes into. */
export function definingUri(node: ExpandedElement): string {
  return node.get("uri") ?? node.get("antlib") ?? node.project.context.antlibUri ?? "";
}

export const definedName = (node: ExpandedElement, name: string): string => componentName(definingUri(node), name);
