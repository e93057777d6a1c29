// What a step that antenv does not evaluate would have changed, as far as its attributes tell.

import { dirname } from "node:path";
import { PathPattern } from "../../common/globs.ts";
import { orRefusal, Refusal } from "../../diagnostics/diagnostic.ts";
import { paths } from "../java/paths.ts";
import { trim } from "../java/strings.ts";
import { ExpandedElement } from "../project/expanded-element.ts";
import { everyPath, exactly, type Reach, type Selection, withContents } from "../project/overlay/reach.ts";
import { withDot } from "../project/property-files.ts";
import type { Reference } from "../project/vocabulary.ts";
import { attempt, Unknown } from "../properties/unknown.ts";
import { isMapperTag } from "../types/mappers.ts";
import { splitFiles } from "../types/path.ts";
import { ownPatterns } from "../types/patterns.ts";
import { follow } from "../types/references.ts";
import { linkedReach } from "./files/linked-reach.ts";
import { collectionReach } from "./files/reach.ts";
import { filesInArguments, runsRemovingProgram } from "./program-arguments.ts";

/** A row of `skipped-table.ts`. The first three fields are plain data, so they can be read without evaluating a build. */
export interface SkippedTask {
  /** The attributes that name or list properties that it sets, beside those that end in "property". */
  propertyAttributes?: string[];
  /** The properties that it sets below its `prefix` attribute. */
  prefixedProperties?: string[];
  /** Whether a nested element's bare "property" attribute is set too. It is usually only read. */
  setsNestedProperty?: boolean;
  /** Whether it gives its results over any earlier value. */
  overrides?: boolean;
  /** For one of ant-contrib's tasks: whether its attributes name every property that it sets. */
  namesAllProperties?: boolean;
  /** The attributes that name a reference that it makes. */
  referenceAttributes?: string[];
  /** The attributes that name what it changes, beside the usual destinations. */
  pathAttributes?: string[];
  /** What it changes if it has none of the usual destinations. */
  withoutDestination?(node: ExpandedElement): Reach[];
  /** Which of the files inside those folders it changes, if its attributes tell. */
  changesOnly?(node: ExpandedElement): Selection["holds"] | undefined;
  /** What it changes through folder links inside those folders. The function that it gives reads the disk. */
  changesThroughLinks?(node: ExpandedElement): (() => Reach[]) | undefined;
  /** `reads`: it changes no file, whatever its attributes look like. `removes`: it may also take a path away. */
  files?: "reads" | "removes";
  /** Whether it runs a program. This is the default for a task that is not Ant's own. */
  mayMakeAnyFile?: boolean;
  callsTarget?: boolean;
  runsOtherBuilds?: boolean;
  /** Whether a `<trycatch>` is never there for it. */
  neverFails?: boolean;
  /** Its children are steps, which may or may not run. */
  container?: boolean;
  /** Stands in for all of the above. */
  skip?(node: ExpandedElement): void;
}

// biome-ignore format: a list of words reads best in rows
const USUAL_DESTINATIONS = [
  "tofile", "todir", "dest", "destfile", "destdir", "jarfile", "zipfile", "warfile", "earfile", "tarfile", "signedjar",
  "out", "outputfile", "outputdirectory", "localtofile", "localtodir",
];

/** A step that has these still changes all that it would without them. */
const LOGS = ["output", "error"];

/** The element with its children, and with the `<redirector>` that any of them refers to, which may be unknown. */
function withDescendants(node: ExpandedElement): ExpandedElement[] {
  const followed = (reference: Reference): ExpandedElement[] =>
    reference instanceof ExpandedElement ? withDescendants(reference) : [];
  const referred = node.tag === "redirector" && node.has("refid") ? follow(node, "refid", followed) : [];
  return [node, ...referred, ...node.possibleChildren.flatMap(withDescendants)];
}

/** By convention, an attribute whose name ends in "property" names a result. */
export function resultNames(node: ExpandedElement, task: SkippedTask): (string | Unknown)[] {
  const parts = attempt(() => withDescendants(node));
  const conventional = (parts instanceof Unknown ? [node, parts] : parts).flatMap((each) => {
    if (each instanceof Unknown) return each;
    const isResult = (name: string): boolean =>
      name.endsWith("property") && (each === node || name !== "property" || task.setsNestedProperty === true);
    return [...each.attributes].filter(([name]) => isResult(name)).map(([, { value }]) => value);
  });
  const lists = (task.propertyAttributes ?? []).flatMap((attribute) => node.attributes.get(attribute)?.value ?? []);
  const listed = lists.flatMap<string | Unknown>((list) =>
    list instanceof Unknown ? list : list.split(",").map(trim),
  );
  const prefixed = (task.prefixedProperties ?? []).map((name) => attempt(() => withDot(node.get("prefix")) + name));
  return [...conventional, ...listed, ...prefixed];
}

const checksumEnding = (node: ExpandedElement): string => node.get("fileext") ?? `.${node.get("algorithm") ?? "MD5"}`;

/** `<checksum>` puts a file beside each one that it reads. */
export const CHECKSUM: SkippedTask = {
  withoutDestination(node) {
    const sources = [...exactly(node.file("file")), ...node.children.flatMap(collectionReach)];
    return sources.flatMap((reach) => [
      ...exactly(reach.path + checksumEnding(node)),
      ...(reach.isDeep ? [reach] : []),
    ]);
  },
  changesOnly(node) {
    const ending = checksumEnding(node);
    return (name) => name.endsWith(ending);
  },
};

