import { Buffer } from "node:buffer";
import { isSameAsUtf8 } from "../../java/charsets.ts";
import type { ExpandedElement } from "../../project/expanded-element.ts";
import type { Content } from "../../project/overlay/path-state.ts";
import type { Rehearsal } from "../../project/overlay/rehearsal.ts";
import { fileResource } from "../../project/resource.ts";
import { encodingFor } from "../../types/read-text.ts";

/** The encodings that antenv writes, each with the characters that it lacks. */
const LACKED_CHARACTERS: Record<string, RegExp> = {
  "utf-8": /\p{Surrogate}/gu,
  "iso-8859-1": /[^\0-\xff]/gu,
  "us-ascii": /[^\0-\x7f]/gu,
};

/** Text as a step writes it. Like Java, it puts a question mark for what the encoding lacks. */
export function encodeText(node: ExpandedElement, text: string, attribute = "encoding"): Content {
  const { project } = node;
  const encoding = encodingFor(node, text, node.has(attribute) ? attribute : "encoding");
  const lacked = LACKED_CHARACTERS[encoding];
  if (!lacked && !isSameAsUtf8(text, encoding)) throw node.notEvaluated(`writing in the encoding ${encoding}`);
  const written = lacked ? text.replace(lacked, "?") : text;
  if (written !== text && !project.context.catching) {
    const message = `${node.label} writes "?" for characters that ${encoding.toUpperCase()} lacks`;
    project.warn("encoding", message, `Set ${attribute}="UTF-8" on it.`, { place: node });
  }
  return { bytes: Buffer.from(written, encoding === "utf-8" ? "utf8" : "latin1"), uses: [...project.uses] };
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
  const content = { bytes: before ? Buffer.concat([before, bytes]) : bytes, uses };
  rehearsal.spend("rehearsed bytes", content.bytes.length);
  rehearsal.put(path, { kind: "file", content: () => content, modified: () => rehearsal.overlay.now });
}
