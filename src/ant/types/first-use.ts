// Ant works some things out when an element is first used, and keeps them: a fileset's patterns, the members of a
// <union>, the tokens in a filterset's file. A file step that is put off may be that first use, so its point in the
// build is kept, and the work is done as of then. A use under an unknown condition may or may not be the first, so the
// result is known only if it is the same as of each use that could be.

import { lazily, remembered } from "../../common/collections.ts";
import { orRefusal, Refusal } from "../../diagnostics/diagnostic.ts";
import { apartFromPath, noteCheckoutPath } from "../project/checkout-path.ts";
import type { Element } from "../project/element.ts";
import { ExpandedElement } from "../project/expanded-element.ts";
import type { Resume } from "../project/project.ts";
import { attempt, known, Unknown } from "../properties/unknown.ts";

interface UsePoint {
  resume: Resume;
  unknownGuard: Unknown | undefined;
}

/** The uses of an element that could be its first. Only the last of them can be sure to happen. */
const earlyUses = new WeakMap<ExpandedElement, UsePoint[]>();

const usesOf = (node: ExpandedElement): UsePoint[] => remembered(earlyUses, node, () => []);

/** The present point of the build, with its properties and its files. */
function bookmark({ project }: ExpandedElement): UsePoint {
  const withProperties = project.bookmark();
  const withFiles = project.overlay.bookmark();
  return { resume: (work) => withFiles(() => withProperties(work)), unknownGuard: project.context.unknownGuard };
}

/** Through `refid`, an attribute such as `classpathref`, or `${toString:id}` in its text. */
function referredBy(node: ExpandedElement): ExpandedElement[] {
  const attributes = [...node.attributes.keys()].filter((name) => /ref(id)?$/.test(name));
  const inText = [...node.element.text.matchAll(/\$\{toString:([^}$]*)\}/g)].map(([, id]) => id);
  return [...attributes.map((name) => node.peek(name)), ...inText]
    .map((id) => id && node.project.state.references.get(id))
    .filter((reference) => reference instanceof ExpandedElement);
}

/** Whether a part of it reads properties when it is used, and not when it is declared. */
export const readsProperties = (element: Element): boolean =>
  /^(property(set|resource)|expandproperties|filterreader|(in|ex)cludesfile)$/i.test(element.name) ||
  element.attributes.some(({ name }) => /^(if|unless|(in|ex)cludesfile)$/i.test(name)) ||
  element.children.some(readsProperties);

/** The work is done again for each use that could be the first. */
const MOST_POSSIBLE_USES = 20;

/** Stands for all further uses: it ends the list, as a sure one does, and whatever is worked out as of it is unknown. */
function tooManyUses(node: ExpandedElement): UsePoint {
  const cause = new Unknown(`too many steps may be the first to use this ${node.label}`, node);
  return { resume: <T>() => known<T>(cause), unknownGuard: undefined };
}

/** Marks an element, with all that it holds and refers to, as used by the running step. */
export function noteUse(node: ExpandedElement, point?: UsePoint): void {
  const latest = usesOf(node).at(-1);
  if (latest && (!latest.unknownGuard || latest === point)) return;
  const here = usesOf(node).length < MOST_POSSIBLE_USES ? (point ?? bookmark(node)) : tooManyUses(node);
  node.project.spend("collection size");
  usesOf(node).push(here);
  for (const inner of [...referredBy(node), ...node.children]) noteUse(inner, here);
}

/** Likewise, for the parts of a step that other steps can use too. */
export function noteSharedUses(node: ExpandedElement): void {
  if (node.has("id") || referredBy(node).length > 0) noteUse(node);
  else node.children.forEach(noteSharedUses);
}

/** For a step that is not evaluated, and so may or may not get to use them. */
export function notePossibleUses(node: ExpandedElement): void {
  const unknownGuard = new Unknown(
    `${node.label} may be the first to use a collection, which then stays as it is`,
    node,
  );
  node.project.withContext({ unknownGuard }, () => attempt(() => noteSharedUses(node)));
}

function asOf<T>({ project }: ExpandedElement, { resume }: UsePoint, work: () => T): T {
  // The references that are read at that earlier point do not reach the running step.
  const { result, heldPath } = resume(() => apartFromPath(project, work));
  if (heldPath) noteCheckoutPath(project);
  return result;
}

/** The result, if it is the same as of each use that could be the first. */
function agreedResult<T>(node: ExpandedElement, work: () => T, summary: (result: T) => string): T {
  const uses = usesOf(node);
  const sure = uses.find(({ unknownGuard }) => !unknownGuard);
  const result = sure ? asOf(node, sure, work) : work();
  const expected = lazily(() => summary(result));
  for (const point of uses.filter((each) => each !== sure)) {
    const other = orRefusal(() => asOf(node, point, work));
    if (other instanceof Refusal || summary(other) !== expected()) throw point.unknownGuard;
  }
  // They all agree, so one can stand for the rest.
  uses.splice(0, uses.length - 1);
  return result;
}

/** `summary` gives text by which two results can be compared. */
export function asOfFirstUse<T>(node: ExpandedElement, work: () => T, summary: (result: T) => string): T {
  const { context, state } = node.project;
  const uses = usesOf(node);
  const result = attempt(() => agreedResult(node, work, summary));
  // A step that was put off has had its use noted, at its own point.
  const isPutOff = state.journal.viewedMark !== undefined;
  // The caller keeps only a result that is known and sure. For any other, this point is kept.
  const needsPoint = result instanceof Unknown || (uses.length === 0 && context.unknownGuard);
  if (needsPoint && !isPutOff && uses.every(({ unknownGuard }) => unknownGuard)) uses.push(bookmark(node));
  return known(result);
}
