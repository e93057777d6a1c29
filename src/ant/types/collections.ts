import { Configured, type Shape } from "../configured.ts";
import { compareStrings, tokenize } from "../java/strings.ts";
import { paths } from "../paths.ts";
import { scannedResources } from "./fileset.ts";
import { isMapperTag, mapperIn } from "./mappers.ts";
import { isPathTag, pathOf } from "./path.ts";
import { propertiesIn } from "./propertyset.ts";
import { readText } from "./read-text.ts";
import { dereferenced, follow } from "./references.ts";
import { distinct, fileResource, identityOf, type Resource, textResource } from "./resource.ts";
import { isSelectorTag, selectorOf } from "./selectors.ts";
import { FILESET_ATTRIBUTES } from "./shapes.ts";
import { SINGLE_RESOURCES } from "./single-resources.ts";
import { isTokenizerTag, tokensOf } from "./tokenizers.ts";

interface Row extends Shape {
  list(node: Configured): Resource[];
}

type Comparator = (a: Resource, b: Resource) => number;

const byText: Comparator = (a, b) => compareStrings(a.text(), b.text());

const COMPARATORS: Record<string, Shape & { make(node: Configured): Comparator }> = {
  name: { attributes: "", make: () => (a, b) => compareStrings(a.name, b.name) },
  size: { attributes: "", make: () => (a, b) => a.size() - b.size() },
  date: { attributes: "", make: () => (a, b) => a.modified() - b.modified() },
  reverse: {
    attributes: "",
    children: "*",
    make(node) {
      const compare = comparatorOf(node.children);
      return (a, b) => compare(b, a);
    },
  },
};

function comparatorOf(nodes: Configured[]): Comparator {
  const comparators = nodes.map((node) => node.rowIn(COMPARATORS).make(node));
  return comparators.length === 0
    ? byText
    : (a, b) => comparators.reduce((order, compare) => order || compare(a, b), 0);
}

/** The resources of the children, apart from those that `isOther` picks out. */
export function nestedResources(node: Configured, isOther: (tag: string) => boolean = () => false): Resource[] {
  const resources = node.children.filter(({ tag }) => !isOther(tag)).flatMap(resourcesOf);
  node.project.spend("collection size", resources.length);
  return resources;
}

/** Likewise, for the elements that take only one collection. */
function wrappedResources(node: Configured, isOther: (tag: string) => boolean = () => false): Resource[] {
  const resources = nestedResources(node, isOther);
  if (node.children.filter(({ tag }) => !isOther(tag)).length === 1) return resources;
  return node.refuse(`${node.label} needs exactly one resource collection`, "Wrap several in <resources>.");
}

const wrapper = (list: Row["list"], attributes = ""): Row => ({
  attributes: `cache ${attributes}`,
  children: "*",
  list,
});
const sliced = (pick: (all: Resource[], count: number) => Resource[]): Row =>
  wrapper((node) => pick(wrappedResources(node), node.integer("count", 1)), "count");
const bySetCount = (keeps: (holders: number, sets: number) => boolean): Row =>
  wrapper((node) => {
    if (node.children.length < 2)
      node.refuse(`${node.label} needs at least two resource collections`, "Nest another one.");
    const lists = node.children.map(resourcesOf);
    const sets = lists.map((list) => new Set(list.map(identityOf)));
    return distinct(lists.flat()).filter((resource) =>
      keeps(sets.filter((set) => set.has(identityOf(resource))).length, sets.length),
    );
  });
const scanned: Row = { attributes: FILESET_ATTRIBUTES, children: "*", list: (node) => scannedResources(node) };
const isComparatorTag = (tag: string): boolean => /^(name|size|date|reverse|type|content|exists)$/.test(tag);

const COLLECTIONS: Record<string, Row> = {
  fileset: scanned,
  dirset: scanned,
  srcfiles: scanned,
  // With "dir", and no archive, these are plain filesets.
  zipfileset: scanned,
  tarfileset: scanned,
  files: scanned,
  propertyset: { attributes: "", children: "propertyref propertyset", list: (node) => propertiesIn(node) },
  filelist: {
    attributes: "dir files",
    children: "file",
    list(node) {
      const names = [
        ...tokenize(node.get("files") ?? "", ", \t\n\r\f"),
        ...node.children.map((file) => file.accept({ attributes: "name" }).need("name")),
      ];
      const folder = node.file("dir") ?? node.project.baseDir;
      return names.map((name) => fileResource(node.project, paths.resolve(folder, name), name));
    },
  },
  resources: wrapper((node) => nestedResources(node)),
  union: wrapper((node) => distinct(nestedResources(node))),
  srcresources: wrapper((node) => distinct(nestedResources(node))),
  intersect: bySetCount((holders, sets) => holders === sets),
  difference: bySetCount((holders) => holders === 1),
  first: sliced((all, count) => all.slice(0, count)),
  last: sliced((all, count) => all.slice(Math.max(0, all.length - count))),
  allbutfirst: sliced((all, count) => all.slice(count)),
  allbutlast: sliced((all, count) => all.slice(0, Math.max(0, all.length - count))),
  sort: wrapper((node) =>
    wrappedResources(node, isComparatorTag).sort(comparatorOf(node.children.filter(({ tag }) => isComparatorTag(tag)))),
  ),
  restrict: wrapper((node) => {
    const selectors = node.children.filter(({ tag }) => isSelectorTag(tag)).map(selectorOf);
    return nestedResources(node, isSelectorTag).filter((resource) => selectors.every((selects) => selects(resource)));
  }),
  tokens: wrapper((node) => {
    const text = wrappedResources(node, isTokenizerTag)
      .map((resource) => readText(resource, node))
      .join("");
    return tokensOf(node, text).map(([token]) => textResource(token, token));
  }, "encoding"),
  mappedresources: wrapper((node) => {
    const map = mapperIn(node) ?? ((name: string) => [name]);
    return wrappedResources(node, isMapperTag).flatMap((resource) =>
      map(resource.name)
        .slice(0, node.flag("enablemultiplemappings") ? undefined : 1)
        .map((name) => ({ ...resource, name, text: () => name })),
    );
  }, "enablemultiplemappings"),
};

/** The members of any resource collection, in Ant's order. */
export function resourcesOf(collection: Configured): Resource[] {
  const { project } = collection;
  if (isPathTag(collection.tag)) return pathOf(collection).map((file) => fileResource(project, file));
  return dereferenced(collection, (node) => {
    if (isPathTag(node.tag)) return resourcesOf(node);
    return Object.hasOwn(SINGLE_RESOURCES, node.tag)
      ? [node.rowIn(SINGLE_RESOURCES).make(node)]
      : node.rowIn(COLLECTIONS).list(node);
  });
}

/** The members of the collection that the element's `refid` names. */
export function referredResources(node: Configured): Resource[] {
  return follow(node, "refid", (reference) => {
    if (reference instanceof Configured) return resourcesOf(reference);
    if ("files" in reference) return reference.files.map((file) => fileResource(node.project, file));
    return node.refuse(
      `"${node.get("refid")}" is not the id of a resource collection`,
      "Refer to a <path>, a <fileset> or the like.",
    );
  });
}

export function singleResource(node: Configured, resources = resourcesOf(node)): Resource {
  const [resource, second] = resources;
  return resource && !second
    ? resource
    : node.refuse(
        `${node.label} needs exactly one resource, and has ${resources.length}`,
        "Name one file, or nest one resource.",
      );
}
