// What single elements do with properties, as far as their text tells.

import type { Element } from "../project/element.ts";
import { withDot } from "../project/property-files.ts";
import { skippedTask } from "../tasks/skipped-table.ts";
import type { Load } from "./mention.ts";

export const tagOf = ({ name }: Element): string => name.toLowerCase();

export function attributeOf(element: Element | undefined, wanted: string): string | undefined {
  return element?.attributes.find(({ name }) => name.toLowerCase() === wanted)?.value;
}

/** These elements, and all that they hold. */
export function elementsIn(roots: readonly Element[]): Element[] {
  const elements = [...roots];
  // An array's iterator also visits what is added on the way.
  for (const { children } of elements) for (const child of children) elements.push(child);
  return elements;
}

interface Row {
  /** The attributes that name a property that it sets, beside those that end in "property". */
  sets?: string[];
  /** The names that it sets below its `prefix`, without spelling them out. */
  implies?: string[];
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
    buildnumber: { implies: ["build.number"] },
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
    tstamp: { implies: ["DSTAMP", "TSTAMP", "TODAY"] },
    urlencode: { sets: ["name"] },
    var: { sets: ["name"] },
  } satisfies Record<string, Row>),
);

export const rowFor = (element: Element): Row => ROWS.get(tagOf(element)) ?? {};

/** Their `<param>` is for a stylesheet or a filter, and is no property. */
const WITH_OWN_PARAMETERS = ["xslt", "style", "report", "filterreader", "custom", "modified", "doclet"];

/** The names that an element's attributes say that it sets. */
export function namesSetBy(element: Element, parent: Element): string[] {
  const [tag, parentTag] = [tagOf(element), tagOf(parent)];
  if (tag === "param" && WITH_OWN_PARAMETERS.includes(parentTag)) return [];
  const { sets = [], reads = [], tests = [] } = rowFor(element);
  const listing = skippedTask(tag).propertyAttributes ?? [];
  const prefix = parentTag === "tstamp" ? withDot(attributeOf(parent, "prefix")) : "";
  return element.attributes.flatMap(({ name, value }) => {
    const attribute = name.toLowerCase();
    if (listing.includes(attribute)) return value.split(",").map((each) => each.trim());
    const isResult = attribute.endsWith("property") && !reads.includes(attribute) && !tests.includes(attribute);
    return isResult || sets.includes(attribute) ? prefix + value : [];
  });
}

export function namesImpliedBy(element: Element, parent: Element): string[] {
  // The build may load the file that it writes.
  if (tagOf(parent) === "propertyfile") return [attributeOf(element, "key") ?? []].flat();
  const host = tagOf(element) === "property" ? ["environment", "runtime"] : [];
  const names = [
    ...(rowFor(element).implies ?? skippedTask(tagOf(element)).prefixedProperties ?? []),
    ...host.flatMap((source) => attributeOf(element, source) ?? []).map((prefix) => `${withDot(prefix)}*`),
  ];
  return names.map((name) => withDot(attributeOf(element, "prefix")) + name);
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

const isExpandingFilter = (element: Element): boolean => tagOf(element) === "expandproperties";

export function loadBy(element: Element, isStep: boolean): Omit<Load, "site"> | undefined {
  const tag = tagOf(element);
  const file = attributeOf(element, "file") ?? attributeOf(element, "srcfile");
  const prefix = withDot(attributeOf(element, "prefix"));
  const hasOtherSource = ["url", "resource"].some((name) => attributeOf(element, name) !== undefined);
  if (tag === "loadproperties" || ((tag === "property" || tag === "var") && (file !== undefined || hasOtherSource)))
    return {
      kind: "properties",
      file,
      prefix,
      isFiltered: element.children.some((child) => tagOf(child) === "filterchain"),
    };
  if (tag === "xmlproperty") return { kind: "xml", file, prefix };
  if (!isStep) return undefined;
  if (tag === "import" || tag === "include") return { kind: "import", file, prefix: "" };
  return file !== undefined && elementsIn(element.children).some(isExpandingFilter)
    ? { kind: "template", file, prefix: "" }
    : undefined;
}

const WRITERS_OF_FILE = ["echo", "replace", "replaceregexp"];

/** The single files that a step writes, as their names are written. */
export function filesWrittenBy(step: Element): string[] {
  const attributes = [
    "tofile",
    "destfile",
    "dest",
    "output",
    ...(WRITERS_OF_FILE.includes(tagOf(step)) ? ["file"] : []),
  ];
  return attributes.flatMap((name) => attributeOf(step, name) ?? []);
}
