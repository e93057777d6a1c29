import type { Unknown } from "../properties/unknown.ts";
import type { Element } from "./element.ts";
import type { ExpandedElement } from "./expanded-element.ts";
import type { Project } from "./project.ts";
import type { Resource } from "./resource.ts";

/** Runs one element. Macros, presets and declared tasks are all of this kind. */
export interface Definition {
  (element: Element, project: Project): void;
  /** Set if the name may not be defined at all. */
  doubt?: Unknown | undefined;
}

/** What an `id` names: an element, or something that a task worked out. */
export type Reference = ExpandedElement | { text: string } | { files: string[] };

/**
 * Ant's tasks and types, which `resolve.ts` hands to a project. They are recursive (a step holds steps, a path holds
 * filesets that hold paths), and this is the one way back up to their tables.
 */
export interface Vocabulary {
  /** The task that an undeclared name stands for, if antenv evaluates it. */
  task(element: Element): Definition | undefined;
  /** Deals with every other step. */
  skip(project: Project, element: Element): void;
  resources(collection: ExpandedElement): Resource[];
  referenceText(reference: Reference): string;
}
