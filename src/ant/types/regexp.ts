import { JavaRegex } from "../java/regex.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { dereferenced } from "./references.ts";

/** The flags that `casesensitive`, `multiline` and `singleline` stand for. */
export function regexFlags(node: ExpandedElement): string {
  return (
    (node.flag("casesensitive", true) ? "" : "i") +
    (node.flag("multiline") ? "m" : "") +
    (node.flag("singleline") ? "s" : "")
  );
}

/** The attribute of the first nested `<regexp>`, `<substitution>` or the like. */
export function nestedAttribute(node: ExpandedElement, tag: string, attribute: string): string | undefined {
  const [child] = node.named(tag);
  return child && ownAttribute(child, attribute);
}

const ownAttribute = (element: ExpandedElement, attribute: string): string =>
  dereferenced(element, (node) => node.accept({ attributes: [attribute] }).need(attribute));

/** The patterns in the attribute and in each nested `<regexp>`. */
export function allRegexes(node: ExpandedElement, attribute: string): JavaRegex[] {
  const nested = node.named("regexp").map((child) => ownAttribute(child, "pattern"));
  return [...(node.has(attribute) ? [node.need(attribute)] : []), ...nested].map(
    (pattern) => new JavaRegex(pattern, regexFlags(node)),
  );
}

export function singleRegex(node: ExpandedElement, attribute: string): JavaRegex {
  const remedy = `Give ${attribute}="…" or one nested <regexp>.`;
  return node.onlyOne(allRegexes(node, attribute), "regular expression", remedy);
}
