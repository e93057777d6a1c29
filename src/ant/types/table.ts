import { paths } from "../java/paths.ts";
import { compareStrings, tokenize } from "../java/strings.ts";
import { holdsCheckoutPath } from "../project/checkout-path.ts";
import type { ExpandedElement, Maker } from "../project/expanded-element.ts";
import { distinct, fileResource, type Resource, resourceKey, textResource } from "../project/resource.ts";
import { FILESET_ATTRIBUTES, resourcesInScan, scan, scannedResources } from "./fileset.ts";
import { asOfFirstUse } from "./first-use.ts";
import { isMapperTag, mapperIn } from "./mappers.ts";
import { listResources, nestedResources } from "./nested.ts";
import { isPathTag, pathMembers } from "./path.ts";
import { propertiesIn } from "./propertyset.ts";
import { readText } from "./read-text.ts";
import { dereferenced } from "./references.ts";
import { isSelectorTag, makeSelector } from "./selectors.ts";
import { SINGLE_RESOURCES } from "./single-resources.ts";
import { isTokenizerTag, splitTokens } from "./tokenizers.ts";
import { spendOnItems } from "./work.ts";

type Comparator = (a: Resource, b: Resource) => number;

/** Java compares the paths of files as the system does. */
const sortKey = ({ file, text }: Resource): string => (file ? paths.comparable(file) : text());
const byText: Comparator = (a, b) => compareStrings(sortKey(a), sortKey(b));

/** These list their members once, unless `cache` says otherwise. The others list them anew each time. */
const CACHING_COLLECTIONS = ["union", "intersect", "difference", "sort", "restrict", "tokens"];
const cachedMembers = new WeakMap<ExpandedElement, Resource[]>();

const COMPARATORS: Record<string, Maker<Comparator>> = {
  name: { make: () => (a, b) => compareStrings(a.name, b.name) },
  size: { make: () => (a, b) => a.size() - b.size() },
  date: {
    make: (node) => (a, b) => {
      if (a.modified() === b.modified() && a.modified() === node.project.overlay.now)
        throw node.notEvaluated("the order in time of files that the build writes");
      return a.modified() - b.modified();
    },
  },
  reverse: {
    children: "*",
    make(node) {
      const compare = comparatorOf(node.children);
      return (a, b) => compare(b, a);
    },
  },
};

function comparatorOf(nodes: ExpandedElement[]): Comparator {
  const comparators = nodes.map((node) => node.findIn(COMPARATORS).make(node));
  return comparators.length === 0
    ? byText
    : (a, b) => comparators.reduce((order, compare) => order || compare(a, b), 0);
}

/** The nested resources of an element that takes only one collection. */
function wrappedResources(node: ExpandedElement, isOther: (tag: string) => boolean = () => false): Resource[] {
  const resources = nestedResources(node, isOther);
  if (node.children.filter(({ tag }) => !isOther(tag)).length === 1) return resources;
  return node.refuse(`${node.label} needs exactly one resource collection`, "Wrap several in <resources>.");
}

const wrapper = (make: (node: ExpandedElement) => Resource[], ...attributes: string[]): Maker<Resource[]> => ({
  attributes: ["cache", ...attributes],
  children: "*",
  make,
});
const sliced = (pick: (all: Resource[], count: number) => Resource[]): Maker<Resource[]> =>
  wrapper((node) => pick(wrappedResources(node), node.integer("count", 1)), "count");
const bySetCount = (keeps: (holders: number, sets: number) => boolean): Maker<Resource[]> =>
  wrapper((node) => {
    if (node.children.length < 2)
      node.refuse(`${node.label} needs at least two resource collections`, "Nest another one.");
    const lists = node.children.map(listResources);
    const sets = lists.map((list) => new Set(list.map(resourceKey)));
    spendOnItems(node, lists.flat().length * sets.length);
    return distinct(lists.flat()).filter((resource) =>
      keeps(sets.filter((set) => set.has(resourceKey(resource))).length, sets.length),
    );
  });
