import { latin1 } from "../../syntax/decode.ts";
import { parseProperties } from "../../syntax/properties.ts";
import { contribDefinition } from "../contrib/table.ts";
import { trim } from "../java/strings.ts";
import { readXml } from "../project/build-file.ts";
import type { Element } from "../project/element.ts";
import { type ExpandedElement, isGuard } from "../project/expanded-element.ts";
import { CONTRIB_CLASSES, CORE_TYPES } from "../project/names.ts";
import { orFailure } from "../project/project.ts";
import { fileIn, locationOf } from "../project/resource.ts";
import { findDefinition, runSteps } from "../project/run-steps.ts";
import { definedName, definingUri, type Task } from "../project/task.ts";
import type { Definition } from "../project/vocabulary.ts";
import { attempt, Unknown } from "../properties/unknown.ts";
import { findAllOutsideAnt } from "../types/classpath.ts";
import { skipThirdPartyTask } from "./skip.ts";
import { skipElement } from "./skipped-table.ts";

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
    const preset = node.onlyOne(node.element.children, "nested task", "Nest the task whose defaults it sets.");
    if (CORE_TYPES.has(definedName(node, node.need("name"))))
      project.reportUnbounded(node, `${node.label} changes one of Ant's own types, which antenv does not follow`);
    // The meaning of now, so that a preset can take its own task's name.
    const base: Definition = findDefinition(project, preset) ?? ((element, caller) => skipElement(caller, element));
    project.state.definitions.set(definedName(node, node.need("name")), (call, caller) =>
      base(merged(preset, call), caller),
    );
  },
};

const ANTLIB_STEPS = ["taskdef", "typedef", "componentdef", "macrodef", "presetdef", "scriptdef"];
const CONTRIB_RESOURCE = /^\/?net\/sf\/antcontrib\/(antlib\.xml|antcontrib\.properties)$/;

function declareClass(node: ExpandedElement, name: string, className: string): void {
  const { project } = node;
  const key = definedName(node, name);
  const [contribName] = [...CONTRIB_CLASSES].find(([, each]) => className === `net.sf.antcontrib.${each}`) ?? [];
  project.state.thirdPartyNames.set(key, !contribName);
  if (!contribName)
    project.possibleFailure = new Unknown(`only a JVM could tell whether the class ${className} loads`, node);
  const thirdParty: Definition = (element, caller) => skipThirdPartyTask(caller, element);
  project.state.definitions.set(key, contribName ? contribDefinition(contribName) : thirdParty);
}

/** Inside an antlib, the namespace `ant:current` stands for the one that it is loaded under. */
function inNamespace(element: Element, uri: string): Element {
  const namespace = element.namespace === "ant:current" ? uri : element.namespace;
  return { ...element, namespace, children: element.children.map((child) => inNamespace(child, uri)) };
}

/** Returns false if the file holds anything but definitions. */
function loadDefinitions(node: ExpandedElement, path: string, bytes: Uint8Array): boolean {
  const { project } = node;
  if (!path.endsWith(".xml") && node.get("format") !== "xml") {
    const entries = parseProperties({ path, text: latin1(bytes), syntax: "properties" });
    for (const { name, value } of entries) declareClass(node, name, trim(value));
    return true;
  }
  const { children } = readXml(project, bytes, path, { namespaces: true });
  const antlibUri = definingUri(node);
  const macroDepth = project.nextMacroDepth(node.label);
  const steps = children.filter(({ name }) => ANTLIB_STEPS.includes(name)).map((step) => inNamespace(step, antlibUri));
  project.withContext({ antlibUri, macroDepth }, () => runSteps(project, steps));
  return steps.length === children.length;
}

/** Returns whether all that the element declares is known. */
function declare(node: ExpandedElement): boolean {
  if (node.has("classname")) {
    declareClass(node, node.need("name"), node.need("classname"));
    return true;
  }
  const [file] = fileIn(node, "file");
  const resource =
    node.get("resource") ??
    `${definingUri(node)
      .replace(/^antlib:/, "")
      .replaceAll(".", "/")}/antlib.xml`;
  if (!file && CONTRIB_RESOURCE.test(resource)) {
    for (const [name, className] of CONTRIB_CLASSES) declareClass(node, name, `net.sf.antcontrib.${className}`);
    return true;
  }
  if (file) {
    const bytes = file.bytes();
    return bytes !== undefined && loadDefinitions(node, locationOf(file), bytes);
  }
  // Ant's own jars hold no macros, and opening them all would cost more than the rest of most builds.
  const copies = resource.endsWith(".xml") ? findAllOutsideAnt(node, resource) : [];
  // Ant loads every copy on the class path, so the last definition of a name wins.
  for (const { path, read } of copies) {
    const bytes = read();
    if (bytes) loadDefinitions(node, path, bytes);
  }
  // Another jar may hold a further part of the same library.
  return false;
}

/** `<taskdef>` and `<typedef>`. No class is loaded: ant-contrib's are known by name, and the rest are third-party tasks. */
export const taskdef: Task = {
  // biome-ignore format: a list of words reads best in rows
  attributes: [
    "name", "classname", "file", "resource", "format", "uri", "antlib", "onerror", "classpath", "classpathref",
    "loaderref", "reverseloader", "adapter", "adaptto",
  ],
  children: ["classpath"],
  run(node, project) {
    const isLibrary = !node.has("file") && !node.has("classname");
    // Whether Ant stops at a library that it cannot load depends on `onerror` and on the fault, so that is only a doubt.
    const outcome = attempt(() => (isLibrary ? orFailure(() => declare(node)) : declare(node)));
    if (outcome === true) return;
    // It may give a new meaning to a name that has one.
    if (outcome instanceof Unknown && !isLibrary)
      project.reportUnbounded(node, `what ${node.label} defines is unknown`, outcome);
    project.state.hasThirdPartyLibrary.value = true;
    project.possibleFailure = new Unknown(`only a JVM could tell whether ${node.label} finds its classes`, node);
  },
};
