// What a step that antenv does not evaluate would have changed, as far as its attributes tell.

import { trim } from "../java/strings.ts";
import { ExpandedElement } from "../project/expanded-element.ts";
import type { Reach } from "../project/overlay/path-state.ts";
import { withDot } from "../project/property-files.ts";
import { attempt, Unknown } from "../properties/unknown.ts";
import { splitFiles } from "../types/path.ts";
import { collectionReach, exactly, withContents } from "./files/reach.ts";

/** The attributes that name a result, beside those that end in "property". Each may hold a list. */
const RESULT_ATTRIBUTES = new Map([
  ["antcallback", ["return"]],
  ["antfetch", ["return"]],
  ["nice", ["currentpriority"]],
  ["stopwatch", ["name"]],
  ["outofdate", ["outputsources", "outputtargets", "alltargets"]],
]);
const REFERENCE_ATTRIBUTES = new Map([
  ["timestampselector", ["outputsetid"]],
  ["pathtofileset", ["name"]],
  ["outofdate", ["outputsourcespath", "outputtargetspath", "alltargetspath"]],
]);
const HOST_INFO = ["NAME", "DOMAIN", "ADDR4", "ADDR6"];

// biome-ignore format: a list of words reads best in rows
const USUAL_DESTINATIONS = [
  "tofile", "todir", "dest", "destfile", "destdir", "jarfile", "zipfile", "warfile", "earfile", "tarfile", "signedjar",
  "output", "error", "out", "outputfile", "outputdirectory", "localtofile", "localtodir",
];
/** The attributes that name what a task changes, beside the usual ones. */
const OWN_DESTINATIONS = new Map([
  ["deltree", ["dir"]],
  ["echoxml", ["file"]],
  ["genkey", ["keystore"]],
  ["manifest", ["file"]],
  ["patch", ["originalfile"]],
  ["record", ["name"]],
  ["rename", ["src"]],
  ["renameext", ["srcdir"]],
  ["symlink", ["link"]],
  ["truncate", ["file"]],
]);
/** Without a destination, these change their sources in place. */
const CHANGED_IN_PLACE = new Map([
  ["fixcrlf", ["file", "srcdir"]],
  ["signjar", ["jar"]],
  ["inifile", ["source"]],
]);
/** The children that name what a task changes. */
const CHANGED_CHILDREN = new Map([
  ["dependset", /^target/],
  ["signjar", /^(fileset|path)$/],
  ["truncate", /./],
]);
/** These may take a path away, beside adding and rewriting. */
export const REMOVING_TASKS: readonly string[] = ["deltree", "dependset", "rename", "renameext", "symlink", "sync"];
/** Without a destination, these write their source's name less its extension. */
const UNPACKING_TASKS = ["gunzip", "bunzip2", "unxz"];
/** For these, such an attribute only names what they read. */
const READ_ONLY_TASKS = ["tempfile", "manifestclasspath", "verifyjar"];

/** The value of an attribute, without counting it as read. */
export function knownAttribute(node: ExpandedElement, attribute: string): string | undefined {
  const value = node.attributes.get(attribute)?.value;
  return typeof value === "string" ? value : undefined;
}

/** The element with its children, and with the `<redirector>` that any of them refers to. */
function withDescendants(node: ExpandedElement): ExpandedElement[] {
  const children = attempt(() => node.children);
  const referred = node.tag === "redirector" ? node.project.reference(knownAttribute(node, "refid") ?? "") : undefined;
  const nested = children instanceof Unknown ? [] : children.flatMap(withDescendants);
  return [node, ...(referred instanceof ExpandedElement ? [referred] : []), ...nested];
}

/** By convention, an attribute whose name ends in "property" names a result. Nested, a bare "property" is only read. */
export function resultNames(node: ExpandedElement, task: string): (string | Unknown)[] {
  const conventional = withDescendants(node).flatMap((each) => {
    const isResult = (name: string): boolean =>
      name.endsWith("property") && (each === node || name !== "property" || task === "inifile");
    return [...each.attributes].filter(([name]) => isResult(name)).map(([, { value }]) => value);
  });
  const listed = (RESULT_ATTRIBUTES.get(task) ?? []).flatMap(
    (attribute) => knownAttribute(node, attribute)?.split(",") ?? [],
  );
  const hostInfo = task === "hostinfo" ? HOST_INFO.map((part) => withDot(knownAttribute(node, "prefix")) + part) : [];
  return [...conventional, ...listed.map(trim), ...hostInfo];
}

export function resultReferences(node: ExpandedElement, task: string): string[] {
  return (REFERENCE_ATTRIBUTES.get(task) ?? []).flatMap((attribute) => knownAttribute(node, attribute) ?? []);
}

/** `<checksum>` puts a file beside each one that it reads. */
function checksumFiles(node: ExpandedElement): Reach[] {
  const ending = node.get("fileext") ?? `.${node.get("algorithm") ?? "MD5"}`;
  const sources = [...exactly(node.file("file")), ...node.children.flatMap(collectionReach)];
  return sources.flatMap((reach) => [...exactly(reach.path + ending), ...(reach.isDeep ? [{ ...reach, ending }] : [])]);
}

/** `<javac>` with no destination puts each class beside its source. */
function classFiles(node: ExpandedElement): Reach[] {
  const sources = [...withContents(...splitFiles(node, "srcdir")), ...node.named("src").flatMap(collectionReach)];
  return sources.map((reach) => ({ ...reach, ending: ".class" }));
}

const named = (node: ExpandedElement, attributes: string[] = []): string[] =>
  attributes.flatMap((name) => (node.get(name) ? node.needFile(name) : []));

function changedWithoutDestination(node: ExpandedElement, task: string): Reach[] {
  if (task === "checksum") return checksumFiles(node);
  if (task === "javac") return classFiles(node);
  if (UNPACKING_TASKS.includes(task)) return exactly(node.file("src")?.replace(/\.\w+$/, ""));
  const changedTags = CHANGED_CHILDREN.get(task);
  const nested = changedTags ? node.children.filter(({ tag }) => changedTags.test(tag)) : [];
  return [...withContents(...named(node, CHANGED_IN_PLACE.get(task))), ...nested.flatMap(collectionReach)];
}

/** Throws an Unknown if one of the paths is. */
export function changedPaths(node: ExpandedElement, task: string): Reach[] {
  if (READ_ONLY_TASKS.includes(task)) return [];
  const redirected = withDescendants(node).flatMap((each) =>
    each.tag === "redirector" ? named(each, ["output", "error"]) : [],
  );
  const usual = named(node, USUAL_DESTINATIONS);
  const main = usual.length > 0 ? withContents(...usual) : changedWithoutDestination(node, task);
  return [...main, ...withContents(...redirected, ...named(node, OWN_DESTINATIONS.get(task)))];
}
