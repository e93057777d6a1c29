// Ant's filtersets, which replace tokens such as @VERSION@ while a file is copied.

import { remembered } from "../../common/collections.ts";
import type { Place } from "../../diagnostics/diagnostic.ts";
import { enforce } from "../../diagnostics/limits.ts";
import { latin1 } from "../../syntax/decode.ts";
import { refuseMissing } from "../project/element.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { parseWithoutConflicts } from "../project/property-files.ts";
import { fileAt, needFileIn } from "../project/resource.ts";
import { type RawEntry, usesWithin } from "../properties/expand-entries.ts";
import { known, Unknown } from "../properties/unknown.ts";
import type { Write } from "../properties/write.ts";
import { asOfFirstUse } from "./first-use.ts";
import { listResources } from "./nested.ts";
import { dereferenced } from "./references.ts";
import { lineTokens } from "./tokenizers.ts";
import { spendOnItems, spendOnText } from "./work.ts";

export interface TokenSet {
  begin: string;
  end: string;
  recurses: boolean;
  /** The values are asked for only when their token turns up, so that an unknown one spoils no other file. */
  values: Map<string, () => string>;
}

/** The entries of the property file that an attribute names, with no reference expanded. */
export function entriesInFile(node: ExpandedElement, attribute: string): readonly RawEntry[] {
  const path = node.needFile(attribute);
  const file = fileAt(node.project, path) ?? refuseMissing("file", path);
  if (file.entries) return file.entries;
  const { bytes, uses } = file.content();
  const entries = parseWithoutConflicts({ path, text: latin1(bytes), syntax: "properties" });
  return entries.map((entry) => ({ ...entry, uses: usesWithin(entry.value, uses) }));
}

const entryWrites = new WeakMap<RawEntry, Write>();

/** The value of such an entry. It is noted like a property that is read, so that a secret stays one. */
export function usedValue({ project }: ExpandedElement, entry: RawEntry): string {
  const write = remembered(entryWrites, entry, () => {
    const place = entry.source ? (entry as Place) : project.step.place;
    const made = { ...project.write(entry.name, entry.value), place, uses: entry.uses ?? [], local: true };
    project.store.writes.push(made);
    return made;
  });
  project.uses.push({ name: entry.name, write });
  return known(entry.value);
}

function tokensInFile(node: ExpandedElement, attribute: string): [string, () => string][] {
  const summary = (all: readonly RawEntry[]): string =>
    JSON.stringify(all.map(({ name, value }) => [name, typeof value === "string" ? value : null]));
  const entries = asOfFirstUse(node, () => entriesInFile(node, attribute), summary);
  return entries.map((entry) => [entry.name, () => usedValue(node, entry)]);
}

/** For a `<filterset>` and a `<filter>` alike. Of two values for one token the last counts, and files are read last. */
function tokensIn(element: ExpandedElement): [string, () => string][] {
  return dereferenced(element, (node) => {
    if (node.tag === "propertyset") return listResources(node).map(({ name, content }) => [name, () => content ?? ""]);
    node.accept({
      attributes: ["token", "value", "filtersfile", "begintoken", "endtoken", "recurse", "onmissingfiltersfile"],
      children: ["filter", "filtersfile", "filterset", "propertyset"],
    });
    const own: [string, () => string][] = node.has("token") ? [[node.need("token"), () => node.need("value")]] : [];
    const mayLackFiles = (node.choice("onmissingfiltersfile", ["fail", "warn", "ignore"]) ?? "fail") !== "fail";
    const inFile = (holder: ExpandedElement, attribute: string): [string, () => string][] =>
      mayLackFiles && !needFileIn(holder, attribute).kind() ? [] : tokensInFile(holder, attribute);
    const tokens = [
      ...own,
      ...node.children.filter(({ tag }) => tag !== "filtersfile").flatMap(tokensIn),
      ...(node.has("filtersfile") ? inFile(node, "filtersfile") : []),
      ...node.named("filtersfile").flatMap((child) => inFile(child, "file")),
    ];
    spendOnItems(node, tokens.length);
    return tokens;
  });
}

function replaceTokens(task: ExpandedElement, line: string, set: TokenSet, open: string[]): string {
  const { begin, end, values } = set;
  spendOnText(task, line.length);
  let result = "";
  let copied = 0;
  for (let start = line.indexOf(begin); start >= 0; start = line.indexOf(begin, copied)) {
    // A token has at least one character.
    const stop = line.indexOf(end, start + begin.length + 1);
    if (stop < 0) break;
    spendOnItems(task, 1 + open.length);
    spendOnText(task, stop - start);
    const token = line.slice(start + begin.length, stop);
    const value = values.get(token)?.();
    if (open.includes(token)) throw new Unknown(`the token ${token} of a filterset refers to itself`);
    if (value === undefined) result += line.slice(copied, start + 1);
    else
      result += line.slice(copied, start) + (set.recurses ? replaceTokens(task, value, set, [...open, token]) : value);
    copied = value === undefined ? start + 1 : stop + end.length;
    enforce("value size", result.length, "the filtered text");
  }
  return result + line.slice(copied);
}

/** The `<filter>` steps so far if the task asks for them, and then its own filtersets. Empty ones are left out. */
export function tokenSetsFor(task: ExpandedElement): TokenSet[] {
  const globalTokens = task.flag("filtering") ? known(task.project.state.globalFilters.value).flatMap(tokensIn) : [];
  const globalSet: TokenSet = { begin: "@", end: "@", recurses: true, values: new Map(globalTokens) };
  const ownSets = task.named("filterset").map((element) =>
    dereferenced(
      element,
      (node): TokenSet => ({
        begin: node.get("begintoken") || "@",
        end: node.get("endtoken") || "@",
        recurses: node.flag("recurse", true),
        values: new Map(tokensIn(node)),
      }),
    ),
  );
  return [globalSet, ...ownSets].filter(({ values }) => values.size > 0);
}

export function applyFilterSets(task: ExpandedElement, sets: TokenSet[], text: string): string {
  let result = "";
  for (const [line, lineEnd] of lineTokens(text)) {
    result += sets.reduce((current, set) => replaceTokens(task, current, set, []), line + lineEnd);
    enforce("value size", result.length, "the filtered text");
  }
  return result;
}
