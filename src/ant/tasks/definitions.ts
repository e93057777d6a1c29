import { latin1 } from "../../syntax/decode.ts";
import { parseProperties } from "../../syntax/properties.ts";
import { contribDefinition } from "../contrib/table.ts";
import { trim } from "../java/strings.ts";
import { readXml } from "../project/build-file.ts";
import { componentName, type Element, rawAttribute } from "../project/element.ts";
import { type ExpandedElement, isGuard } from "../project/expanded-element.ts";
import { CONTRIB_CLASSES } from "../project/names.ts";
import type { Project } from "../project/project.ts";
import { findDefinition } from "../project/run-steps.ts";
import type { Task } from "../project/task.ts";
import { attempt, Unknown } from "../properties/unknown.ts";
import { skipElement, skipThirdPartyTask } from "./skip.ts";

/** The call's attributes win if they are spelled in the same case, and the preset's children come first. */
function merged(preset: Element, call: Element): Element {
  const given = new Set(call.attributes.map(({ name }) => name));
  const kept = preset.attributes.filter((each) => !given.has(each.name) && !isGuard(each));
  const { name, namespace, qualifiedName } = preset;
  const textFrom = trim(call.text) === "" && preset.text !== "" ? preset : call;
  return {
    ...textFrom,
    source: call.source,
    offset: call.offset,
    name,
    namespace,
    qualifiedName,
    attributes: [...call.attributes, ...kept],
    children: [...preset.children, ...call.children],
  };
}

export const presetdef: Task = {
  attributes: ["name", "uri"],
  children: "*",
  container: true,
  defines: true,
  run(node, project) {
    const [preset, second] = node.element.children;
    if (!preset || second)
      return node.refuse("<presetdef> needs exactly one nested task", "Nest the task whose defaults it sets.");
    // The meaning of now, so that a preset can take its own task's name.
    const base = findDefinition(project, preset) ?? ((element: Element) => skipElement(project, element));
    project.define(componentName(node.get("uri") ?? "", node.need("name")), (call) => base(merged(preset, call)));
  },
};

function declareClass(project: Project, key: string, className: string): void {
  const [name] = [...CONTRIB_CLASSES].find(([, each]) => className === `net.sf.antcontrib.${each}`) ?? [];
  if (name) project.thirdPartyNames.delete(key);
  else project.thirdPartyNames.add(key);
  project.define(key, name ? contribDefinition(project, name) : (element) => skipThirdPartyTask(project, element));
}

/** The names and classes in a definitions file, or undefined if it holds anything else. */
function classesIn(node: ExpandedElement, path: string): [name: string, className: string][] | undefined {
  const bytes = node.project.sources.read(path);
  if (!bytes) return undefined;
  if (!path.endsWith(".xml") && node.get("format") !== "xml") {
    return parseProperties({ path, text: latin1(bytes), syntax: "properties" }).map(({ name, value }) => [
      name,
      trim(value),
    ]);
  }
  const pairs = readXml(node.project, bytes, path, { namespaces: true }).children.map((child) => [
    rawAttribute(child, "name"),
    rawAttribute(child, "classname"),
  ]);
  return pairs.every(([name, className]) => name && className) ? (pairs as [string, string][]) : undefined;
}

function declaredClasses(node: ExpandedElement): [name: string, className: string][] | undefined {
  if (node.has("classname")) return [[node.need("name"), node.need("classname")]];
  if (node.has("file")) return classesIn(node, node.needFile("file"));
  const resource =
    node.get("resource") ??
    `${(node.get("antlib") ?? node.get("uri"))?.replace(/^antlib:/, "").replaceAll(".", "/")}/antlib.xml`;
  if (!/^\/?net\/sf\/antcontrib\/(antlib\.xml|antcontrib\.properties)$/.test(resource)) return undefined;
  return [...CONTRIB_CLASSES].map(([name, className]) => [name, `net.sf.antcontrib.${className}`]);
}

/** `<taskdef>` and `<typedef>`. No class is loaded: ant-contrib's are known by name, and the rest are third-party tasks. */
export const taskdef: Task = {
  // biome-ignore format: a list of words reads best in rows
  attributes: [
    "name", "classname", "file", "resource", "format", "uri", "antlib", "onerror", "classpath", "classpathref",
    "loaderref", "reverseloader", "adapter", "adaptto",
  ],
  children: ["classpath"],
  sets: () => [],
  run(node, project) {
    const classes = attempt(() => declaredClasses(node));
    const uri = node.get("uri") ?? node.get("antlib") ?? "";
    if (!classes || classes instanceof Unknown) project.hasThirdPartyLibrary = true;
    else for (const [name, className] of classes) declareClass(project, componentName(uri, name), className);
  },
};
