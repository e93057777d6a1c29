import { didYouMean, MOST_SUGGESTIONS } from "../../diagnostics/suggest.ts";
import { ExpandedElement } from "../project/expanded-element.ts";
import type { Reference } from "../project/vocabulary.ts";
import { known, Unknown } from "../properties/unknown.ts";

export function referenceNamed(node: ExpandedElement, attribute: string): Reference {
  const id = node.need(attribute);
  const { references, hasThirdPartyLibrary } = node.project.state;
  const reference = references.get(id);
  // It may not exist at all.
  if (reference instanceof Unknown) node.project.possibleFailure ??= reference;
  if (reference) return known(reference);
  if (node.project.missingSource) throw node.project.missingSource;
  if (hasThirdPartyLibrary.value) throw node.notEvaluated(`the third-party task that may define the reference "${id}"`);
  const ids = node.project.log.diagnostics.length < MOST_SUGGESTIONS ? references.latest.keys() : [];
  return node.refuse(`no element has the id "${id}"`, didYouMean(id, ids, "Define it before this step runs."), id);
}

const following = new Set<Reference>();

/** Has `read` look at what an attribute refers to, and refuses a chain of references that comes back to itself. */
export function follow<T>(node: ExpandedElement, attribute: string, read: (reference: Reference) => T): T {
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
export function dereferenced<T>(node: ExpandedElement, read: (node: ExpandedElement) => T): T {
  if (!node.has("refid")) return read(node);
  if (node.strayAttribute({ attributes: ["refid"] }) !== undefined || node.children.length > 0) {
    node.refuse(
      `${node.label} with a refid can have no other attribute or child`,
      "Nest the reference inside another element that has them.",
    );
  }
  return follow(node, "refid", (reference) => {
    if (reference instanceof ExpandedElement) return dereferenced(reference, read);
    throw node.notEvaluated(`${node.label} with this reference`);
  });
}
