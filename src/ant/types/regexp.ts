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

/** The patterns in the attribute and in each nested `<regexp>`. */
export function allRegexes(node: ExpandedElement, attribute: string): JavaRegex[] {
  const nested = node
    .named("regexp")
    .map((child) => dereferenced(child, (regexp) => regexp.accept({ attributes: ["pattern"] }).need("pattern")));
  return [...(node.has(attribute) ? [node.need(attribute)] : []), ...nested].map(
    (pattern) => new JavaRegex(pattern, regexFlags(node)),
  );
}

export function singleRegex(node: ExpandedElement, attribute: string): JavaRegex {
  const [regex, second] = allRegexes(node, attribute);
  return regex && !second
    ? regex
    : node.refuse(
        `${node.label} needs exactly one regular expression`,
        `Give ${attribute}="…" or one nested <regexp>.`,
      );
}
