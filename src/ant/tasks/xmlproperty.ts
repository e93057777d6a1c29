import type { XmlElement, XmlText } from "../../syntax/xml/parse.ts";
import { paths } from "../java/paths.ts";
import { compareStrings, trim } from "../java/strings.ts";
import { readXml } from "../project/build-file.ts";
import { pathAsText, textReference } from "../project/checkout-path.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { loadResource } from "../project/loading.ts";
import type { Project } from "../project/project.ts";
import { addToChain } from "../project/property-files.ts";
import { fileIn, locationOf } from "../project/resource.ts";
import type { Task } from "../project/task.ts";
import { usesWithin } from "../properties/expand-entries.ts";
import { attempt, FROM_HOST, known, type Unknown } from "../properties/unknown.ts";
import type { Use } from "../properties/write.ts";
import { lastResource } from "../types/nested.ts";
import { referenceText } from "../types/reference-text.ts";
import { dereferenced } from "../types/references.ts";

const SEMANTIC = ["id", "refid", "location", "value", "path", "pathid"];

/** Turns the elements of one document into properties. */
class Flattener {
  readonly #node: ExpandedElement;
  readonly #project: Project;
  readonly #isSemantic: boolean;
  /** What this task has set. A repeated name is appended to, though no other write could change it. */
  readonly #own = new Map<string, string | Unknown>();

  /** The references that went into a rehearsed file. */
  readonly #fileUses: readonly Use[];

  constructor(node: ExpandedElement, fileUses: readonly Use[]) {
    this.#fileUses = fileUses;
    this.#node = node;
    this.#project = node.project;
    this.#isSemantic = node.flag("semanticattributes");
  }

  visit(item: XmlElement | XmlText, outer: string, parent: XmlElement, path?: string[], parentId?: string): void {
    if ("kind" in item) {
      if (item.kind === "text" && trim(item.text) !== "")
        this.#add(outer, parent, () => this.#value("", item.text), parentId);
      return;
    }
    const name = trim(outer) === "" ? outer + item.name : `${outer}.${item.name}`;
    const id = this.#isSemantic ? item.attributes.find((attribute) => attribute.name === "id")?.value : undefined;
    const ownPath = this.#attributes(item, name, id, path);
    const [only, second] = item.nodes ?? [];
    const isOverridden =
      this.#isSemantic &&
      item.attributes.some((attribute) => attribute.name !== "id" && SEMANTIC.includes(attribute.name));
    if (!only && !isOverridden) this.#add(name, item, () => "", id ?? parentId);
    if (
      only &&
      !second &&
      "kind" in only &&
      only.kind === "cdata" &&
      (trim(only.text) !== "" || (only.text === "" && !isOverridden))
    ) {
      this.#add(name, item, () => only.text, id ?? parentId);
    }
    for (const child of item.nodes ?? []) this.visit(child, name, item, ownPath, id);
  }

  /** Returns the path that a `pathid` starts, for the children to add to. */
  #attributes(
    element: XmlElement,
    prefix: string,
    id: string | undefined,
    path: string[] | undefined,
  ): string[] | undefined {
    let ownPath: string[] | undefined;
    // The DOM that Ant reads keeps attributes sorted by name.
    for (const { name, value } of element.attributes.toSorted((a, b) => compareStrings(a.name, b.name))) {
      const isSemantic = this.#isSemantic && SEMANTIC.includes(name);
      const resolved = (): string => this.#value(name, value);
      if (isSemantic && name === "id") continue;
      if (isSemantic && name === "pathid") {
        ownPath = [];
        this.#project.state.references.set(
          resolved(),
          this.#project.request.portableRoot ? FROM_HOST : { files: ownPath },
        );
      } else if (isSemantic && path && name !== "value") {
        const files = (name === "location" ? [resolved()] : paths.split(resolved())).map((each) =>
          this.#project.resolveFile(each),
        );
        path.push(...files.filter((file) => !path.includes(file)));
      } else this.#add(prefix + this.#suffix(name, isSemantic), element, resolved, id);
    }
    return ownPath;
  }

  #suffix(name: string, isSemantic: boolean): string {
    if (isSemantic) return name !== "refid" && this.#node.flag("includesemanticattribute") ? `.${name}` : "";
    return this.#isSemantic || this.#node.flag("collapseattributes") ? `.${name}` : `(${name})`;
  }

  #value(attribute: string, written: string): string {
    if (!this.#isSemantic) return trim(written);
    const value = this.#project.expand(trim(written));
    // Where a path that climbs ends up may depend on where the checkout is.
    if (attribute === "location" && value.includes("..")) this.#project.resolveFile(value);
    if (attribute === "location")
      return pathAsText(this.#project, paths.resolve(this.#node.file("rootdirectory") ?? this.#project.baseDir, value));
    const reference = attribute === "refid" ? this.#project.state.references.get(value) : undefined;
    return reference ? referenceText(known(reference)) : value;
  }

  #add(name: string, place: XmlElement, compute: () => string, id?: string): void {
    const project = this.#project;
    const before = this.#own.get(name);
    project.uses = before === undefined ? [] : [...(project.store.get(name)?.uses ?? [])];
    const value = attempt(
      () => (before === undefined ? "" : known(before) + (this.#node.get("delimiter") ?? ",")) + compute(),
    );
    project.noteUses(usesWithin(value, this.#fileUses));
    const write = { ...project.write(name, value), place };
    // Ant appends only to a value that this task has set, and an earlier step may have set the same one.
    const doubt = before === undefined ? project.store.get(name)?.value : undefined;
    if (before === undefined) project.store.offer(write);
    else project.store.override(write);
    if (!write.lostTo) this.#own.set(name, doubt ?? value);
    if (id !== undefined) project.state.references.set(id, textReference(project, value));
  }
}

/** The local copies of DTDs and entities that an `<xmlcatalog>` lists, by public identifier. */
function catalogEntries(catalog: ExpandedElement): [string, string][] {
  return dereferenced(catalog, (node) =>
    node
      .accept({ attributes: ["classpath", "classpathref"], children: ["dtd", "entity", "xmlcatalog", "classpath"] })
      .children.flatMap((entry): [string, string][] => {
        if (entry.tag === "xmlcatalog") return catalogEntries(entry);
        return entry.tag === "classpath"
          ? []
          : [[entry.need("publicid"), paths.fromUrl(entry.need("location"), node.project.baseDir)]];
      }),
  );
}

export const xmlproperty: Task = {
  // biome-ignore format: a list of words reads best in rows
  attributes: [
    "file", "prefix", "keeproot", "collapseattributes", "semanticattributes", "includesemanticattribute",
    "rootdirectory", "delimiter", "validate",
  ],
  children: "*",
  run(node, project) {
    const resource = lastResource(node, fileIn(node, "file"), (tag) => tag === "xmlcatalog");
    const path = locationOf(resource);
    const { bytes, uses = [] } = loadResource(project, resource);
    addToChain(project, path, bytes !== undefined);
    if (!bytes) return;
    const catalog = new Map(node.named("xmlcatalog").flatMap(catalogEntries).toReversed());
    const root = readXml(project, bytes, path, { keepNodes: true }, catalog);
    const prefix = trim(node.get("prefix") ?? "");
    const flattener = new Flattener(node, uses);
    project.step = { ...project.step, kind: "file" };
    for (const item of node.flag("keeproot", true) ? [root] : (root.nodes ?? [])) flattener.visit(item, prefix, root);
  },
};
