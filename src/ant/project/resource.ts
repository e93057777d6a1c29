import { basename } from "node:path";
import { Unknown } from "../properties/unknown.ts";
import type { ExpandedElement } from "./expanded-element.ts";
import type { Project } from "./project.ts";

/** One member of a resource collection. */
export interface Resource {
  name: string;
  /** Set for a resource on the file system. */
  file?: string;
  /** Set for one that Ant reaches through a URL. */
  url?: string | undefined;
  /** Set for one that is made of text. */
  content?: string | undefined;
  /** Ant's `toString()`: a file's path, a string's value. */
  text(): string;
  kind(): "file" | "folder" | undefined;
  bytes(): Uint8Array | undefined;
  size(): number;
  modified(): number;
}

export function fileResource(project: Project, file: string, name = basename(file)): Resource {
  const look = <T>(ask: () => T): T => {
    project.touched.check(file);
    const answer = ask();
    if (answer === undefined) project.step.missedPaths ??= [file];
    return answer;
  };
  const { sources } = project;
  return {
    name,
    file,
    text: () => file,
    kind: () => look(() => sources.probe(file) && (sources.probe(file) === "folder" ? "folder" : "file")),
    bytes: () => look(() => sources.read(file)),
    size: () => look(() => sources.measure(file)?.size ?? 0),
    modified() {
      project.consultHost();
      return look(() => sources.measure(file)?.modified ?? 0);
    },
  };
}

/** The file that an attribute names, as a list that is empty without the attribute. */
export function fileIn(node: ExpandedElement, attribute: string): Resource[] {
  const file = node.file(attribute);
  return file ? [fileResource(node.project, file)] : [];
}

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

/** Ant's equality: files by path, and the rest by name. */
export const resourceKey = (resource: Resource): string => resource.file ?? `\0${resource.name}`;

export function distinct(resources: Resource[]): Resource[] {
  const seen = new Set<string>();
  return resources.filter((resource) => !seen.has(resourceKey(resource)) && seen.add(resourceKey(resource)));
}
