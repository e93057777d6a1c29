import { equalsIgnoreCase, trim } from "../java/strings.ts";
import { type Apart, apartFromPath, isInCheckout } from "../project/checkout-path.ts";
import { ExpandedElement } from "../project/expanded-element.ts";
import { known } from "../properties/unknown.ts";
import { foldCase } from "../types/comparison.ts";
import { isPathTag } from "../types/path.ts";
import { singleRegex } from "../types/regexp.ts";
import type { Condition } from "./table.ts";

function truthOf(node: ExpandedElement): boolean {
  node.need("value");
  return node.flag("value");
}

function isReference(node: ExpandedElement): boolean {
  const { references, hasThirdPartyLibrary } = node.project.state;
  const reference = known(references.get(node.need("refid")));
  if (!reference && hasThirdPartyLibrary.value)
    throw node.notEvaluated("the third-party tasks that may define this reference");
  const type = node.get("type");
  if (!reference || type === undefined) return reference !== undefined;
  const tag = reference instanceof ExpandedElement ? reference.tag : "files" in reference ? "path" : "";
  const actual = isPathTag(tag) ? "path" : tag;
  const plainTypes = ["path", "fileset", "dirset", "filelist", "patternset", "property"];
  if (actual !== type && !(plainTypes.includes(actual) && plainTypes.includes(type)))
    throw node.notEvaluated(`whether a <${tag}> is a ${type}`);
  return actual === type;
}

/** Whether `one` compares with `other` alike in every clone. A path in the checkout never equals what is no path. */
function comparesAlike({ project }: ExpandedElement, one: Apart<string>, other: Apart<string>): boolean {
  if (!one.heldPath) return true;
  return isInCheckout(project, one.result) && (other.heldPath || !/[\\/]/.test(other.result));
}

/** Conditions on strings, properties and references. */
export const TEXT_CONDITIONS: Record<string, Condition> = {
  isset: { attributes: ["property"], test: (node) => node.project.isSet(node.need("property")) },
  istrue: { attributes: ["value"], test: truthOf },
  isfalse: { attributes: ["value"], test: (node) => !truthOf(node) },
  isfailure: { attributes: ["code"], test: (node) => node.integer("code", 0) !== 0 },
  isreference: { attributes: ["refid", "type"], test: isReference },
  equals: {
    attributes: ["arg1", "arg2", "casesensitive", "trim", "forcestring"],
    test(node) {
      const isObject = node.element.attributes.some(({ value }) => /^\$\{ant\.refid:[^}]*\}$/.test(value));
      if (isObject && !node.flag("forcestring"))
        throw node.notEvaluated("<equals> on a reference's own object", 'add forcestring="true"');
      const argument = (name: string): string => (node.flag("trim") ? trim(node.need(name)) : node.need(name));
      const first = apartFromPath(node.project, () => argument("arg1"));
      const second = apartFromPath(node.project, () => argument("arg2"));
      const [a, b] = [first.result, second.result];
      if (!comparesAlike(node, first, second) || !comparesAlike(node, second, first)) node.project.consultHost();
      return node.flag("casesensitive", true) ? a === b : equalsIgnoreCase(a, b);
    },
  },
  contains: {
    attributes: ["string", "substring", "casesensitive"],
    test: (node) => foldCase(node, node.need("string")).includes(foldCase(node, node.need("substring"))),
  },
  matches: {
    attributes: ["string", "pattern", "casesensitive", "multiline", "singleline"],
    children: ["regexp"],
    test: (node) => singleRegex(node, "pattern").test(node.need("string")),
  },
};
