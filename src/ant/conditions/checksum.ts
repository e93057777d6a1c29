import { latin1 } from "../../syntax/decode.ts";
import { builtin } from "../../system/builtin.ts";
import { refuseMissing } from "../project/element.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { fileIn, fileResource, type Resource } from "../project/resource.ts";
import { every } from "../properties/unknown.ts";
import { nestedResources, singleResource } from "../types/nested.ts";

export const CHECKSUM_ATTRIBUTES = [
  "property",
  "verifyproperty",
  "file",
  "fileext",
  "algorithm",
  "readbuffersize",
  "format",
  "pattern",
];

const checkedFiles = (node: ExpandedElement): Resource[] => [...fileIn(node, "file"), ...nestedResources(node)];
const algorithmName = (node: ExpandedElement): string => node.get("algorithm") ?? "MD5";

function digest(node: ExpandedElement, resource: Resource): string {
  const algorithm = algorithmName(node).toLowerCase().replace(/^sha$/, "sha1").replace(/^sha-/, "sha");
  if (!["md5", "sha1", "sha224", "sha256", "sha384", "sha512"].includes(algorithm))
    throw node.notEvaluated(`the algorithm ${algorithmName(node)}`);
  if (!resource.file) node.refuse("<checksum> takes only files", "Name a file.");
  const bytes = resource.bytes();
  if (!bytes) refuseMissing("file", resource.file);
  return builtin.crypto().createHash(algorithm).update(bytes).digest("hex");
}

export const singleChecksum = (node: ExpandedElement): string => digest(node, singleResource(node, checkedFiles(node)));

/** When verifying, `property` holds the expected sum itself. Without it, each file's sum is in a file beside it. */
export function checksumsMatch(node: ExpandedElement): boolean {
  if (node.has("property")) return singleChecksum(node) === node.need("property");
  if (node.has("format") || node.has("pattern")) throw node.notEvaluated("a checksum file with a format of its own");
  const ending = node.get("fileext") ?? `.${algorithmName(node)}`;
  return every(checkedFiles(node), (resource) => {
    const sum = digest(node, resource);
    const stored = fileResource(node.project, resource.file + ending).bytes();
    return stored !== undefined && latin1(stored).split(/[\r\n]/)[0] === sum;
  });
}
