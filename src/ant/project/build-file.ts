import { dirname } from "node:path";
import { didYouMean } from "../../diagnostics/suggest.ts";
import type { EntityLoader } from "../../syntax/xml/entities.ts";
import { parseXml, type XmlElement, type XmlOptions } from "../../syntax/xml/parse.ts";
import { pathKey } from "../../system/links.ts";
import { paths } from "../java/paths.ts";
import { trim } from "../java/strings.ts";
import { builtInWrite } from "../properties/store.ts";
import { attempt, known, Unknown } from "../properties/unknown.ts";
import { type Element, isCore, rawAttribute, refuse, refuseMissing } from "./element.ts";
import { loadFile } from "./loading.ts";
import type { Project } from "./project.ts";
import { runSteps } from "./run-steps.ts";
import type { TargetNaming } from "./targets.ts";

const PROJECT_ATTRIBUTES = ["name", "default", "basedir", "id"];
const EXTENSION_ATTRIBUTES = ["extensionOf", "onMissingExtensionPoint"];
const TARGET_ATTRIBUTES = ["name", "depends", "if", "unless", "id", "description", ...EXTENSION_ATTRIBUTES];

const isTarget = ({ name, namespace }: Element): boolean =>
  isCore(namespace) && (name === "target" || name === "extension-point");

/** Many builds import the same file. Its bytes are then the same object, so it is parsed once. */
const parsedFiles = new WeakMap<Uint8Array, { key: string; root: XmlElement }>();

/** Parses XML whose local entities and DTD are read through the project's sources. UrlLoader ones are never fetched. */
export function readXml(
  project: Project,
  bytes: Uint8Array,
  path: string,
  options: XmlOptions,
  catalog: ReadonlyMap<string, string> = new Map(),
): XmlElement {
  const key = `${JSON.stringify(options)} ${path}`;
  const parsed = parsedFiles.get(bytes);
  if (parsed?.key === key) return parsed.root;
  let standsAlone = true;
  const loadEntity: EntityLoader = ({ systemId, publicId }, base) => {
    standsAlone = false;
    const listed = catalog.get(publicId ?? systemId) ?? catalog.get(systemId);
    const copy = listed === undefined ? undefined : loadFile(project, listed).bytes;
    if (listed && copy) return { path: listed, bytes: copy };
    if (/^(?!file:)[a-z][a-z0-9+.-]+:/i.test(systemId)) return undefined;
    // Ant takes a relative "file:" URL from the build file, and a plain path from the file that declares it.
    const entityPath = paths.fromUrl(systemId, dirname(/^file:/i.test(systemId) ? path : base));
    const entity = loadFile(project, entityPath).bytes;
    if (!entity) refuseMissing("DOCTYPE's file", entityPath, "Restore it, or correct the DOCTYPE.");
    return { path: entityPath, bytes: entity };
  };
  const { root } = parseXml(bytes, path, { ...options, loadEntity });
  // Each build must read the entities for itself, so that they are among what it depends on.
  if (standsAlone) parsedFiles.set(bytes, { key, root });
  return root;
}

function checkStructure(element: Element, allowed: string[]): void {
  const stray = element.attributes.find(({ name, namespace }) => namespace === "" && !allowed.includes(name));
  if (stray)
    refuse(
      element,
      `<${element.name}> has no "${stray.name}" attribute`,
      didYouMean(stray.name, allowed, `Use only: ${allowed.join(", ")}.`),
    );
  const [text = ""] = trim(element.text).split("\n");
  if (text === "") return;
  const found = element.source.text
    .slice(element.offset)
    .search(new RegExp(`(?<=>\\s*)${text.slice(0, 20).replace(/\W/g, "[^]")}`));
  refuse(
    { source: element.source, offset: element.offset + Math.max(0, found) },
    `stray text stands directly inside <${element.name}>`,
    "Delete it, or put it in a <!-- comment -->.",
  );
}

export function checkProject(root: Element): Element {
  if (root.name !== "project" || !isCore(root.namespace)) {
    const found =
      root.name === "project" ? `a <project> in the namespace ${root.namespace}` : `<${root.qualifiedName}>`;
    refuse(
      root,
      `this is not an Ant build file: its root element is ${found}`,
      "Name a file whose root is Ant's <project>.",
    );
  }
  checkStructure(root, PROJECT_ATTRIBUTES);
  for (const target of root.children.filter(isTarget)) checkStructure(target, TARGET_ATTRIBUTES);
  return root;
}

function setBuiltIn(project: Project, name: string, value: string): void {
  project.store.fix(builtInWrite(name, value));
}

/** Sets what the main build file decides before any of it runs. */
export function adoptMainFile(project: Project, root: Element): void {
  const { path } = root.source;
  const given = known(project.store.properties.get("basedir")?.value);
  const baseDir =
    given === undefined
      ? paths.resolve(dirname(path), rawAttribute(root, "basedir") ?? "")
      : paths.resolve(project.request.cwd, given);
  const kind = attempt(() => project.overlay.kind(baseDir));
  // An unknown folder puts a call in doubt. A module goes on, and each file that it then loads has its own warning.
  if (project.call && !project.call.failure) known(kind);
  if (!project.call?.failure && kind !== "folder" && !(kind instanceof Unknown)) {
    refuse(
      root,
      `the basedir ${baseDir} is not an existing folder`,
      given === undefined ? "Correct the basedir attribute, which is relative to this file." : "Correct -Dbasedir.",
    );
  }
  project.baseDir = baseDir;
  setBuiltIn(project, "ant.file", path);
  setBuiltIn(project, "ant.file.type", "file");
  setBuiltIn(project, "ant.project.invoked-targets", project.request.targets.join(","));
  const name = rawAttribute(root, "name");
  const defaultTarget = rawAttribute(root, "default");
  if (name !== undefined) setBuiltIn(project, "ant.project.name", name);
  if (defaultTarget) setBuiltIn(project, "ant.project.default-target", defaultTarget);
}

/** Ant imports a file only once. */
export function unlessImported(project: Project, path: string, run: () => void): void {
  const { imported } = project.state;
  const before = imported.get(pathKey(path));
  if (before instanceof Unknown) project.branch(before, [run, () => imported.set(pathKey(path), true)]);
  else if (!before) run();
}

/** Registers a file's targets, and then runs its top level. `url` is set if Ant would reach it through one. */
export function runBuildFile(project: Project, root: Element, naming: TargetNaming, url?: string): void {
  const { path } = root.source;
  const name = rawAttribute(root, "name");
  project.state.imported.set(pathKey(path), true);
  project.log.buildFiles.push(root);
  if (name !== undefined) {
    setBuiltIn(project, `ant.file.${name}`, url ?? path);
    setBuiltIn(project, `ant.file.type.${name}`, url ? "url" : "file");
  }
  project.targets.addAll(root.children.filter(isTarget), naming);
  const topLevel = root.children.filter((child) => !isTarget(child));
  runSteps(project, topLevel);
}
