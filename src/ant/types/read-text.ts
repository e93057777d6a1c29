import { decodeLoosely, encodingNamed, isValid, latin1, markedEncoding } from "../../syntax/decode.ts";
import { decodeAsJava } from "../java/charsets.ts";
import { refuseMissing } from "../project/element.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { locationOf, type Resource } from "../project/resource.ts";
import { attempt, known, Unknown } from "../properties/unknown.ts";
import { spendOnText } from "./work.ts";

export function declaredEncoding(node: ExpandedElement, attribute = "encoding"): string | undefined {
  const label = node.get(attribute);
  const encoding = label === undefined ? undefined : encodingNamed(label);
  if (label !== undefined && !encoding) throw node.notEvaluated(`the encoding "${label}"`);
  return encoding;
}

const isAscii = (text: string): boolean => !/[^\0-\x7f]/.test(text);

/** What Java uses where an element names no encoding. A portable build takes UTF-8, as Java does from 18 on. */
function platformEncoding(node: ExpandedElement): string | Unknown {
  const { builtIns, request } = node.project;
  const label = request.portableRoot ? "UTF-8" : attempt(() => builtIns.get("file.encoding"));
  const reason = `${node.label} uses the platform's encoding, which may not be UTF-8`;
  const encoding = typeof label === "string" ? encodingNamed(label) : undefined;
  return encoding ?? new Unknown(reason, node, `add encoding="UTF-8" to ${node.label}`);
}

/** The encoding that an attribute names, or else the platform's. That one is asked for only if the text needs it. */
export function encodingFor(node: ExpandedElement, text: string, attribute = "encoding"): string {
  return declaredEncoding(node, attribute) ?? (isAscii(text) ? "utf-8" : known(platformEncoding(node)));
}

/** Where the platform's encoding cannot be told, a file that is only read is taken as UTF-8. */
function assumeUtf8({ file }: Resource, node: ExpandedElement): string {
  const { project } = node;
  const java = attempt(() => project.builtIns.feature);
  if (file && (process.platform === "win32" || typeof java === "number")) {
    const used = process.platform === "win32" ? "on Windows uses the code page" : "uses the locale's encoding";
    const message = `the file ${file} is read as UTF-8, but Ant ${used} before Java 18`;
    const remedy = `Add encoding="UTF-8" to ${node.label}.`;
    project.warn("encoding", message, remedy, { place: node, property: node.get("property") });
  }
  return "utf-8";
}

function bytesOf(resource: Resource): Uint8Array {
  return resource.bytes() ?? refuseMissing("source", locationOf(resource));
}

/** A resource's text as Java reads it: in the element's `encoding`, or else the platform's, with any byte-order mark kept. */
export function readText(resource: Resource, node: ExpandedElement): string {
  if (resource.content !== undefined && !node.has("encoding")) return resource.content;
  const bytes = bytesOf(resource);
  spendOnText(node, bytes.length);
  const chosen = attempt(() => encodingFor(node, latin1(bytes)));
  const mayAssume = chosen instanceof Unknown && !node.has("encoding") && !node.project.isRehearsing;
  const encoding = mayAssume ? assumeUtf8(resource, node) : known(chosen);
  const text = decodeAsJava(bytes, encoding);
  const badBytes = text.includes("\ufffd") && `bytes that are not ${encoding.toUpperCase()}`;
  const fault = text.startsWith("\ufeff") ? "a byte-order mark" : badBytes;
  if (fault && resource.file && /^load/.test(node.tag)) {
    const remedy = `Save it as UTF-8 without a mark, or set encoding="${markedEncoding(bytes)?.startsWith("utf-16") ? "UTF-16" : "…"}".`;
    const message = `the file ${resource.file} has ${fault}, which Ant keeps in the value`;
    node.project.warn("encoding", message, remedy, { place: node, property: node.get("property") });
  }
  return text;
}

/** The text of a file that a step writes out again. Where Ant would garble it, this warns, and the result is unknown. */
export function decodeTemplate(node: ExpandedElement, bytes: Uint8Array, path: string): string {
  const { project } = node;
  const encoding = encodingFor(node, latin1(bytes));
  const text = decodeLoosely(bytes, encoding);
  const offset = text.indexOf("\ufffd");
  if (offset < 0 || (encoding === "utf-8" && isValid(bytes, encoding))) return decodeAsJava(bytes, encoding);
  const message = `${node.label} would garble ${path}, which is not valid ${encoding.toUpperCase()}`;
  const way = `name the file's encoding on ${node.label}, as in encoding="ISO-8859-1"`;
  const place = { source: { path, text, syntax: "properties" as const }, offset };
  const notes = [{ place: node, text: "this is the step" }];
  // A <trycatch> has a step rehearsed though nothing looks at its result.
  if (!project.context.catching) project.warn("encoding", message, `Save it as UTF-8, or ${way}.`, { place, notes });
  throw new Unknown(message, node, way);
}

/** Likewise, for any resource. */
export function readTemplate(resource: Resource, node: ExpandedElement): string {
  if (resource.content !== undefined && !node.has("encoding")) return resource.content;
  return decodeTemplate(node, bytesOf(resource), locationOf(resource));
}
