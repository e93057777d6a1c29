import type { Refusal, SourceText } from "../../diagnostics/diagnostic.ts";
import { displayUrl } from "../../diagnostics/secrets.ts";
import { isConflictMarker, mergeConflictIn } from "../../syntax/conflicts.ts";
import { type Decoded, decodeText } from "../../syntax/decode.ts";
import { type PropertyEntry, parseProperties } from "../../syntax/properties.ts";
import { parseXmlProperties } from "../../syntax/xml-properties.ts";
import { expandEntries, type LoadOptions, type RawEntry, usesWithin } from "../properties/expand-entries.ts";
import type { Unknown } from "../properties/unknown.ts";
import type { Use, Write } from "../properties/write.ts";
import { holdsCheckoutPath } from "./checkout-path.ts";
import type { Project } from "./project.ts";
import type { PropertyFile } from "./resolution.ts";

/** Notes a source in the chain that `explain` shows. */
export function addToChain(project: Project, path: string, found: boolean): void {
  project.log.chain.push({
    path: path.includes("://") ? displayUrl(path) : path,
    found,
    place: project.step.place,
    uses: [...project.uses],
    writtenBy: project.step.writtenBy,
    task: project.step.task,
  });
}

/** Many builds load the same file. Its bytes are then the same object, so it is decoded and parsed once. */
const decodedFiles = new WeakMap<Uint8Array, { key: string; decoded: Decoded; source: SourceText }>();
const parsedEntries = new WeakMap<SourceText, PropertyEntry[]>();

function parseAndRemember(source: SourceText, report: (refusal: Refusal) => void): PropertyEntry[] {
  const faults: Refusal[] = [];
  const entries = parseProperties(source, (fault) => faults.push(fault));
  if (faults.length === 0) parsedEntries.set(source, entries);
  for (const fault of faults) report(fault);
  return entries;
}

/** For entries that a step uses, and that do not become properties. */
export function parseWithoutConflicts(source: SourceText): PropertyEntry[] {
  const conflict = mergeConflictIn(source);
  if (conflict) throw conflict;
  return parseProperties(source);
}

export function parsePropertyText(
  project: Project,
  source: SourceText,
  guessed?: PropertyFile["guessed"],
): PropertyEntry[] {
  const { continuesAfterErrors } = project.request;
  const report = (refusal: Refusal): void => {
    if (!continuesAfterErrors || project.context.catching) throw refusal;
    project.log.report(refusal.diagnostic);
  };
  const conflict = mergeConflictIn(source);
  if (conflict) report(conflict);
  const entries = parsedEntries.get(source) ?? parseAndRemember(source, report);
  // The markers, and the duplicates from both sides, would only add to the report what the conflict explains.
  if (conflict) return entries.filter((entry) => !isConflictMarker(entry));
  // A rehearsed file is nothing that anyone could edit, unless it comes from a template.
  const { writtenBy } = project.step;
  if (!writtenBy || writtenBy.template) project.log.propertyFiles.push({ source, entries, guessed });
  return entries;
}

/** Decodes property text under `--encoding`. `antEncoding` is how Ant reads it in this place. */
export function decodeProperties(
  project: Project,
  bytes: Uint8Array,
  path: string,
  antEncoding: string,
): Pick<PropertyFile, "source" | "guessed"> {
  const { encoding } = project.request;
  // "iso-8859-1" asks for Ant's own reading, which for <loadproperties> is the platform's.
  const chosen = encoding === "iso-8859-1" && antEncoding !== encoding ? "auto" : encoding;
  const key = `${chosen} ${path}`;
  let file = decodedFiles.get(bytes);
  if (file?.key !== key) {
    const decoded = decodeText(bytes, chosen, { path, syntax: "properties" });
    file = { key, decoded, source: { path, text: decoded.text, syntax: "properties" } };
    decodedFiles.set(bytes, file);
  }
  return { source: file.source, guessed: encoding === "auto" ? { ...file.decoded, bytes, antEncoding } : undefined };
}

/** The entries of a property file, in the XML format if `isXml`. */
export function parsePropertyFile(project: Project, bytes: Uint8Array, path: string, isXml: boolean): PropertyEntry[] {
  if (!isXml) {
    const { source, guessed } = decodeProperties(project, bytes, path, "iso-8859-1");
    if (/^\s*<\?xml\s/.test(source.text)) {
      const message = "this file is XML, but Ant reads it as plain properties, as its name does not end in .xml";
      project.warn("encoding", message, "Rename it, with .xml in lower case.", { place: { source, offset: 0 } });
    }
    return parsePropertyText(project, source, guessed);
  }
  const entries = parseXmlProperties(bytes, path);
  if (entries[0]) project.log.propertyFiles.push({ source: entries[0].source, entries });
  return entries;
}

export const withDot = (prefix: string | undefined): string =>
  prefix === undefined ? "" : prefix.endsWith(".") ? prefix : `${prefix}.`;

/** Such a name would differ in another clone. A space in the path ends the name, and leaves the rest in the value. */
function isNamedByCheckout(project: Project, entry: RawEntry | PropertyEntry, uses: readonly Use[]): boolean {
  const holds = (text: RawEntry["value"]): boolean => holdsCheckoutPath(project, usesWithin(text, uses));
  const written = "end" in entry ? entry.source.text.slice(entry.offset, entry.end) : "";
  return holds(entry.name) || (holds(written) && !holds(entry.value));
}

/** Resolves entries against each other and the project, and offers each to the store. */
export function loadEntries(project: Project, entries: readonly RawEntry[], options: Partial<LoadOptions> = {}): void {
  const { store } = project;
  const defaults = { step: { ...project.step, kind: "file" as const }, prefix: "", prefixValues: false };
  const outer = (name: string): Write | undefined => project.lookUp(name);
  const doubtAboutUnset = (name: string): Unknown | undefined => project.doubtAboutUnset(name);
  const { uses = [] } = options;
  const holdsPath = holdsCheckoutPath(project, uses);
  const kept = holdsPath ? entries.filter((entry) => !isNamedByCheckout(project, entry, uses)) : entries;
  const writes = expandEntries(kept, { ...defaults, outer, doubtAboutUnset, ...options }, store);
  for (const write of writes) store.offer(write);
}