const scanned: Maker<Resource[]> = {
  attributes: FILESET_ATTRIBUTES,
  children: "*",
  make: (node) => scannedResources(node),
};
export const isComparatorTag = (tag: string): boolean =>
  ["name", "size", "date", "reverse", "type", "content", "exists"].includes(tag);

const COLLECTIONS: Record<string, Maker<Resource[]>> = {
  fileset: scanned,
  dirset: scanned,
  srcfiles: scanned,
  // With "dir", and no archive, these are plain filesets.
  zipfileset: scanned,
  tarfileset: scanned,
  // It holds folders too, after the files.
  files: {
    ...scanned,
    make: (node) =>
      [...scannedResources(node), ...resourcesInScan(node, scan(node, "folders"))].map((each) => ({
        ...each,
        hasNoBase: true,
      })),
  },
  propertyset: { children: ["propertyref", "propertyset"], make: (node) => propertiesIn(node) },
  filelist: {
    attributes: ["dir", "files"],
    children: ["file"],
    make(node) {
      const names = [
        ...tokenize(node.get("files") ?? "", ", \t\n\r\f"),
        ...node.children.map((file) => file.accept({ attributes: ["name"] }).need("name")),
      ];
      // Without "dir", Java takes the names from the folder that Ant was started in.
      const folder = node.file("dir") ?? node.project.request.cwd;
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
    const selectors = node.children.filter(({ tag }) => isSelectorTag(tag)).map(makeSelector);
    return nestedResources(node, isSelectorTag).filter((resource) => selectors.every((selects) => selects(resource)));
  }),
  tokens: wrapper((node) => {
    const text = wrappedResources(node, isTokenizerTag)
      .map((resource) => readText(resource, node))
      .join("");
    return splitTokens(node, text).map(([token]) => textResource(token, token));
  }, "encoding"),
  mappedresources: wrapper((node) => {
    const map = mapperIn(node) ?? ((name: string) => [name]);
    const resources = wrappedResources(node, isMapperTag);
    // The name of the checkout's own folder differs from clone to clone.
    if (resources.some(({ file }) => file && file === node.project.request.portableRoot)) node.project.consultHost();
    return resources.flatMap((resource) =>
      map(resource.name)
        .slice(0, node.flag("enablemultiplemappings") ? undefined : 1)
        .map((name) => ({ ...resource, name, text: () => name, isMapped: true })),
    );
  }, "enablemultiplemappings"),
};

const summary = (members: Resource[]): string =>
  JSON.stringify(members.map(({ name, file, content }) => [name, file, content]));

export const keepsMembers = (collection: ExpandedElement): boolean =>
  !collection.has("refid") && collection.flag("cache", CACHING_COLLECTIONS.includes(collection.tag));

/** Lists a collection by its row in the tables. */
export function evaluateCollection(collection: ExpandedElement): Resource[] {
  const { project } = collection;
  const cached = cachedMembers.get(collection);
  if (cached) return [...cached];
  if (!keepsMembers(collection)) return listAnew(collection);
  const members = asOfFirstUse(collection, () => listAnew(collection), summary);
  const isSettled = !project.context.unknownGuard && (!project.isRehearsing || project.call !== undefined);
  // Cached members would lose the mark of the checkout's path.
  if (isSettled && !holdsCheckoutPath(project)) cachedMembers.set(collection, [...members]);
  return members;
}

function listAnew(collection: ExpandedElement): Resource[] {
  if (isPathTag(collection.tag)) return pathMembers(collection);
  return dereferenced(collection, (node) => {
    if (node !== collection) return listResources(node);
    return Object.hasOwn(SINGLE_RESOURCES, node.tag)
      ? [node.findIn(SINGLE_RESOURCES).make(node)]
      : node.findIn(COLLECTIONS).make(node);
  });
}
