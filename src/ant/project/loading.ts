import { capitalized, orRefusal, Refusal } from "../../diagnostics/diagnostic.ts";
import { parseXmlProperties } from "../../syntax/xml-properties.ts";
import type { LoadOptions, RawEntry } from "../properties/expand-entries.ts";
import { attempt, FAILED_STEP, Unknown } from "../properties/unknown.ts";
import type { Use } from "../properties/write.ts";
import type { PathState } from "./overlay/path-state.ts";
import type { Project } from "./project.ts";
import { decodeProperties, loadEntries, parseWithoutConflicts } from "./property-files.ts";
import { fileResource, type Resource } from "./resource.ts";

/** A file that a step loads properties or further steps from. */
export interface LoadedFile {
  bytes: Uint8Array | undefined;
  /** Stand in for the bytes, if `<propertyfile>` wrote it. */
  entries?: readonly RawEntry[] | undefined;
  /** The references that went into a rehearsed file. */
  uses?: readonly Use[];
  /** Set if the file is unknown. The bytes are then the last that were known. */
  doubt?: Doubt;
}

interface Doubt {
  path: string;
  cause: Unknown;
  /** False if the file only lies inside a folder that a step may have changed. */
  isNamed: boolean;
}

function remedyFor({ failure, origin, remedy, alternative = "run that step with Ant first" }: Unknown): string {
  if (failure || origin !== undefined) return failure?.remedy ?? remedy;
  const ways = `${capitalized(alternative)}, or give the values with -D`;
  return `${ways}; then add { "rule": "touched-file" } to "ignore" in antenv.json.`;
}

/** Which properties a file sets cannot be told if the file is unknown, so this is a warning and no unknown value. */
export function warnOfUnknownFile(project: Project, path: string, cause: Unknown): void {
  const message = `the file ${path} is unknown, as ${cause.reason}; values from it may be missing or out of date`;
  const remedy = remedyFor(cause);
  const notes = cause.place && [{ place: cause.place, text: "this is the step" }];
  project.state.mayLackProperties.value = true;
  const isForgiven = cause.failure?.rule === "missing-source" && project.request.ignoreMissing;
  if (cause.failure && !isForgiven) {
    project.log.report(cause.failure);
    // What the file would have set is no further fault.
    project.state.unsetIsUnknown.value ??= FAILED_STEP;
  } else if (cause.kind !== "host") project.warn("touched-file", message, remedy, { notes });
}

export function loadFile(project: Project, path: string): LoadedFile {
  const { overlay } = project;
  const change = overlay.look(path);
  const state = change?.state;
  if (change) project.step.writtenBy = change.by;
  if (state?.kind === "file" && state.entries) return { bytes: new Uint8Array(), entries: state.entries };
  const bytes = attempt(() => fileResource(project, path).bytes());
  if (!(bytes instanceof Unknown)) return { bytes, uses: state?.kind === "file" ? state.content().uses : [] };

  warnOfUnknownFile(project, path, bytes);
  const doubt = state?.kind === "unknown" ? { ...state, path } : { path, cause: bytes, isNamed: true };
  return { ...lastKnownContent(project, path), doubt };
}

export const lastKnownContent = (project: Project, path: string): LoadedFile =>
  nearestContent(project, path, project.overlay.lastKnown(path));

/** What comes nearest to a file's content in a state. */
function nearestContent({ sources }: Project, path: string, state: PathState | undefined): LoadedFile {
  if (state?.kind === "absent") return { bytes: undefined };
  if (state?.kind !== "file") return { bytes: sources.read(path) };
  if (state.entries) return { bytes: new Uint8Array(), entries: state.entries };
  const content = attempt(state.content);
  // Filters seldom change the names, so the template tells which of them to hold.
  return { bytes: content instanceof Unknown ? sources.read(state.template ?? path) : content.bytes };
}

/** The entries that the steps are likely to leave in an unknown file, such as those of the template that one copies. */
function likelyEntries(project: Project, path: string): readonly RawEntry[] {
  const state = project.overlay.likelyState(path);
  if (state?.kind !== "file") return [];
  const { bytes = new Uint8Array(), entries } = nearestContent(project, path, state);
  const parse = (): RawEntry[] =>
    path.endsWith(".xml")
      ? parseXmlProperties(bytes, path)
      : parseWithoutConflicts(decodeProperties(project, bytes, path, "iso-8859-1").source);
  const found = entries ?? orRefusal(parse);
  // A fault in what is only likely is no error, and the file has its warning.
  return found instanceof Refusal ? [] : found;
}

/** Offers a loaded file's entries. If a step that cannot be rehearsed names that very file, its old values do not count. */
export function offerLoaded(
  project: Project,
  { doubt, uses }: LoadedFile,
  entries: readonly RawEntry[],
  options: Partial<LoadOptions>,
): void {
  if (doubt) {
    const held = [...likelyEntries(project, doubt.path), ...(doubt.isNamed ? entries : [])];
    for (const name of new Set(held.map((entry) => entry.name)))
      project.withhold((options.prefix ?? "") + name, doubt.cause);
  }
  if (!doubt?.isNamed) loadEntries(project, entries, { uses, ...options });
}

export function loadResource(project: Project, resource: Resource): LoadedFile {
  return resource.file ? loadFile(project, resource.file) : { bytes: resource.bytes() };
}
