import { basename } from "node:path";
import { within } from "../../common/paths.ts";
import { enforce } from "../../diagnostics/limits.ts";
import { isSameAsUtf8 } from "../java/charsets.ts";
import { paths } from "../java/paths.ts";
import { LINE_SEPARATOR, trim } from "../java/strings.ts";
import { noteCheckoutPath } from "../project/checkout-path.ts";
import { refuseMissing } from "../project/element.ts";
import type { ExpandedElement, Maker } from "../project/expanded-element.ts";
import {
  fileResource,
  loadedResource,
  needFileIn,
  openArchive,
  type Resource,
  textResource,
} from "../project/resource.ts";
import { Unknown } from "../properties/unknown.ts";
import { findResource, findResourceToLoad } from "./classpath.ts";
import { applyFilterChains } from "./filters.ts";
import { nestedResources } from "./nested.ts";
import { declaredEncoding, readTemplate, readText } from "./read-text.ts";
import { urlResource } from "./url.ts";

const noText = (node: ExpandedElement) => (): never => {
  throw node.notEvaluated(`${node.label} as text`);
};

/** A `<header>` or `<footer>`. */
function edgeText(part: ExpandedElement): string {
  part.accept({ attributes: ["filtering", "trim", "trimleading", "file", "encoding"], text: true });
  const written = (part.has("file") ? readTemplate(needFileIn(part, "file"), part) : "") + part.text;
  const text = part.flag("trimleading") ? written.replace(/(?<![^\r\n])[ \t]+/g, "") : written;
  return part.flag("trim") ? trim(text) : text;
}

/** What `<concat>` gives. Undefined if it has nothing to join, whatever its header and footer. */
export function concatenated(node: ExpandedElement): string | undefined {
  const edge = (tag: string): string[] => node.named(tag).slice(-1).map(edgeText);
  const nested = nestedResources(node, (tag) => ["filterchain", "header", "footer"].includes(tag));
  if (node.hasText && nested.length > 0)
    node.refuse("<concat> cannot have both text and resources", "Put the text in a <string>.");
  const destination = node.file("destfile");
  if (destination && nested.some(({ file }) => file === destination))
    node.refuse("<concat> cannot read the file that it writes", 'Use append="true", or another "destfile".');
  // Ant stores nested text as UTF-8, and reads it back in the task's encoding.
  if (node.hasText && !isSameAsUtf8(node.text, declaredEncoding(node) ?? "utf-8"))
    throw node.notEvaluated('this text in a <concat> with an "encoding"');
  const read = destination ? readTemplate : readText;
  const body = node.hasText
    ? [node.text]
    : nested.filter((each) => each.kind() === "file").map((each) => read(each, node));
  const parts = [...edge("header"), ...body, ...edge("footer")];
  if (body.length === 0) return undefined;
  if (parts.length > body.length && node.named("filterchain").length > 0) {
    throw node.notEvaluated("a filter chain over the header or footer of a <concat>");
  }
  // Ant does not fix the last line of nested text.
  const fixesLines = node.flag("fixlastline") && !node.hasText;
  // Ant overlooks a line end of two characters and adds another, or not, as its reads happen to fall.
  const hasLineEnds = parts.length > body.length || parts.some((text) => text.endsWith("\n"));
  if (fixesLines && LINE_SEPARATOR.length > 1 && hasLineEnds) throw node.notEvaluated("fixlastline on Windows");
  let whole = "";
  for (const text of parts) {
    whole += fixesLines && !text.endsWith(LINE_SEPARATOR) ? text + LINE_SEPARATOR : text;
    enforce("value size", whole.length, node.label);
  }
  return applyFilterChains(node, whole);
}

export function javaResource(node: ExpandedElement, name: string): Resource {
  const found = (node.tag === "loadproperties" ? findResourceToLoad : findResource)(node, name);
  if (found?.isFile)
    return { ...fileResource(node.project, found.path, name), text: noText(node), url: paths.toUrl(found.path, false) };
  return { ...loadedResource(name, noText(node), () => found?.read()), foundAt: found?.path };
}

export const SINGLE_RESOURCES: Record<string, Maker<Resource>> = {
  file: {
    attributes: ["file", "basedir"],
    make(node) {
      const file = node.needFile("file");
      const base = node.file("basedir");
      const name = base ? (within(base, file)?.replaceAll("/", paths.separator) ?? file) : basename(file);
      return fileResource(node.project, file, name);
    },
  },
  string: {
    attributes: ["value"],
    text: true,
    make(node) {
      const value = node.get("value") ?? node.text;
      return textResource(value, value);
    },
  },
  propertyresource: {
    attributes: ["name"],
    make: (node) => textResource(node.need("name"), node.project.get(node.need("name"))),
  },
  javaresource: {
    attributes: ["name", "classpath", "classpathref"],
    children: ["classpath"],
    make: (node) => javaResource(node, node.need("name")),
  },
  url: {
    attributes: ["url", "file"],
    make(node) {
      const url = node.get("url") ?? paths.toUrl(node.needFile("file"), false);
      const resource = urlResource(node.project, url);
      const text = (): string => {
        if (/^(jar:)?file:/i.test(url)) noteCheckoutPath(node.project);
        return resource.text();
      };
      return { ...resource, text };
    },
  },
  zipentry: {
    attributes: ["zipfile", "archive", "name"],
    make(node) {
      const archive = node.file("zipfile") ?? node.needFile("archive");
      const name = node.need("name");
      if (!fileResource(node.project, archive).kind())
        refuseMissing("archive", archive, "Build it, or correct its name.");
      const bytes = (): Uint8Array | undefined => {
        const jar = openArchive(node.project, archive);
        if (!jar) throw new Unknown(`${archive} cannot be read as a zip archive`, node);
        return jar.read(name);
      };
      return loadedResource(name, () => `${archive}:${name}`, bytes);
    },
  },
  concat: {
    attributes: ["fixlastline", "encoding"],
    children: "*",
    text: true,
    make(node) {
      const text = concatenated(node) ?? "";
      if (!isSameAsUtf8(text, declaredEncoding(node) ?? "utf-8"))
        throw node.notEvaluated('the bytes of this <concat> with an "encoding"');
      return { ...textResource("concat", text), text: noText(node) };
    },
  },
};
