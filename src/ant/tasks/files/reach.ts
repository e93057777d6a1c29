// Which paths a step may change, told without reading a file. A path that is left out here would be read from the disk
// as if the step had not run, so whatever is not understood reaches the whole project.

import { dirname } from "node:path";
import { orRefusal } from "../../../diagnostics/diagnostic.ts";
import { ExpandedElement } from "../../project/expanded-element.ts";
import { everyPath, exactly, type Reach, withContents } from "../../project/overlay/reach.ts";
import { attempt } from "../../properties/unknown.ts";
import { withFields } from "../../properties/with-fields.ts";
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

/** No real path has these. A path that keeps only the second has taken just a file's name from what is unknown. */
const UNKNOWN_FOLDER = "\0folder";
const UNKNOWN_NAME = "\0name";

/** The reach of a step of which something is unknown: the paths that are known, and all that the others may stand for. */
export function widestReach(node: ExpandedElement, reaches: () => Reach[], anywhere: Reach[]): Reach[] {
  const standIn = `${UNKNOWN_FOLDER}/${UNKNOWN_NAME}`;
  const found = withFields(node.project, { standIn }, () => orRefusal(() => attempt(reaches)));
  if (!Array.isArray(found)) return anywhere;
  const widened = found.flatMap((reach) => {
    // Its patterns may hold the stand-in too.
    if (!reach.path.includes("\0")) return { ...reach, only: undefined };
    const folder = dirname(reach.path);
    return folder.includes("\0") ? anywhere : { path: folder, isDeep: true, isGuess: true };
  });
  // What is said of a named path must come last, to hold.
  return widened.toSorted((a, b) => a.path.length - b.path.length);
}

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
  return named ? withContents(named) : everyPath(collection);
}
