import { decodeLoosely, encodingNamed, markedEncoding } from "../../syntax/decode.ts";
import { refuseMissing } from "../project/element.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { locationOf, type Resource } from "../project/resource.ts";
import { attempt } from "../properties/unknown.ts";

export function declaredEncoding(node: ExpandedElement, attribute = "encoding"): string | undefined {
  const label = node.get(attribute);
  const encoding = label === undefined ? undefined : encodingNamed(label);
  if (label !== undefined && !encoding) throw node.notEvaluated(`the encoding "${label}"`);
  return encoding;
}

/** Before Java 18, Windows reads text in its code page. */
function warnOfCodePage({ file }: Resource, node: ExpandedElement): void {
  const { project } = node;
  if (!file || process.platform !== "win32" || attempt(() => project.builtIns.get("file.encoding")) === "UTF-8") return;
  const message = `the file ${file} is read as UTF-8, but Ant on Windows uses the code page before Java 18`;
  const remedy = `Add encoding="UTF-8" to ${node.label}.`;
  project.warn("encoding", message, remedy, { place: node, property: node.get("property") });
}

/** A resource's text as Java reads it: in the element's `encoding`, or else UTF-8, with any byte-order mark kept. */
export function readText(resource: Resource, node: ExpandedElement): string {
  if (resource.content !== undefined && !node.has("encoding")) return resource.content;
  const bytes = resource.bytes();
  if (!bytes) refuseMissing("source", locationOf(resource));
  const encoding = declaredEncoding(node);
  const text = decodeLoosely(bytes, encoding ?? "utf-8");
  const badBytes = text.includes("\ufffd") && `bytes that are not ${encoding ?? "UTF-8"}`;
  const fault = text.startsWith("\ufeff") ? "a byte-order mark" : badBytes;
  if (fault && resource.file && /^load/.test(node.tag)) {
    const remedy = `Save it as UTF-8 without a mark, or set encoding="${markedEncoding(bytes)?.startsWith("utf-16") ? "UTF-16" : "…"}".`;
    const message = `the file ${resource.file} has ${fault}, which Ant keeps in the value`;
    node.project.warn("encoding", message, remedy, { place: node, property: node.get("property") });
  }
  if (!fault && !encoding && /[^\0-\x7f]/.test(text)) warnOfCodePage(resource, node);
  return text;
}
