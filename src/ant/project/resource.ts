import { basename, join } from "node:path";
import { Refusal } from "../../diagnostics/diagnostic.ts";
import { Jar } from "../../sources/jar.ts";
import { paths } from "../java/paths.ts";
import { attempt, Unknown } from "../properties/unknown.ts";
import { holdsCheckoutPath, pathAsText } from "./checkout-path.ts";
import type { ExpandedElement } from "./expanded-element.ts";
import { NEW_FOLDER, type PathState, type RehearsedFile, type UnknownPath } from "./overlay/path-state.ts";
import { stateOnDisk } from "./overlay/rehearsal.ts";
import type { Project } from "./project.ts";

/** One member of a resource collection. */
export interface Resource {
  name: string;
  /** Set for a resource on the file system. */
  file?: string;
  /** True for a file whose name is relative to no folder, such as an entry of a path. */
  hasNoBase?: boolean;
  /** True if `<mappedresources>` has renamed it. Ant then no longer treats it as a file. */
  isMapped?: boolean;
  /** Set for one that Ant reaches through a URL. */
  url?: string | undefined;
  /** Set for one that was found inside an archive on a classpath. */
  foundAt?: string | undefined;
  /** Set for one that is made of text. */
  content?: string | undefined;
  /** Ant's `toString()`: a file's path, a string's value. */
  text(): string;
  kind(): "file" | "folder" | undefined;
  bytes(): Uint8Array | undefined;
  size(): number;
  modified(): number;
}

/** What the file steps so far have made of a path, or undefined if it is as on the disk. Throws if that is unknown. */
function rehearsedState({ overlay, step }: Project, path: string): Exclude<PathState, UnknownPath> | undefined {
  const change = overlay.look(path);
  if (!change) return undefined;
  const { state } = change;
  step.writtenBy = change.by;
  if (state.kind === "unknown") throw state.cause;
  return state;
}

/** A folder gets a new time when an entry comes or goes. */
const hasChangedEntry = ({ overlay, sources }: Project, path: string): boolean =>
  sources.probe(path) === "folder" && overlay.list(path).some(({ name }) => overlay.look(join(path, name)));

export function fileResource(project: Project, file: string, name = basename(file)): Resource {
  const { sources } = project;
  const state = (): ReturnType<typeof rehearsedState> => rehearsedState(project, file);
  const noted = <T>(answer: T): T => {
    if (answer === undefined) project.step.missedPaths ??= [file];
    return answer;
  };
  function bytes(): Uint8Array | undefined {
    const rehearsed = state();
    if (!rehearsed) return noted(sources.read(file));
    if (rehearsed.kind === "folder")
      throw new Refusal("unreadable-source", `the source ${file} is a folder, not a file`, "Name a file inside it.");
    const content = rehearsed.kind === "file" ? rehearsed.content() : undefined;
    project.noteUses(content?.uses ?? []);
    return noted(content?.bytes);
  }
  function kind(): "file" | "folder" | undefined {
    // A file whose content is unknown may still be known to exist.
    attempt(state);
    const found = project.overlay.kind(file);
    if (found === undefined) return noted(undefined);
    return found === "folder" ? "folder" : "file";
  }
  function rehearsedSize({ content }: RehearsedFile): number {
    if (holdsCheckoutPath(project, content().uses)) project.consultHost();
    return content().bytes.length;
  }
  function size(): number {
    const rehearsed = state();
    const onDisk = rehearsed ? rehearsed.kind === "file" && rehearsed.original : file;
    if (onDisk) return sources.measure(onDisk)?.size ?? 0;
    return rehearsed?.kind === "file" ? rehearsedSize(rehearsed) : 0;
  }
  function modified(): number {
    project.consultHost();
    const rehearsed = state();
    if (rehearsed?.kind === "file") return rehearsed.modified();
    if (rehearsed?.kind === "absent") return 0;
    if (rehearsed === NEW_FOLDER) return project.overlay.now;
    if (rehearsed || hasChangedEntry(project, file))
      throw new Unknown(`an earlier step may change the time of the folder ${file}`);
    return sources.measure(file)?.modified ?? 0;
  }
  return { name, file, text: () => pathAsText(project, file), kind, bytes, size, modified };
}

/** The archive at a path. One that a step has copied is read from where it came. */
export function openArchive(project: Project, path: string): Jar | undefined {
  const state = rehearsedState(project, path);
  if (state?.kind !== "file") return state ? undefined : project.sources.jar(path);
  if (state.original) return project.sources.jar(state.original);
  const { bytes } = state.content();
  return Jar.open(path, bytes.length, (start, length) => bytes.subarray(start, start + length));
}

/** The file that an attribute names, as a list that is empty without the attribute. */
export const fileIn = (node: ExpandedElement, attribute: string): Resource[] =>
  node.has(attribute) ? [needFileIn(node, attribute)] : [];

export const needFileIn = (node: ExpandedElement, attribute: string): Resource =>
  fileResource(node.project, node.needFile(attribute));

/** A resource whose bytes come from somewhere else than a file of its own. */
export function loadedResource(name: string, text: () => string, bytes: () => Uint8Array | undefined): Resource {
  return {
    name,
    text,
    bytes,
    kind: () => (bytes() ? "file" : undefined),
    size: () => bytes()?.length ?? 0,
    modified() {
      throw new Unknown("antenv knows the modification time only of files");
    },
  };
}

export function textResource(name: string, content: string | undefined): Resource {
  const bytes = (): Uint8Array | undefined => (content === undefined ? undefined : new TextEncoder().encode(content));
  return { ...loadedResource(name, () => content ?? "null", bytes), content, size: () => content?.length ?? 0 };
}

/** Where a resource lies, for messages and for the chain of sources. */
export const locationOf = ({ file, foundAt, name }: Resource): string => file ?? foundAt ?? name;

/** Ant's equality: files by path, and the rest by name. */
export const resourceKey = (resource: Resource): string =>
  resource.file === undefined ? `\0${resource.name}` : paths.comparable(resource.file);

export function distinct(resources: Resource[]): Resource[] {
  const seen = new Set<string>();
  return resources.filter((resource) => !seen.has(resourceKey(resource)) && seen.add(resourceKey(resource)));
}

/** The file at a path, from the overlay or the disk, without reading it. */
export function fileAt({ overlay, sources }: Project, path: string): RehearsedFile | undefined {
  const state = overlay.look(path)?.state ?? stateOnDisk(sources, path);
  if (state.kind === "unknown") throw state.cause;
  return state.kind === "file" ? state : undefined;
}
