import * as path from "node:path";
import { paths } from "../java/paths.ts";
import {
  holdsCheckoutPath,
  isInCheckout,
  needSameSide,
  noteCheckoutPath,
  pathAsText,
} from "../project/checkout-path.ts";
import { refuseMissing } from "../project/element.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { fileIn, fileResource } from "../project/resource.ts";
import { valueTask } from "../project/task.ts";
import { findResource } from "../types/classpath.ts";
import { listResources } from "../types/nested.ts";
import { pathEntries } from "../types/path.ts";

/** The file that `<dirname>` or `<basename>` takes apart. The checkout's own name and parent are the host's. */
function fileToSplit(node: ExpandedElement): string {
  const file = node.needFile("file");
  const { project } = node;
  const isBesideCheckout =
    holdsCheckoutPath(project, node.attributes.get("file")?.uses) && !isInCheckout(project, node.need("file"));
  if (file === project.request.portableRoot || isBesideCheckout) project.consultHost();
  return file;
}

export const dirname = valueTask({ attributes: ["property", "file"] }, (node) => {
  const file = fileToSplit(node);
  return path.dirname(file) === file ? undefined : pathAsText(node.project, paths.resolve(file, ".."));
});

export const basename = valueTask({ attributes: ["property", "file", "suffix"] }, (node) => {
  const name = path.basename(fileToSplit(node));
  const suffix = node.get("suffix");
  if (!suffix || !name.endsWith(suffix)) return name;
  const stem = name.slice(0, -suffix.length);
  return suffix.startsWith(".") ? stem : stem.replace(/\.$/, "");
});

export const makeurl = valueTask(
  { attributes: ["property", "file", "separator", "validate"], children: ["fileset", "path"] },
  (node, project) => {
    // Ant does not look at the files if the property is already set.
    const holder = project.lookUp(node.need("property"));
    if (holder && !holder.maybeUnset) return undefined;
    const own = fileIn(node, "file");
    const nested = [...node.named("fileset"), ...node.named("path")];
    if (own.length === 0 && nested.length === 0)
      node.refuse("<makeurl> names no file", 'Add file="…", or nest a <fileset> or <path>.');
    const urls = [...own, ...nested.flatMap(listResources)].map((resource) => {
      if (!resource.kind() && node.flag("validate", true))
        refuseMissing("file", resource.text(), 'Create it, or add validate="false".');
      return paths.toUrl(pathAsText(project, resource.file as string), resource.kind() === "folder");
    });
    return urls.join(node.get("separator") ?? " ");
  },
);

export const manifestclasspath = valueTask(
  { attributes: ["property", "jarfile", "maxparentlevels"], children: ["classpath"] },
  (node, project) => {
    const name = node.need("property");
    // Each <classpath> replaces the one before.
    const classpath = node.children.at(-1) ?? node.refuse("<manifestclasspath> has no <classpath>", "Nest one.");
    if (project.isSet(name))
      node.refuse(`"${name}" is already set, which <manifestclasspath> refuses`, "Use another property.");
    const folder = path.dirname(node.needFile("jarfile"));
    if (fileResource(project, folder).kind() !== "folder")
      refuseMissing("jar's folder", folder, "Create it; if a step of the build does, run that with Ant first.");
    const { sources } = project;
    const urls = pathEntries(classpath).map((entry) => {
      const [from, to] = [sources.realPath(folder), sources.realPath(entry)];
      needSameSide(project, from, to);
      const relative = paths.relative(from, to).replaceAll(paths.separator, "/");
      if (relative.startsWith("../".repeat(node.integer("maxparentlevels", 2) + 1))) {
        node.refuse(`the entry ${entry} is too far above the jar`, "Raise maxParentLevels.");
      }
      const encoded = encodeURI(relative.toWellFormed()).replace(/[#?]/g, encodeURIComponent);
      return project.overlay.kind(entry) === "folder" ? `${encoded || "."}/` : encoded;
    });
    return urls.join(" ");
  },
);

export const whichresource = valueTask(
  { attributes: ["property", "class", "resource", "classpath", "classpathref"], children: ["classpath"] },
  (node) => {
    const name = node.has("class")
      ? `${node.need("class").replaceAll(".", "/")}.class`
      : node.need("resource").replace(/^\//, "");
    const found = findResource(node, name);
    // A portable build has only the checkout to find it in.
    if (found) noteCheckoutPath(node.project);
    return found?.isFile
      ? paths.toUrl(found.path, fileResource(node.project, found.path).kind() === "folder")
      : found?.path;
  },
);
