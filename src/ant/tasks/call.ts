// <antcall> and <ant> run targets in a project of their own. They give no property back, so they matter only for the
// files that they write, and are evaluated only if a later step looks at a file.

import { Refusal } from "../../diagnostics/diagnostic.ts";
import { enforce } from "../../diagnostics/limits.ts";
import { paths } from "../java/paths.ts";
import { adoptMainFile, checkProject, readXml, runBuildFile } from "../project/build-file.ts";
import { rawAttribute } from "../project/element.ts";
import type { ElementShape, ExpandedElement } from "../project/expanded-element.ts";
import type { Resume } from "../project/project.ts";
import { Project } from "../project/project.ts";
import { fileResource } from "../project/resource.ts";
import { runTarget } from "../project/run-steps.ts";
import type { Task } from "../project/task.ts";
import { builtInWrite } from "../properties/store.ts";
import { attemptAt, known, Unknown } from "../properties/unknown.ts";
import type { Write } from "../properties/write.ts";
import { listResources } from "../types/nested.ts";
import { referenceNamed } from "../types/references.ts";

const CALL_SHAPE: ElementShape = {
  attributes: ["target", "inheritall", "inheritrefs", "antfile", "dir", "output", "usenativebasedir"],
  children: ["param", "property", "target", "reference", "propertyset"],
};
/** These describe the calling project, so the called one has its own. */
const NOT_INHERITED = [
  "basedir",
  "ant.file",
  "ant.project.name",
  "ant.project.default-target",
  "ant.project.invoked-targets",
];

function buildFileFor(node: ExpandedElement): string {
  const { project } = node;
  if (node.tag === "antcall") return project.get("ant.file") ?? node.source.path;
  return paths.resolve(node.file("dir") ?? project.baseDir, node.get("antfile") ?? "build.xml");
}

/** The parameters of a call, as writes. Of two with one name, the last counts. */
function callParameters(node: ExpandedElement): Write[] {
  const { project } = node;
  return node.children.flatMap((child): Write[] => {
    if (child.tag === "propertyset")
      return listResources(child).map(({ name, content }) => project.write(name, content ?? ""));
    if (child.tag !== "param" && child.tag !== "property") return [];
    child.accept({ attributes: ["name", "value", "location", "refid"], text: true });
    project.uses = [];
    const value = attemptAt(child, () => {
      if (child.has("refid")) return project.vocabulary.referenceText(referenceNamed(child, "refid"));
      return child.file("location") ?? child.get("value") ?? child.text;
    });
    return [project.write(child.need("name"), value)];
  });
}

function newProject(node: ExpandedElement, targets: string[], resumeCaller: Resume): Project {
  const caller = node.project;
  const { store, journal, call } = caller;
  const depth = (call?.depth ?? 0) + 1;
  enforce("call depth", depth, node.label);
  caller.spend("call count");
  const inheritsAll = node.flag("inheritall", true);
  // The command line wins over a parameter, and a parameter over one from further out.
  const isOverridable = ({ name }: Write): boolean => !store.isFixed(name) || call?.parameters.has(name) === true;
  const own = callParameters(node).filter(isOverridable);
  const parameters = new Set([...(call?.parameters ?? []), ...own.map(({ name }) => name)]);
  const project = new Project({ ...caller.request, targets }, caller, {
    depth,
    resumeCaller,
    parameters,
    failure: call?.failure,
  });

  const inherited = journal
    .entries(store.properties)
    .filter(([name, { step }]) => !NOT_INHERITED.includes(name) && step.kind !== "built-in");
  caller.spend("collection size", inherited.length);
  for (const [name, write] of inherited) {
    if (store.isFixed(name)) project.store.fix(write);
    else if (inheritsAll) project.store.properties.set(name, write);
  }
  for (const write of own) project.store.fix(write);
  const folder = node.flag("usenativebasedir")
    ? undefined
    : (node.file("dir") ?? (inheritsAll ? caller.baseDir : undefined));
  if (folder) project.store.fix(builtInWrite("basedir", folder));

  for (const [name, definition] of journal.entries(caller.definitions)) project.definitions.set(name, definition);
  const { hasThirdPartyLibrary, unsetIsUnknown, defaultExcludes } = caller;
  return Object.assign(project, { hasThirdPartyLibrary, unsetIsUnknown, defaultExcludes });
}

/** The called file's own references stay, unless `<reference>` names them. */
function passReferences(node: ExpandedElement, project: Project): void {
  const caller = node.project;
  for (const [id, reference] of node.flag("inheritrefs") ? caller.journal.entries(caller.references) : []) {
    if (!project.reference(id)) project.addReference(id, reference);
  }
  for (const child of node.named("reference")) {
    const reference = caller.reference(child.need("refid"));
    if (reference) project.addReference(child.get("torefid") ?? child.need("refid"), reference);
  }
}

/** Returns why the call may have failed, if it may. */
function evaluateCall(node: ExpandedElement, resume: Resume): Unknown | undefined {
  node.accept(CALL_SHAPE);
  const path = buildFileFor(node);
  const bytes =
    fileResource(node.project, path).bytes() ??
    node.refuse(`the build file ${path} does not exist`, "Correct its name.");
  const root = checkProject(readXml(node.project, bytes, path, { namespaces: true }));
  const named = [node.get("target") ?? [], node.named("target").map((target) => target.need("name"))].flat();
  const targets = named.length > 0 ? named : [rawAttribute(root, "default") || []].flat();
  const project = newProject(node, targets, resume);
  project.spend("macro expansion", root.children.length);
  adoptMainFile(project, root);
  if (!project.store.get("basedir")) project.store.offer(builtInWrite("basedir", project.baseDir));
  runBuildFile(project, root, { prefix: undefined, isInclude: false });
  project.targets.bindExtensions();
  passReferences(node, project);
  // Unlike on the command line, a dependency that several of the targets share runs once.
  for (const target of new Set(targets.flatMap((name) => project.targets.plan(name)))) runTarget(project, target);
  return project.call?.failure ?? project.possibleFailure;
}

function evaluateSafely(node: ExpandedElement, resume: Resume): Unknown | undefined {
  const { overlay } = node.project;
  let fault: Unknown;
  try {
    const result = attemptAt(node, () => ({ doubt: resume(() => evaluateCall(node, resume)) }));
    if (!(result instanceof Unknown)) return result.doubt;
    fault = result;
  } catch (thrown) {
    if (!(thrown instanceof Refusal || thrown instanceof RangeError)) throw thrown;
    fault = new Unknown(`${node.label} cannot be followed: ${thrown.message}`, node);
    // Ant would go on where antenv gave up, and might change any file of the project.
    if (thrown instanceof Refusal && thrown.diagnostic.rule === "limit") {
      const reaches = [{ path: node.project.baseDir, isDeep: true }];
      overlay.add({ label: node.label, place: node, reaches, rehearse: () => known<void>(fault) });
    }
  }
  overlay.opaqueStep = { label: node.label, place: node };
  return fault;
}

export const callTask: Task = {
  attributes: "*",
  children: "*",
  text: true,
  run(node, project) {
    const { overlay, context } = project;
    const resume = project.remember();
    if (!overlay.isOn) project.possibleFailure = node.notEvaluated();
    else if (!context.catching) overlay.whenNeeded(() => evaluateSafely(node, resume));
    else {
      // A <trycatch> must know at once whether the call fails.
      overlay.catchUp();
      project.possibleFailure = evaluateSafely(node, resume) ?? project.possibleFailure;
    }
  },
};
