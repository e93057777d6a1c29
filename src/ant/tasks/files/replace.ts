import { latin1 } from "../../../syntax/decode.ts";
import { decodeAsJava } from "../../java/charsets.ts";
import { JavaRegex } from "../../java/regex.ts";
import { LINE_SEPARATOR } from "../../java/strings.ts";
import { inspectText } from "../../project/checkout-path.ts";
import type { ExpandedElement } from "../../project/expanded-element.ts";
import type { RehearsedFile } from "../../project/overlay/path-state.ts";
import type { Rehearsal } from "../../project/overlay/rehearsal.ts";
import type { Resume } from "../../project/project.ts";
import { fileAt, fileIn, type Resource } from "../../project/resource.ts";
import { keptTime } from "../../types/file-times.ts";
import { scannedResources } from "../../types/fileset.ts";
import { entriesInFile, usedValue } from "../../types/filterset.ts";
import { nestedResources } from "../../types/nested.ts";
import { PATTERN_ATTRIBUTES } from "../../types/patterns.ts";
import { decodeTemplate, encodingFor } from "../../types/read-text.ts";
import { nestedAttribute } from "../../types/regexp.ts";
import { replaceEach, spendOnText } from "../../types/work.ts";
import { isPartOfFileset } from "./delete.ts";
import { rehearsed } from "./file-task.ts";
import { sourcesReach } from "./reach.ts";
import { encodeText } from "./write-text.ts";

/** `edit` gives undefined where Ant leaves the file alone. */
function rewrite(
  node: ExpandedElement,
  rehearsal: Rehearsal,
  resume: Resume,
  resource: Resource,
  edit: (text: string) => string | undefined,
): void {
  const path = resource.file ?? rehearsal.fail(`${resource.name} is no file`);
  const before = fileAt(node.project, path) as RehearsedFile;
  const content = rehearsal.lazily(() =>
    resume(() => {
      const { bytes, uses } = before.content();
      node.project.noteUses(uses);
      const edited = edit(decodeAsJava(bytes, encodingFor(node, latin1(bytes))));
      rehearsal.spend("rehearsed bytes", edited?.length ?? bytes.length);
      if (edited === undefined) return { bytes, uses };
      // Bad bytes do harm only once the file is written again.
      decodeTemplate(node, bytes, before.original ?? path);
      return encodeText(node, edited);
    }),
  );
  // A <trycatch> must know at once whether the step fails.
  if (node.project.context.catching) content();
  const isUnchanged = (): boolean => node.flag("preservelastmodified") || content().bytes === before.content().bytes;
  rehearsal.put(path, {
    kind: "file",
    template: before.template,
    content,
    modified: () => (isUnchanged() ? keptTime(node, before.modified()) : rehearsal.overlay.now),
  });
}

/** A token or a value, which may be an attribute or nested text. Nested text is expanded only on request. */
function textFrom(node: ExpandedElement, attribute: string, tag: string): string | undefined {
  const nested = node.named(tag).map((child) => (child.flag("expandproperties") ? child.text : child.unexpandedText));
  return node.has(attribute) || nested.length > 0 ? (node.get(attribute) ?? "") + nested.join("") : undefined;
}

/** The value that a `<replacefilter property>` takes from the task's `propertyfile`. */
function valueFromFile(node: ExpandedElement, filter: ExpandedElement): string | undefined {
  const key = filter.get("property");
  if (key === undefined) return undefined;
  const entry = entriesInFile(node, "propertyfile").findLast(({ name }) => name === key);
  return entry ? usedValue(node, entry) : filter.refuse(`the "propertyfile" has no "${key}"`, "Add it there.");
}

