import type { SourceText } from "../../diagnostics/diagnostic.ts";
import { parseProperties } from "../../syntax/properties.ts";
import { decodeAsJava } from "../java/charsets.ts";
import { refuseMissing } from "../project/element.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { loadResource, offerLoaded } from "../project/loading.ts";
import { isCatchable } from "../project/project.ts";
import { addToChain, decodeProperties, parsePropertyText, withDot } from "../project/property-files.ts";
import type { PropertyFile } from "../project/resolution.ts";
import { fileIn, locationOf, type Resource } from "../project/resource.ts";
import { type Task, valueTask } from "../project/task.ts";
import { attempt, Unknown } from "../properties/unknown.ts";
import { applyFilterChains } from "../types/filters.ts";
import { lastResource } from "../types/nested.ts";
import { declaredEncoding, readText } from "../types/read-text.ts";
import { javaResource } from "../types/single-resources.ts";

function sourceOf(node: ExpandedElement): Resource {
  const own = [
    ...fileIn(node, "srcfile"),
    ...(node.has("resource") ? [javaResource(node, node.need("resource"))] : []),
  ];
  return lastResource(node, own, (tag) => tag === "filterchain" || tag === "classpath");
}

/** `<loadfile>` and `<loadresource>`. Text that is empty, before or after the filters, sets nothing. */
export const loadresource = valueTask(
  { attributes: ["property", "srcfile", "encoding", "failonerror", "quiet"], children: "*" },
  (node, project) => {
    const resource = sourceOf(node);
    try {
      if (resource.file) addToChain(project, resource.file, resource.kind() !== undefined);
      const text = readText(resource, node);
      return (text && applyFilterChains(node, text)) || undefined;
    } catch (thrown) {
      if (isCatchable(thrown) && (node.flag("quiet") || !node.flag("failonerror", true))) return undefined;
      throw thrown;
    }
  },
);

function decodeSource(
  node: ExpandedElement,
  resource: Resource,
  bytes: Uint8Array,
  path: string,
): Pick<PropertyFile, "source" | "guessed"> {
  const plain = (text: string): { source: SourceText } => ({ source: { path, text, syntax: "properties" } });
  if (resource.content !== undefined) return plain(resource.content);

  const encoding = declaredEncoding(node);
  return encoding
    ? plain(decodeAsJava(bytes, encoding).replace(/^\ufeff/, ""))
    : decodeProperties(node.project, bytes, path, "utf-8");
}

export const loadproperties: Task = {
  attributes: ["srcfile", "resource", "classpath", "classpathref", "encoding", "prefix", "prefixvalues"],
  children: "*",
  run(node, project) {
    const resource = sourceOf(node);
    const path = resource.content === undefined ? locationOf(resource) : `the text in ${node.label}`;
    const loaded = loadResource(project, resource);
    const { bytes } = loaded;
    addToChain(project, path, bytes !== undefined);
    const options = { prefix: withDot(node.get("prefix")), prefixValues: node.flag("prefixvalues", true) };
    if (!bytes && loaded.doubt) return offerLoaded(project, loaded, [], options);
    // A missing classpath resource is only logged.
    if (!bytes && (node.has("resource") || node.named("javaresource").length > 0)) return;
    if (!bytes) refuseMissing("source", path, "Create it, or use <property file>, which may be missing.");
    if (loaded.entries && node.named("filterchain").length > 0)
      throw node.notEvaluated("filters on what <propertyfile> wrote");
    if (loaded.entries) return offerLoaded(project, loaded, loaded.entries, options);
    const { source, guessed } = decodeSource(node, resource, bytes, path);
    if (resource.content === undefined) project.uses = [...(loaded.uses ?? [])];
    const text = attempt(() => applyFilterChains(node, source.text));
    if (text instanceof Unknown) {
      // Filters seldom change the names, so these at least are held.
      for (const { name } of parseProperties(source, () => {})) project.withhold(options.prefix + name, text);
      throw text;
    }
    const entries = parsePropertyText(project, text === source.text ? source : { ...source, text }, guessed);
    offerLoaded(project, loaded, entries, { ...options, uses: project.uses });
  },
};
