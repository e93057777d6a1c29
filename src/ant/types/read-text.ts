import { Refusal, warning } from "../../diagnostics/diagnostic.ts";
import { decodeLoosely, encodingNamed, markedEncoding } from "../../syntax/decode.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import type { Resource } from "../project/resource.ts";

export function declaredEncoding(node: ExpandedElement, attribute = "encoding"): string | undefined {
  const label = node.get(attribute);
  const encoding = label === undefined ? undefined : encodingNamed(label);
  if (label !== undefined && !encoding) throw node.notEvaluated(`the encoding "${label}"`);
  return encoding;
}

/** A resource's text as Java reads it: in the element's `encoding`, or else UTF-8, with any byte-order mark kept. */
export function readText(resource: Resource, node: ExpandedElement): string {
  if (resource.content !== undefined && !node.has("encoding")) return resource.content;
  const bytes = resource.bytes();
  if (!bytes)
    throw new Refusal(
      "missing-source",
      `the source ${resource.file ?? resource.name} does not exist`,
      "Create it, or correct its name.",
    );
  const encoding = declaredEncoding(node);
  const text = decodeLoosely(bytes, encoding ?? "utf-8");
  const badBytes = text.includes("\ufffd") && `bytes that are not ${encoding ?? "UTF-8"}`;
  const fault = text.startsWith("\ufeff") ? "a byte-order mark" : badBytes;
  if (fault && resource.file && /^load/.test(node.tag)) {
    const remedy = `Save it as UTF-8 without a mark, or set encoding="${markedEncoding(bytes)?.startsWith("utf-16") ? "UTF-16" : "…"}".`;
    const message = `the file ${resource.file} has ${fault}, which Ant keeps in the value`;
    node.project.report(warning("encoding", message, remedy, { place: node, property: node.get("property") }));
  }
  return text;
}
