import type { Configured } from "../configured.ts";
import { JavaRegex } from "../java/regex.ts";
import { dereferenced } from "./references.ts";

/** The flags that `casesensitive`, `multiline` and `singleline` stand for. */
export function regexFlags(node: Configured): string {
  return (
    (node.flag("casesensitive", true) ? "" : "i") +
    (node.flag("multiline") ? "m" : "") +
    (node.flag("singleline") ? "s" : "")
  );
}

/** The patterns in the attribute and in each nested `<regexp>`. */
export function regexesOf(node: Configured, attribute: string): JavaRegex[] {
  const nested = node
    .named("regexp")
    .map((child) => dereferenced(child, (regexp) => regexp.accept({ attributes: "pattern" }).need("pattern")));
  return [...(node.has(attribute) ? [node.need(attribute)] : []), ...nested].map(
    (pattern) => new JavaRegex(pattern, regexFlags(node)),
  );
}

export function regexOf(node: Configured, attribute: string): JavaRegex {
  const [regex, second] = regexesOf(node, attribute);
  return regex && !second
    ? regex
    : node.refuse(
        `${node.label} needs exactly one regular expression`,
        `Give ${attribute}="…" or one nested <regexp>.`,
      );
}
