import { ExpandedElement } from "../project/expanded-element.ts";
import { fileResource, type Resource } from "../project/resource.ts";
import { follow } from "./references.ts";

/** The members of any resource collection, in Ant's order. Collections nest, so this goes through the vocabulary. */
export const listResources = (collection: ExpandedElement): Resource[] =>
  collection.project.vocabulary.resources(collection);

/** The resources of the children, apart from those that `isOther` picks out. */
export function nestedResources(node: ExpandedElement, isOther: (tag: string) => boolean = () => false): Resource[] {
  const resources = node.children.filter(({ tag }) => !isOther(tag)).flatMap(listResources);
  node.project.spend("collection size", resources.length);
  return resources;
}

/** The members of the collection that the element's `refid` names. */
export function referredResources(node: ExpandedElement): Resource[] {
  return follow(node, "refid", (reference) => {
    if (reference instanceof ExpandedElement) return listResources(reference);
    if ("files" in reference) return reference.files.map((file) => fileResource(node.project, file));
    return node.refuse(
      `"${node.get("refid")}" is not the id of a resource collection`,
      "Refer to a <path>, a <fileset> or the like.",
    );
  });
}

export function singleResource(node: ExpandedElement, resources = listResources(node)): Resource {
  return node.onlyOne(resources, `resource, and has ${resources.length}`, "Name one file, or nest one resource.");
}

/** For a task that takes one source. Each one that it is given replaces the one before. */
export function lastResource(node: ExpandedElement, own: Resource[], isOther: (tag: string) => boolean): Resource {
  const nested = node.children
    .filter(({ tag }) => !isOther(tag))
    .map((collection) => singleResource(node, listResources(collection)));
  return singleResource(node, [...own, ...nested].slice(-1));
}
