// Ant works some things out when an element is first used, and keeps them: a fileset's patterns, the members of a
// <union>, the tokens in a filterset's file. A file step that is put off may be that first use, so its point in the
// build is kept, and the work is done as of then.

import { apartFromPath, noteCheckoutPath } from "../project/checkout-path.ts";
import { ExpandedElement } from "../project/expanded-element.ts";
import type { Resume } from "../project/project.ts";

const firstUses = new WeakMap<ExpandedElement, Resume>();

/** The present point of the build, with its properties and its files. */
function bookmark({ project }: ExpandedElement): Resume {
  const withProperties = project.bookmark();
  const withFiles = project.overlay.bookmark();
  return (work) => withFiles(() => withProperties(work));
}

function referredBy(node: ExpandedElement): ExpandedElement[] {
  const id = node.get("refid");
  const reference = id === undefined ? undefined : node.project.state.references.get(id);
  return reference instanceof ExpandedElement ? [reference] : [];
}

/** Marks an element, with all that it holds and refers to, as used by the running step. */
export function noteUse(node: ExpandedElement, point?: Resume): void {
  if (firstUses.has(node) || node.project.context.unknownGuard) return;
  const here = point ?? bookmark(node);
  firstUses.set(node, here);
  for (const inner of [...referredBy(node), ...node.children]) noteUse(inner, here);
}

/** Likewise, for the parts of a step that other steps can use too. */
export function noteSharedUses(node: ExpandedElement): void {
  if (node.has("id") || node.has("refid")) noteUse(node);
  else node.children.forEach(noteSharedUses);
}

export function asOfFirstUse<T>(node: ExpandedElement, work: () => T): T {
  const point = firstUses.get(node);
  if (!point) return work();
  // The references that are read at that earlier point do not reach the running step.
  const { result, heldPath } = point(() => apartFromPath(node.project, work));
  if (heldPath) noteCheckoutPath(node.project);
  return result;
}
