import { didYouMean } from "../../diagnostics/suggest.ts";
import { Configured } from "../configured.ts";
import { paths } from "../paths.ts";
import { known } from "../unknown.ts";
import { resourcesOf, singleResource } from "./collections.ts";
import { scan } from "./fileset.ts";
import { isPathTag, pathOf } from "./path.ts";
import { patternsOf } from "./patterns.ts";

/** What an `id` names: an element, or something that a task worked out. */
export type Reference = Configured | { text: string } | { files: string[] };

export function referenceNamed(node: Configured, attribute: string): Reference {
  const id = node.need(attribute);
  const { references, hasForeignLibrary } = node.project;
  const reference = references.get(id);
  if (reference) return known(reference);
  if (hasForeignLibrary) throw node.notEvaluated(`the third-party task that may define the reference "${id}"`);
  return node.refuse(
    `no element has the id "${id}"`,
    didYouMean(id, references.keys(), "Define it before this step runs."),
  );
}

const following = new Set<Reference>();

/** Has `read` look at what an attribute refers to, and refuses a chain of references that comes back to itself. */
export function follow<T>(node: Configured, attribute: string, read: (reference: Reference) => T): T {
  const reference = referenceNamed(node, attribute);
  if (following.has(reference))
    node.refuse(`the reference "${node.get(attribute)}" contains itself`, "Give the inner one another id.");
  // Following a reference costs about as much as listing ten members.
  node.project.spend("collection size", 10);
  following.add(reference);
  try {
    return read(reference);
  } finally {
    following.delete(reference);
  }
}

/** Has `read` look at the element, or at the one that its `refid` names. */
export function dereferenced<T>(node: Configured, read: (node: Configured) => T): T {
  if (!node.has("refid")) return read(node);
  if (node.strayAttribute({ attributes: "refid" }) !== undefined || node.children.length > 0) {
    node.refuse(
      `${node.label} with a refid can have no other attribute or child`,
      "Nest the reference inside another element that has them.",
    );
  }
  return follow(node, "refid", (reference) => {
    if (reference instanceof Configured) return dereferenced(reference, read);
    throw node.notEvaluated(`${node.label} with this reference`);
  });
}

/** What Ant's object gives for `toString()`. */
export function referenceText(reference: Reference): string {
  if (!(reference instanceof Configured))
    return "text" in reference ? reference.text : reference.files.join(paths.listSeparator);
  if (isPathTag(reference.tag)) return pathOf(reference).join(paths.listSeparator);
  return dereferenced(reference, (node) => {
    if (/^((zip|tar)?file|dir)set$/.test(node.tag)) return scan(node).names.join(";");
    if (node.tag === "propertyset")
      return resourcesOf(node)
        .map((each) => `${each.name}=${each.content}`)
        .join(", ");
    if (node.tag === "patternset") {
      const { includes = [], excludes = [] } = patternsOf(node);
      return `patternSet{ includes: [${includes.join(", ")}] excludes: [${excludes.join(", ")}] }`;
    }
    if (/^(string|file|propertyresource)$/.test(node.tag)) return singleResource(node).text();
    if (
      !/^(files|union|resources|intersect|difference|restrict|sort|first|last|allbutfirst|allbutlast|tokens)$/.test(
        node.tag,
      )
    ) {
      throw node.notEvaluated(`${node.label} as text`);
    }
    return resourcesOf(node)
      .map((resource) => resource.text())
      .join(paths.listSeparator);
  });
}
