// A portable build must not depend on where the checkout is, yet it reaches its files through that path. So the path is
// followed as a secret is, through the references that each step reads. Text that holds it may be passed on, which marks
// the result, or name a file, which marks nothing. A step that would decide anything by it gets an unknown value.

import { isAbsolute } from "node:path";
import { within } from "../../common/paths.ts";
import { paths } from "../java/paths.ts";
import { builtInWrite } from "../properties/store.ts";
import { FROM_HOST, type Unknown } from "../properties/unknown.ts";
import { withFields } from "../properties/with-fields.ts";
import type { Use, Write } from "../properties/write.ts";
import type { Expanded } from "./expanded-element.ts";
import type { Project } from "./project.ts";

const PATH_BUILT_INS = /^(basedir$|ant\.file($|\.(?!type($|\.))))/;

/** The attributes whose text names files, on any element. */
const NAMES_FILES = /(file\d?|files|dir|directory|path|location)$|^(url|src|dest|output)$/;

const verdicts = new WeakMap<Write, boolean>();

/** Whether the write of a portable build is built from the checkout's path. */
export function isFromCheckoutPath(start: Write): boolean {
  // A set's iterator also visits what is added on the way, and chains can be too long for recursion.
  const reached = new Set([start]);
  for (const write of reached) {
    const verdict = verdicts.get(write);
    if (verdict === false) continue;
    if (verdict || (write.step.kind === "built-in" && PATH_BUILT_INS.test(write.name))) {
      verdicts.set(start, true);
      return true;
    }
    for (const use of write.uses) if (use.write && !use.tested) reached.add(use.write);
  }
  for (const write of reached) verdicts.set(write, false);
  return false;
}

const bringsPath = ({ write, tested }: Use): boolean => write !== undefined && !tested && isFromCheckoutPath(write);

/** Always false outside a portable build. By default, it asks about all that the running step has read. */
export function holdsCheckoutPath(project: Project, uses: readonly Use[] = project.uses): boolean {
  return project.request.portableRoot !== undefined && uses.some(bringsPath);
}

export function isInCheckout({ request: { portableRoot } }: Project, path: string): boolean {
  return portableRoot !== undefined && isAbsolute(path) && within(portableRoot, path) !== undefined;
}

/** Marks what the running step writes. */
export function noteCheckoutPath(project: Project): void {
  const root = project.request.portableRoot;
  if (root) project.uses.push({ name: "basedir", write: builtInWrite("basedir", root) });
}

/** Call where a step turns a file into text. Returns that text. */
export function pathAsText(project: Project, path: string): string {
  if (isInCheckout(project, path)) noteCheckoutPath(project);
  return path;
}

/** Call before deciding anything by the text that the running step has read. */
export function inspectText(project: Project): void {
  if (holdsCheckoutPath(project)) project.consultHost();
}

/** Runs a test, which is unknown if it has read the checkout's path as text. */
export function inspecting<T>(project: Project, test: () => T): T {
  const { result, heldPath } = apartFromPath(project, test);
  if (heldPath) project.consultHost();
  return result;
}

export interface Apart<T> {
  result: T;
  heldPath: boolean;
}

/** Runs work whose result is not to be marked, and tells whether it would have been. */
export function apartFromPath<T>(project: Project, work: () => T): Apart<T> {
  if (!project.request.portableRoot) return { result: work(), heldPath: false };
  const uses: Use[] = [];
  const result = withFields<Project, T>(project, { uses }, work);
  project.noteUses(uses.filter((use) => !bringsPath(use)));
  return { result, heldPath: uses.some(bringsPath) };
}

/** The references that count for a step that reads this attribute. */
export function usesOfAttribute(
  project: Project,
  tag: string,
  name: string,
  { value, uses }: Expanded,
): readonly Use[] {
  if (typeof value !== "string" || !holdsCheckoutPath(project, uses)) return uses;
  const namesProperty = name === "property" || name === "prefix" || (name === "name" && /^(property|var)$/.test(tag));
  if (namesProperty) project.consultHost();
  if (!NAMES_FILES.test(name)) return uses;
  // What is only derived from the path, such as its length, would name another file in another clone.
  const root = project.request.portableRoot as string;
  const spellings = [root, root.replaceAll("\\", "/"), paths.toUrl(root, false)];
  if (!spellings.some((spelling) => value.includes(spelling))) project.consultHost();
  return uses.filter((use) => !bringsPath(use));
}

/** A relative path is the same in every clone only if it neither enters nor leaves the checkout. */
export function needSameSide(project: Project, from: string, to: string): void {
  const root = project.request.portableRoot;
  if (!root) return;
  const isInside = (path: string): boolean => within(project.sources.realPath(root), path) !== undefined;
  if (isInside(from) !== isInside(to)) project.consultHost();
}

/** A reference to plain text keeps no references, so it cannot carry the mark. */
export function textReference(project: Project, text: string | Unknown): Unknown | { text: string } {
  if (typeof text !== "string") return text;
  return holdsCheckoutPath(project) ? FROM_HOST : { text };
}