/** With no destination, `<javac>` puts each class beside its source. In one, annotation processors write too. */
export const JAVAC: SkippedTask = {
  pathAttributes: ["nativeheaderdir"],
  withoutDestination: (node) => [
    ...withContents(...splitFiles(node, "srcdir")),
    ...node.named("src").flatMap(collectionReach),
  ],
  changesOnly: (node) => (name) => (node.has("destdir") ? /\.(class|java)$|^META-INF\// : /\.class$/).test(name),
};

/** The patterns of a task that is a fileset itself. Its selectors and the default excludes could only take more away. */
function patternsOf(node: ExpandedElement): { includes: PathPattern[]; excludes: PathPattern[] } {
  const compile = (list: string[]): PathPattern[] =>
    list.map((pattern) => new PathPattern(pattern, node.flag("casesensitive", true)));
  const compiled = orRefusal(() =>
    attempt(() => {
      const { includes = ["**"], excludes = [] } = ownPatterns(node);
      return { includes: compile(includes), excludes: compile(excludes) };
    }),
  );
  const isUntold = compiled instanceof Unknown || compiled instanceof Refusal;
  return isUntold ? { includes: [new PathPattern("**", true)], excludes: [] } : compiled;
}

export const FIXCRLF: SkippedTask = {
  withoutDestination: inPlace(["file", "srcdir"]),
  changesOnly(node) {
    if (node.has("file")) return undefined;
    const { includes, excludes } = patternsOf(node);
    const matches = (list: PathPattern[], name: string): boolean => list.some((each) => each.matches(name.split("/")));
    return (name) => matches(includes, name) && !matches(excludes, name);
  },
  changesThroughLinks(node) {
    const folder = attempt(() => node.file("srcdir"));
    if (typeof folder !== "string" || node.has("destdir")) return undefined;
    const { includes } = patternsOf(node);
    return () => linkedReach(node, folder, includes);
  },
};

/** A parser generator, whose `target` is the grammar. */
export const GENERATES_BESIDE_TARGET: SkippedTask = {
  withoutDestination: (node) => withContents(...named(node, ["target"]).map(dirname)),
};

/** Whatever a later step writes through the new link lands on its target. */
export function linkTarget(node: ExpandedElement): Reach[] {
  const [link, target] = [node.file("link"), node.get("resource")];
  return withContents(link && target && paths.resolve(dirname(link), target));
}

/** The file has a name that no other has, so it shows only in the listing of its folder. */
export const CREATED_TEMPFILE: SkippedTask = {
  withoutDestination: (node) => withContents(node.project.baseDir),
  changesOnly: () => () => false,
};

const named = (node: ExpandedElement, attributes: string[]): string[] =>
  attributes.flatMap((name) => (node.get(name) ? node.needFile(name) : []));

/** The source's name less its extension. */
export const unpackedFile = (node: ExpandedElement): Reach[] =>
  node.has("src") ? exactly(node.needFile("src").replace(/\.\w+$/, "")) : everyPath(node);

/** The sources that these attributes and children name. */
export function inPlace(attributes: string[], childTags?: RegExp): (node: ExpandedElement) => Reach[] {
  return (node) => {
    const nested = childTags ? node.children.filter(({ tag }) => childTags.test(tag)) : [];
    return [...withContents(...named(node, attributes)), ...nested.flatMap(collectionReach)];
  };
}

export const mayRemove = (node: ExpandedElement, task: SkippedTask): boolean =>
  task.files === "removes" || runsRemovingProgram(node);

/** `<apply>` hands its program the members of its collections, and the names that its mapper makes of them. */
export function appliedFiles(node: ExpandedElement): Reach[] {
  const isMapped = node.children.some(({ tag }) => isMapperTag(tag));
  const collections = node.children.filter(
    ({ tag }) => !["arg", "env", "redirector", "srcfile", "targetfile"].includes(tag),
  );
  return (isMapped ? everyPath(node) : collections.flatMap(collectionReach)).map((reach) => ({
    ...reach,
    isGuess: true,
  }));
}

/** Whether the element is a mapper whose names need not lie in the step's destination. */
const mapsAnywhere = (node: ExpandedElement): boolean =>
  /^(output|error)mapper$/.test(node.tag) || (isMapperTag(node.tag) && node.peek("to")?.includes("..") === true);

/** Throws an Unknown if one of the paths is. */
export function changedPaths(node: ExpandedElement, task: SkippedTask): Reach[] {
  if (task.files === "reads") return [];
  const nested = withDescendants(node).slice(1);
  const mapped = nested.some(mapsAnywhere) ? everyPath(node) : [];
  const further = [
    ...named(node, [...LOGS, ...(task.pathAttributes ?? [])]),
    ...nested.flatMap((each) => named(each, [...LOGS, ...USUAL_DESTINATIONS])),
  ];
  const usual = named(node, USUAL_DESTINATIONS);
  const main = usual.length > 0 ? withContents(...usual) : (task.withoutDestination?.(node) ?? []);
  const holds = task.changesOnly?.(node);
  const only: Selection | undefined = holds && { holds, adds: usual.length > 0 ? "others" : "held" };
  const narrowed = main.map((reach) => ({ ...reach, only }));
  return [...mapped, ...filesInArguments(node, nested), ...narrowed, ...withContents(...further)];
}
