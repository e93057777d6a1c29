import { paths } from "../java/paths.ts";
import { pathAsText } from "../project/checkout-path.ts";
import { ExpandedElement } from "../project/expanded-element.ts";
import type { Reference } from "../project/vocabulary.ts";
import { scan } from "./fileset.ts";
import { listResources, singleResource } from "./nested.ts";
import { isPathTag, pathEntries } from "./path.ts";
import { readPatternSet } from "./patterns.ts";
import { dereferenced } from "./references.ts";

const SCANNED_TYPES = ["fileset", "dirset", "zipfileset", "tarfileset"];
const SINGLE_TYPES = ["string", "file", "propertyresource"];
// biome-ignore format: a list of words reads best in rows
const LISTED_TYPES = [
  "files", "union", "resources", "intersect", "difference", "restrict", "sort", "first", "last", "allbutfirst",
  "allbutlast", "tokens",
];

/** What Ant's object gives for `toString()`. */
export function referenceText(reference: Reference): string {
  if (!(reference instanceof ExpandedElement))
    return "text" in reference ? reference.text : reference.files.join(paths.listSeparator);
  if (isPathTag(reference.tag))
    return pathEntries(reference)
      .map((entry) => pathAsText(reference.project, entry))
      .join(paths.listSeparator);
  return dereferenced(reference, (node) => {
    if (SCANNED_TYPES.includes(node.tag)) return scan(node).names.join(";");
    if (node.tag === "propertyset")
      return listResources(node)
        .map((each) => `${each.name}=${each.content}`)
        .join(", ");
    if (node.tag === "patternset") {
      const { includes = [], excludes = [] } = readPatternSet(node);
      return `patternSet{ includes: [${includes.join(", ")}] excludes: [${excludes.join(", ")}] }`;
    }
    if (SINGLE_TYPES.includes(node.tag)) return singleResource(node).text();
    if (!LISTED_TYPES.includes(node.tag)) throw node.notEvaluated(`${node.label} as text`);
    return listResources(node)
      .map((resource) => resource.text())
      .join(paths.listSeparator);
  });
}
