// Reads the files that the index finds named in a build's text. Undefined means that a file cannot be looked into, which
// the index takes for "might set anything".

import { basename, dirname, join } from "node:path";
import { matchesGlob } from "../../common/globs.ts";
import { orRefusal, type Place, Refusal, type SourceText } from "../../diagnostics/diagnostic.ts";
import { limitFor } from "../../diagnostics/limits.ts";
import type { FileSystem } from "../../sources/file-system.ts";
import { tryListing } from "../../sources/peek.ts";
import { decodeText } from "../../syntax/decode.ts";
import { parseProperties } from "../../syntax/properties.ts";
import { parseXml } from "../../syntax/xml/parse.ts";
import { parseXmlProperties } from "../../syntax/xml-properties.ts";
import { tryCall } from "../../system/system-errors.ts";
import type { Element } from "../project/element.ts";
import { isPattern } from "./mention.ts";

export interface Entry extends Place {
  name: string;
  value: string;
}

/** Many builds name the same file. Its bytes are then the same object, so it is parsed once. */
function reader<Content>(
  parse: (bytes: Uint8Array, path: string) => Content,
): (files: FileSystem, path: string) => Content | undefined {
  const parsed = new WeakMap<Uint8Array, Content | Refusal>();
  return (files, path) => {
    const info = tryCall(() => files.stat(path));
    const bytes = tryCall(() =>
      info?.kind === "file" && info.size <= limitFor("file size") ? files.read(path) : undefined,
    );
    if (!bytes) return undefined;
    const content = parsed.get(bytes) ?? orRefusal(() => parse(bytes, path));
    parsed.set(bytes, content);
    return content instanceof Refusal ? undefined : content;
  };
}

function decoded(bytes: Uint8Array, path: string): SourceText {
  const origin = { path, syntax: "properties" } as const;
  return { ...origin, text: decodeText(bytes, "auto", origin).text };
}

export const readPlainText = reader(decoded);

export const readEntries = reader((bytes, path): Entry[] =>
  path.endsWith(".xml") ? parseXmlProperties(bytes, path) : parseProperties(decoded(bytes, path), () => {}),
);

export const readBuildFile = reader((bytes, path): Element => parseXml(bytes, path, { namespaces: true }).root);

function xmlEntries(element: Element, outer: string): Entry[] {
  const name = outer + element.name;
  const entry = (ending: string, value: string): Entry => ({ ...element, name: name + ending, value });
  const attributes = element.attributes.flatMap((each) => [
    entry(`(${each.name})`, each.value),
    entry(`.${each.name}`, each.value),
  ]);
  return [
    entry("", element.text.trim()),
    ...attributes,
    ...element.children.flatMap((child) => xmlEntries(child, `${name}.`)),
  ];
}

/** Every name that `<xmlproperty>` could make of a file, under any of its options. */
export const readXmlNames = reader((bytes, path): Entry[] => {
  const { root } = parseXml(bytes, path, {});
  return [root, ...root.children].flatMap((element) => xmlEntries(element, ""));
});

function pathsFitting(files: FileSystem, path: string): string[] | undefined {
  if (!isPattern(path)) return [path];
  const glob = basename(path);
  const folders = pathsFitting(files, dirname(path));
  if (!folders || !isPattern(glob)) return folders?.map((folder) => join(folder, glob));
  const found: string[] = [];
  for (const folder of folders) {
    const entries = tryListing(files, folder);
    if (!entries) return undefined;
    for (const { name } of entries) if (matchesGlob(glob, name)) found.push(join(folder, name));
  }
  return found;
}

/** The files that fit a pattern. None if it leaves too much open to mean any, and undefined if a folder cannot be listed. */
export function filesFitting(files: FileSystem, pattern: string): string[] | undefined {
  if (/^\**$/.test(basename(pattern)) || dirname(pattern).split("*").length > 2) return [];
  return pathsFitting(files, pattern)?.filter((path) => tryCall(() => files.stat(path))?.kind === "file");
}