/** The task's own token comes first, and each later one works on the result. */
function replacements(node: ExpandedElement): [token: string, value: string][] {
  const withLineEnds = (text: string): string => text.replace(/\r?\n/g, LINE_SEPARATOR);
  const token = textFrom(node, "token", "replacetoken");
  const value = textFrom(node, "value", "replacevalue") ?? "";
  const nested = node.named("replacefilter").map((filter): [string, string] => {
    filter.accept({ attributes: ["token", "value", "property"], children: ["replacetoken", "replacevalue"] });
    const ownValue = valueFromFile(node, filter) ?? textFrom(filter, "value", "replacevalue");
    return [textFrom(filter, "token", "replacetoken") ?? "", ownValue ?? value];
  });
  const pairs: typeof nested = token === undefined ? nested : [[withLineEnds(token), withLineEnds(value)], ...nested];
  if (pairs.length === 0 || pairs.some(([each]) => each === ""))
    node.refuse("<replace> has an empty token", "Give it one.");
  return pairs;
}

/** Undefined if no token turns up. */
function replaceTokens(node: ExpandedElement, text: string): string | undefined {
  let edited: string | undefined;
  for (const [token, value] of replacements(node)) {
    const current = edited ?? text;
    spendOnText(node, current.length);
    // A placeholder such as @name@ is no part of a path, but a plain word may be.
    if (/^[\w\\/.: -]+$/.test(token)) inspectText(node.project);
    if (current.includes(token)) edited = replaceEach(current, token, () => value);
  }
  return edited;
}

const REPLACE_OPTIONS = ["replacetoken", "replacevalue", "replacefilter"];
const isNotCollection = (tag: string): boolean => REPLACE_OPTIONS.includes(tag) || isPartOfFileset(tag);

export const replace = rehearsed({
  attributes: [
    "file",
    "dir",
    "token",
    "value",
    "encoding",
    "summary",
    "propertyfile",
    "preservelastmodified",
    "defaultexcludes",
    ...PATTERN_ATTRIBUTES,
  ],
  children: "*",
  reaches: (node) => sourcesReach(node, isNotCollection),
  rehearse(node, rehearsal, resume) {
    const edit = (text: string): string | undefined => replaceTokens(node, text);
    const inFolder = node.has("dir") ? scannedResources(node) : [];
    const resources = [...fileIn(node, "file"), ...inFolder, ...nestedResources(node, isNotCollection)];
    rehearsal.overlay.admitMembers(resources.length);
    for (const resource of resources) {
      if (resource.kind() !== "file") rehearsal.fail(`${resource.file} does not exist`);
      rewrite(node, rehearsal, resume, resource, edit);
    }
  },
});

const isRegexOption = (tag: string): boolean => tag === "regexp" || tag === "substitution";

/** Undefined if nothing changes. */
function replaceMatches(node: ExpandedElement, text: string): string | undefined {
  inspectText(node.project);
  const flags = node.get("flags") ?? "";
  const regex = new JavaRegex(nestedAttribute(node, "regexp", "pattern") ?? node.need("match"), flags);
  const replacement = (): string => nestedAttribute(node, "substitution", "expression") ?? node.need("replace");
  const edit = (part: string): string =>
    regex.test(part) ? regex.replace(part, replacement(), flags.includes("g")) : part;
  // The empty text after the last line end counts as a line too, unless that is a lone CR.
  const edited = node.flag("byline") ? replaceEach(text, /(?<=^|\n|\r(?!\n|$))[^\r\n]*/g, edit) : edit(text);
  return edited === text ? undefined : edited;
}

export const replaceregexp = rehearsed({
  attributes: ["file", "match", "replace", "flags", "byline", "encoding", "preservelastmodified", "failonerror"],
  children: "*",
  reaches: (node) => sourcesReach(node, isRegexOption),
  rehearse(node, rehearsal, resume) {
    const resources = [...fileIn(node, "file"), ...nestedResources(node, isRegexOption)];
    rehearsal.overlay.admitMembers(resources.length);
    for (const resource of resources) {
      if (resource.kind() === "file") rewrite(node, rehearsal, resume, resource, (text) => replaceMatches(node, text));
      else if (node.flag("failonerror")) rehearsal.fail(`${resource.file} does not exist`);
    }
  },
});
