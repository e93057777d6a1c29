import type { LoadOptions, RawEntry } from "../properties/expand-entries.ts";
import { attempt, FAILED_STEP, Unknown } from "../properties/unknown.ts";
import type { Use } from "../properties/write.ts";
import type { UnknownPath } from "./overlay/path-state.ts";
import type { Project } from "./project.ts";
import { loadEntries } from "./property-files.ts";
import { fileResource, type Resource } from "./resource.ts";

/** A file that a step loads properties or further steps from. */
export interface LoadedFile {
  bytes: Uint8Array | undefined;
  /** Stand in for the bytes, if `<propertyfile>` wrote it. */
  entries?: readonly RawEntry[] | undefined;
  /** The references that went into a rehearsed file. */
  uses?: readonly Use[];
  /** Set if the file is unknown. The bytes are then the last that were known. */
  doubt?: UnknownPath;
}

function remedyFor({ failure, origin, remedy }: Unknown): string {
  if (failure || origin !== undefined) return failure?.remedy ?? remedy;
  return 'Run that step with Ant first, or give the values with -D; then add { "rule": "touched-file" } to "ignore" in antenv.json.';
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
  const { overlay, sources } = project;
  const change = overlay.look(path);
  const state = change?.state;
  if (change) project.step.writtenBy = change.by;
  if (state?.kind === "file" && state.entries) return { bytes: new Uint8Array(), entries: state.entries };
  const bytes = attempt(() => fileResource(project, path).bytes());
  if (!(bytes instanceof Unknown)) return { bytes, uses: state?.kind === "file" ? state.content().uses : [] };

  warnOfUnknownFile(project, path, bytes);
  const doubt: UnknownPath = state?.kind === "unknown" ? state : { kind: "unknown", cause: bytes, isNamed: true };
  const before = overlay.lastKnown(path);
  if (before?.kind === "file" && before.entries) return { bytes: new Uint8Array(), entries: before.entries, doubt };
  const content = before?.kind === "file" ? attempt(before.content) : undefined;
  if (content && !(content instanceof Unknown)) return { bytes: content.bytes, doubt };
  // Filters seldom change the names, so the template tells which of them to hold.
  const likeliest = (before?.kind === "file" && before.template) || path;
  return { bytes: before?.kind === "absent" ? undefined : sources.read(likeliest), doubt };
}

/** Offers a loaded file's entries. If a step that cannot be rehearsed names that very file, its old values do not count. */
export function offerLoaded(
  project: Project,
  { doubt, uses }: LoadedFile,
  entries: readonly RawEntry[],
  options: Partial<LoadOptions>,
): void {
  if (!doubt?.isNamed) loadEntries(project, entries, { uses, ...options });
  else for (const { name } of entries) project.withhold((options.prefix ?? "") + name, doubt.cause);
}

export function loadResource(project: Project, resource: Resource): LoadedFile {
  return resource.file ? loadFile(project, resource.file) : { bytes: resource.bytes() };
}
