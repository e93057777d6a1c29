// What single elements do with properties, as far as their text tells.

import type { Element } from "../project/element.ts";
import { withDot } from "../project/property-files.ts";
import type { SkippedTask } from "../tasks/skipped-effects.ts";
import { skippedTask } from "../tasks/skipped-table.ts";
import type { Load } from "./mention.ts";

export const tagOf = ({ name }: Element): string => name.toLowerCase();

export function attributeOf(element: Element | undefined, wanted: string): string | undefined {
  return element?.attributes.find(({ name }) => name.toLowerCase() === wanted)?.value;
}

export function attributesOf({ attributes }: Element, wanted: string[]): string[] {
  return attributes.filter(({ name }) => wanted.includes(name.toLowerCase())).map(({ value }) => value);
}

/** These elements, and all that they hold. */
export function elementsIn(roots: readonly Element[]): Element[] {
  const elements = [...roots];
  // An array's iterator also visits what is added on the way.
  for (const { children } of elements) for (const child of children) elements.push(child);
  return elements;
}

interface Row extends Pick<SkippedTask, "propertyAttributes" | "prefixedProperties"> {
  /** The attributes that name a property that it sets, beside those that end in "property". */
  sets?: string[];
  /** The attributes that name a property that it reads, or only tests. */
  reads?: string[];
  tests?: string[];
  /** Whether an unset reference in it is a common way to say "no". */
  toleratesUnset?: boolean;
  /** What its nested text is, if Ant does not expand that. */
  text?: "script" | "plain";
}

const SCRIPT: Row = { text: "script" };
const TOLERANT: Row = { toleratesUnset: true };

const ROWS = new Map<string, Row>(
  Object.entries({
    bool: TOLERANT,
    buildnumber: { prefixedProperties: ["build.number"] },
    contains: TOLERANT,
    description: { text: "plain" },
    equals: TOLERANT,
    available: TOLERANT,
    foreach: { sets: ["param"] },
    groovy: SCRIPT,
    isfalse: TOLERANT,
    ispropertyfalse: { tests: ["property"] },
    ispropertytrue: { tests: ["property"] },
    isset: { tests: ["property"] },
    istrue: TOLERANT,
    matches: TOLERANT,
    math: { sets: ["result"] },
    param: { sets: ["name"] },
    property: { sets: ["name"] },
    propertycopy: { sets: ["name"], reads: ["from"] },
    propertyref: { reads: ["name"] },
    propertyresource: { reads: ["name"] },
    replacefilter: { reads: ["property"] },
    replacetoken: { text: "plain" },
    replacevalue: { text: "plain" },
    script: SCRIPT,
    scriptcondition: SCRIPT,
    scriptdef: SCRIPT,
    scriptfilter: SCRIPT,
    scriptmapper: SCRIPT,
    scriptselector: SCRIPT,
    switch: TOLERANT,
    tstamp: { prefixedProperties: ["DSTAMP", "TSTAMP", "TODAY"] },
    urlencode: { sets: ["name"] },
    var: { sets: ["name"] },
  } satisfies Record<string, Row>),
);

/** What a task sets that has no row here, the table of skipped tasks tells. */
export function rowFor(element: Element): Row {
  const tag = tagOf(element);
  return ROWS.get(tag) ?? skippedTask(tag);
}

/** Their `<param>` is for a stylesheet or a filter, and is no property. */
const WITH_OWN_PARAMETERS = ["xslt", "style", "report", "filterreader", "custom", "modified", "doclet"];

/** The names that an element's attributes say that it sets. */
export function namesSetBy(element: Element, parent: Element): string[] {
  const tag = tagOf(element);
  if (tag === "param" && WITH_OWN_PARAMETERS.includes(tagOf(parent))) return [];
  const { sets, reads, tests, propertyAttributes } = rowFor(element);
  const prefix = tagOf(parent) === "tstamp" ? withDot(attributeOf(parent, "prefix")) : "";
  const names: string[] = [];
  for (const { name, value } of element.attributes) {
    const attribute = name.toLowerCase();
    const isResult = attribute.endsWith("property") && !reads?.includes(attribute) && !tests?.includes(attribute);
    if (propertyAttributes?.includes(attribute)) for (const each of value.split(",")) names.push(each.trim());
    else if (isResult || sets?.includes(attribute)) names.push(prefix + value);
  }
  return names;
}

export function namesImpliedBy(element: Element, parent: Element): string[] {
  // The build may load the file that it writes.
  if (tagOf(parent) === "propertyfile") return [attributeOf(element, "key") ?? []].flat();
  const names = tagOf(element) === "property" ? hostPatternsOf(element) : rowFor(element).prefixedProperties;
  return names?.map((name) => withDot(attributeOf(element, "prefix")) + name) ?? [];
}

function hostPatternsOf(property: Element): string[] {
  const prefixes = attributesOf(property, ["environment", "runtime"]);
  return prefixes.map((prefix) => `${withDot(prefix)}*`);
}

/** The names that an element selects by their start or by a regular expression, as a pattern that takes in at least those. */
export function namesSelectedBy(element: Element): string | undefined {
  const tag = tagOf(element);
  if (tag !== "propertyref" && tag !== "echoproperties" && tag !== "propertyselector") return undefined;
  const prefix = attributeOf(element, "prefix");
  const regex = attributeOf(element, "regex") ?? attributeOf(element, "match");
  if (regex === undefined) return prefix && `${prefix}*`;
  const plainStart = /^\^?((?:\w|\\\.)*)(?![?*{])/.exec(regex)?.[1]?.replaceAll("\\", "");
  return regex.includes("|") ? "*" : `*${plainStart ?? ""}*`;
}

export function loadBy(element: Element, isStep: boolean): Omit<Load, "site"> | undefined {
  const kind = kindOfLoad(element, isStep);
  if (!kind) return undefined;
  const file = attributeOf(element, "file") ?? attributeOf(element, "srcfile");
  const prefix = kind === "import" ? "" : withDot(attributeOf(element, "prefix"));
  const isFiltered = element.children.some((child) => tagOf(child) === "filterchain");
  return { kind, file, prefix, isFiltered };
}

function kindOfLoad(element: Element, isStep: boolean): Load["kind"] | undefined {
  const tag = tagOf(element);
  const hasSource =
    (tag === "property" || tag === "var") && attributesOf(element, ["file", "url", "resource"]).length > 0;
  if (hasSource || tag === "loadproperties") return "properties";
  if (tag === "xmlproperty") return "xml";
  return isStep && (tag === "import" || tag === "include") ? "import" : undefined;
}

const WRITERS_OF_FILE = ["echo", "replace", "replaceregexp"];
const DESTINATIONS = ["tofile", "destfile", "dest", "output"];

/** The single files that a step writes, as their names are written. */
export function filesWrittenBy(step: Element): string[] {
  return attributesOf(step, WRITERS_OF_FILE.includes(tagOf(step)) ? [...DESTINATIONS, "file"] : DESTINATIONS);
}
