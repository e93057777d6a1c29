import { dirname } from "node:path";
import { enforce } from "../../diagnostics/limits.ts";
import { paths } from "../java/paths.ts";
import { checkProject, readXml, runBuildFile, unlessImported } from "../project/build-file.ts";
import { rawAttribute, refuseMissing } from "../project/element.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { loadResource } from "../project/loading.ts";
import { isCatchable, type Project } from "../project/project.ts";
import { addToChain } from "../project/property-files.ts";
import { fileResource, locationOf, type Resource } from "../project/resource.ts";
import { nameList } from "../project/targets.ts";
import type { Task } from "../project/task.ts";
import { FAILED_STEP } from "../properties/unknown.ts";
import { nestedResources } from "../types/nested.ts";
import { urlResource } from "../types/url.ts";

/** The `file` attribute, which unlike every other is relative to the file that holds it. */
function namedFile(node: ExpandedElement, project: Project): Resource[] {
  const name = node.get("file");
  if (name === undefined) return [];
  const { path } = node.source;
  if (!/^(jar:file|https?):/.test(path)) return [fileResource(project, paths.resolve(dirname(path), name))];
  const [, archive = "", inner = path] = /^(jar:.*!)(.*)/.exec(path) ?? [];
  const url = archive ? archive + new URL(name, `file://${inner}`).pathname : new URL(name, path).href;
  return [urlResource(project, url)];
}

function importResource(node: ExpandedElement, project: Project, resource: Resource): void {
  const path = locationOf(resource);
  const { bytes, doubt } = loadResource(project, resource);
  addToChain(project, path, bytes !== undefined);
  if (!bytes && (doubt || node.flag("optional"))) return;
  if (!bytes)
    refuseMissing("imported file", path, 'Correct the path, which is relative to this file, or add optional="true".');
  if (node.tag === "include") runImported(node, resource, bytes);
  else unlessImported(project, path, () => runImported(node, resource, bytes));
}

function runImported(node: ExpandedElement, resource: Resource, bytes: Uint8Array): void {
  const { project } = node;
  const isInclude = node.tag === "include";
  const path = locationOf(resource);
  const root = checkProject(readXml(project, bytes, path, { namespaces: true }));
  const outer = project.context.importing;
  const depth = (outer?.depth ?? 0) + 1;
  enforce("import depth", depth, node.label);
  project.spend("import count");
  project.spend("macro expansion", root.children.length);
  const separator = node.get("prefixseparator") ?? ".";
  const projectName = rawAttribute(root, "name") || undefined;
  const own = node.get("as") ?? (isInclude ? projectName : outer?.prefix);
  // Only includes add up their prefixes.
  const prefix =
    isInclude && own !== undefined && outer?.prefix !== undefined ? outer.prefix + outer.separator + own : own;
  const shown = prefix ?? projectName;
  const naming = { prefix: shown === undefined ? undefined : shown + separator, isInclude };
  const url = resource.url ?? (resource.file ? undefined : path);
  project.withContext({ importing: { depth, prefix, separator } }, () => runBuildFile(project, root, naming, url));
}

/** The file that an empty collection was meant to give. */
function wantedBy(collection: ExpandedElement): string | undefined {
  const folder = collection.file("dir");
  const pattern = collection.get("includes") ?? collection.named("include")[0]?.get("name") ?? "**";
  return collection.file("file") ?? (folder && paths.resolve(folder, pattern));
}

function importAll(node: ExpandedElement, project: Project): void {
  const resources = [...nestedResources(node), ...namedFile(node, project)];
  const wanted = resources.length === 0 ? node.children.map(wantedBy).find(Boolean) : undefined;
  if (wanted)
    refuseMissing("imported file", wanted, "Correct the collection. Ant refuses an empty one even if it is optional.");
  if (resources.length === 0)
    node.refuse(
      `${node.label} names no file, which Ant refuses even if it is optional`,
      'Add file="…", or check what is nested in it.',
    );
  const { step } = project;
  for (const resource of resources) {
    project.step = { ...step };
    importResource(node, project, resource);
  }
}

/** `<import>` and `<include>`. */
export const importTask: Task = {
  attributes: ["file", "optional", "as", "prefixseparator"],
  children: "*",
  run(node, project) {
    if (project.context.target !== undefined)
      node.refuse(`${node.label} cannot stand inside a target`, "Move it to the top level.");
    try {
      importAll(node, project);
    } catch (thrown) {
      // Where the evaluation goes on, all that the file would have defined is no further fault.
      const goesOn = isCatchable(thrown) && !project.context.catching && !project.context.unknownGuard;
      if (goesOn && !project.request.ignoreMissing) project.state.unsetIsUnknown.value ??= FAILED_STEP;
      throw thrown;
    }
  },
};

export const bindtargets: Task = {
  attributes: ["targets", "extensionpoint", "onmissingextensionpoint"],
  run(node, { targets }) {
    for (const name of nameList(node.get("targets"), node.element)) {
      targets.extend([node.need("extensionpoint")], name, node.get("onmissingextensionpoint"), node.element);
    }
  },
};
