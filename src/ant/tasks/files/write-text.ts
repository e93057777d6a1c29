import { Buffer } from "node:buffer";
import type { ExpandedElement } from "../../project/expanded-element.ts";
import type { Content } from "../../project/overlay/path-state.ts";
import type { Rehearsal } from "../../project/overlay/rehearsal.ts";
import { fileResource } from "../../project/resource.ts";
import { declaredEncoding } from "../../types/read-text.ts";

/** Text as a step writes it. Like Java, it puts a question mark for what the encoding lacks. */
export function encodeText(node: ExpandedElement, text: string, attribute = "encoding"): Content {
  const encoding = declaredEncoding(node, node.has(attribute) ? attribute : "encoding") ?? "utf-8";
  const unfit = { "iso-8859-1": /[^\0-\xff]/gu, "us-ascii": /[^\0-\x7f]/gu }[encoding];
  const uses = [...node.project.uses];
  if (encoding === "utf-8") return { bytes: Buffer.from(text), uses };
  if (!unfit) throw node.notEvaluated(`writing in the encoding ${encoding}`);
  return { bytes: Buffer.from(text.replace(unfit, "?"), "latin1"), uses };
}

/** Writes the text, or under `append` adds it to what the file holds. */
export function writeOrAppend(
  node: ExpandedElement,
  rehearsal: Rehearsal,
  path: string,
  text: string,
  encodingAttribute?: string,
): void {
  const before = node.flag("append") ? fileResource(node.project, path).bytes() : undefined;
  const { bytes, uses } = encodeText(node, text, encodingAttribute);
  rehearsal.write(path, { bytes: before ? Buffer.concat([before, bytes]) : bytes, uses });
}
