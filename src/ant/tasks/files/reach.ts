// Which paths a step may change, told without reading a file. A path that is left out here would be read from the disk
// as if the step had not run, so whatever is not understood reaches the whole project.

import { ExpandedElement } from "../../project/expanded-element.ts";
import type { Reach } from "../../project/overlay/path-state.ts";
import { isMapperTag } from "../../types/mappers.ts";
import { listResources } from "../../types/nested.ts";
import { splitFiles } from "../../types/path.ts";
import { follow } from "../../types/references.ts";
import { isSelectorTag } from "../../types/selectors.ts";
import { isComparatorTag } from "../../types/table.ts";

/** These only pick from, or order, the collections inside them. */
// biome-ignore format: a list of words reads best in rows
const WRAPPERS = [
  "path", "pathelement", "resources", "union", "intersect", "difference", "first", "last", "allbutfirst", "allbutlast",
  "sort", "restrict", "mappedresources", "src", "targets",
];

export const exactly = (...paths: (string | undefined)[]): Reach[] =>
  paths.flatMap((path) => (path ? { path, isDeep: false } : []));

export const withContents = (...paths: (string | undefined)[]): Reach[] =>
  exactly(...paths).map(({ path }) => ({ path, isDeep: true }));

export const wholeProject = ({ project }: ExpandedElement): Reach[] => withContents(project.baseDir);

const isCollection = ({ tag }: ExpandedElement): boolean =>
  !isMapperTag(tag) && !isSelectorTag(tag) && !isComparatorTag(tag);

function wrapperReach(wrapper: ExpandedElement): Reach[] {
  const listed = splitFiles(wrapper, "path");
  const nested = wrapper.children.filter(isCollection).flatMap(collectionReach);
  return [...withContents(wrapper.file("location"), ...listed), ...nested];
}

/** For a task that changes its `file`, what lies in its `dir`, and the members of its nested collections. */
export function sourcesReach(node: ExpandedElement, isOther: (tag: string) => boolean): Reach[] {
  const collections = node.children.filter(({ tag }) => !isOther(tag));
  return [...exactly(node.file("file")), ...withContents(node.file("dir")), ...collections.flatMap(collectionReach)];
}

/** The paths under which a collection's members lie. */
export function collectionReach(collection: ExpandedElement): Reach[] {
  if (collection.has("refid")) {
    return follow(collection, "refid", (reference) => {
      if (reference instanceof ExpandedElement) return collectionReach(reference);
      return "files" in reference ? withContents(...reference.files) : [];
    });
  }
  if (WRAPPERS.includes(collection.tag)) return wrapperReach(collection);
  if (collection.tag === "filelist") return withContents(...listResources(collection).map(({ file }) => file));
  const named = collection.file("file") ?? collection.file("dir");
  return named ? withContents(named) : wholeProject(collection);
}
