// <antcall> and <ant> run targets in a project of their own. They give no property back, so they matter only for the
// files that they write, and are evaluated only if a later step looks at a file.

import { orRefusal, Refusal } from "../../diagnostics/diagnostic.ts";
import { enforce } from "../../diagnostics/limits.ts";
import { paths } from "../java/paths.ts";
import { adoptMainFile, checkProject, readXml, runBuildFile } from "../project/build-file.ts";
import { rawAttribute, refuseMissing } from "../project/element.ts";
import { ANY_SHAPE, type ElementShape, ExpandedElement } from "../project/expanded-element.ts";
import { inheritableProperties, withholdProxyProperties } from "../project/inheritance.ts";
import { lastKnownContent } from "../project/loading.ts";
import { unknownAfter } from "../project/overlay/failures.ts";
import { everyPath, exactly } from "../project/overlay/reach.ts";
import { Project, type Resume } from "../project/project.ts";
import { fileResource } from "../project/resource.ts";
import { runTarget } from "../project/run-steps.ts";
import type { Task } from "../project/task.ts";
import type { Reference } from "../project/vocabulary.ts";
import { builtInWrite } from "../properties/store.ts";
import { attempt, attemptAt, known, Unknown } from "../properties/unknown.ts";
import type { Write } from "../properties/write.ts";
import { readsProperties } from "../types/first-use.ts";
import { listResources } from "../types/nested.ts";
import { referenceNamed } from "../types/references.ts";
import { keepsMembers } from "../types/table.ts";
import { doubtAboutCall } from "./files/file-task.ts";

const CALL_SHAPE: ElementShape = {
  attributes: ["target", "inheritall", "inheritrefs", "antfile", "dir", "output", "usenativebasedir"],
  children: ["param", "property", "target", "reference", "propertyset"],
};
const PARAMETER_SHAPE: ElementShape = { attributes: ["name", "value", "location", "refid"], text: true };

const isParameter = ({ tag }: ExpandedElement): boolean => tag === "param" || tag === "property";

/** Throws an Unknown if the call cannot be followed exactly. It is then gone through only to learn which paths it names. */
function needFollowable(node: ExpandedElement): ExpandedElement {
  if (node.tag !== "antcall" && node.tag !== "ant") throw node.notEvaluated();
  for (const child of node.accept(CALL_SHAPE).children.filter(isParameter)) child.accept(PARAMETER_SHAPE).get("name");
  return node;
}

function buildFileFor(node: ExpandedElement): string {
  const { project } = node;
  if (node.tag !== "ant" && node.tag !== "antfetch") return project.get("ant.file") ?? node.source.path;
  return paths.resolve(node.file("dir") ?? project.baseDir, node.get("antfile") ?? "build.xml");
}

/** The parameters of a call, as writes. Of two with one name, the last counts. Its `dir` is one too, for `basedir`. */
function callParameters(node: ExpandedElement): Write[] {
  const { project } = node;
  const named = node.children.filter((child) => isParameter(child) && child.peek("name") !== undefined);
  const writes = named.map((child) => {
    project.uses = [];
    const value = attemptAt(child, () => {
      if (child.has("refid")) return project.vocabulary.referenceText(referenceNamed(child, "refid"));
      return child.has("location") ? child.locationText() : (child.get("value") ?? child.text);
    });
    return project.write(child.need("name"), value);
  });
  const folder = node.flag("usenativebasedir") ? undefined : node.file("dir");
  return folder ? [...writes, builtInWrite("basedir", folder)] : writes;
}

function newProject(node: ExpandedElement, targets: string[], resumeCaller: Resume, fileDoubt?: Unknown): Project {
  const caller = node.project;
  const { store, call } = caller;
  const depth = (call?.depth ?? 0) + 1;
  enforce("call depth", depth, node.label);
  caller.spend("call count");
  const inheritsAll = node.flag("inheritall", true);
  // The command line wins over a parameter, and a parameter over one from further out.
  const isOverridable = ({ name, step }: Write): boolean =>
    step.kind === "built-in" || !store.isFixed(name) || call?.parameters.has(name) === true;
  const own = callParameters(node).filter(isOverridable);
  const parameters = new Map([...(call?.parameters ?? []), ...own.map((write) => [write.name, write] as const)]);
  const fromSets =
    fileDoubt ??
    doubtAboutCall(caller) ??
    attempt(() => needFollowable(node).named("propertyset").flatMap(listResources));
  const failure = fromSets instanceof Unknown ? fromSets : undefined;
  const project = new Project({ ...caller.request, targets }, caller, {
    depth,
    resumeCaller,
    parameters,
    failure,
    isSure: caller.isSure && !failure,
  });

  // A <trycatch> around the call must know at once whether any step in it fails.
  if (caller.context.catching) project.context.catching = true;

  const inherited = inheritableProperties(caller);
  caller.spend("collection size", inherited.length);
  for (const [name, write] of inherited) if (write.isFixed || inheritsAll) project.store.properties.set(name, write);
  if (!inheritsAll) withholdProxyProperties(caller, project);
  if (node.flag("usenativebasedir")) project.store.properties.set("basedir", undefined);
  else if (inheritsAll) project.store.offer(builtInWrite("basedir", caller.baseDir));
  // An outer parameter passes on as it was given, whatever <var> has made of it since.
  for (const write of parameters.values())
    if (write.name !== "basedir" || own.includes(write)) project.store.fix(write);
  // No <propertyset> moves the called project.
  for (const { name, content } of fromSets instanceof Unknown ? [] : fromSets)
    if (name !== "basedir") project.store.offer(caller.write(name, content ?? ""));

  project.state.journal.inheritFrom(caller.state.journal);
  return project;
}

/** Ant hands over a copy, which forgets the members that it kept, and may read the called project's properties. */
function asPassed(reference: Reference | Unknown): Reference | Unknown {
  if (!(reference instanceof ExpandedElement)) return reference;
  const mayDiffer = attempt(() => keepsMembers(reference)) !== false || readsProperties(reference.element);
  return mayDiffer ? reference.notEvaluated(`this ${reference.label} in a called project`) : reference;
}

/** The called file's own references stay, unless `<reference>` names them. */
function passReferences(node: ExpandedElement, project: Project): void {
  const caller = node.project;
  for (const [id, reference] of node.flag("inheritrefs") ? caller.state.references.entries() : []) {
    if (!project.state.references.get(id)) project.state.references.set(id, asPassed(reference));
  }
  for (const child of node.named("reference")) {
    const reference = caller.state.references.get(child.need("refid"));
    if (reference) project.state.references.set(child.get("torefid") ?? child.need("refid"), asPassed(reference));
  }
}

/** Ant has one list of default excludes for all projects, so what a called target leaves changed outlasts it. */
function noteChangedExcludes(node: ExpandedElement, { state, overlay }: Project): void {
  const after = state.defaultExcludes.value;
  const before = node.project.state.defaultExcludes.value;
  if (after === before || before instanceof Unknown) return;
  const isChanged = (pattern: string): boolean =>
    after instanceof Unknown || before.includes(pattern) !== after.includes(pattern);
  const patterns = after instanceof Unknown ? ["**"] : [...before, ...after];
  const cause = new Unknown("a called target changes the default excludes", node);
  for (const pattern of patterns.filter(isChanged)) overlay.doubtfulExcludes.set(pattern, cause);
}

/** The log of an `<ant output>` holds whatever Ant would print. */
function noteLogFile(node: ExpandedElement): void {
  const name = node.get("output");
  if (name === undefined) return;
  const reaches = exactly(paths.resolve(node.file("dir") ?? node.project.baseDir, name));
  node.project.overlay.putInDoubt(node, reaches, new Unknown("only Ant knows what it would log", node));
}

function evaluateCall(node: ExpandedElement, resume: Resume): Project {
  noteLogFile(node);
  const path = buildFileFor(node);
  const bytes = attempt(() => fileResource(node.project, path).bytes());
  if (!bytes) refuseMissing("build file", path, "Correct its name, or pass --ignore-missing.");
  if (!(bytes instanceof Unknown)) return runCalledFile(node, resume, path, bytes);
  // The file as it was last known still tells which paths the call is likely to write, though no fault in it counts.
  const project = orRefusal(() => {
    const before = lastKnownContent(node.project, path).bytes;
    return before && runCalledFile(node, resume, path, before, bytes);
  });
  return project instanceof Project ? project : known<Project>(bytes);
}

function runCalledFile(
  node: ExpandedElement,
  resume: Resume,
  path: string,
  bytes: Uint8Array,
  doubt?: Unknown,
): Project {
  // A build file that calls itself is still within the call that started it.
  const markEnd = path === node.project.get("ant.file") ? undefined : node.project.overlay.beginCall(path, node);
  const root = checkProject(readXml(node.project, bytes, path, { namespaces: true }));
  const named = [node.get("target") ?? [], node.named("target").map((target) => target.need("name"))].flat();
  const targets = named.length > 0 ? named : [rawAttribute(root, "default") || []].flat();
  const project = newProject(node, targets, resume, doubt);
  project.spend("macro expansion", root.children.length);
  adoptMainFile(project, root);
  if (!project.store.get("basedir")) project.store.offer(builtInWrite("basedir", project.baseDir));
  runBuildFile(project, root, { prefix: undefined, isInclude: false });
  project.targets.bindExtensions();
  passReferences(node, project);
  markEnd?.();
  // Unlike on the command line, a dependency that several of the targets share runs once.
  for (const target of new Set(targets.flatMap((name) => project.targets.plan(name)))) {
    runTarget(project, target);
    markEnd?.(target.name);
  }
  noteChangedExcludes(node, project);
  return project;
}

function tryCall(node: ExpandedElement, resume: Resume, isSure: boolean): Project | Unknown {
  try {
    return attemptAt(node, () => resume(() => evaluateCall(node, resume)));
  } catch (thrown) {
    if (!(thrown instanceof Refusal || thrown instanceof RangeError)) throw thrown;
    return unknownAfter(thrown, `${node.label} cannot be followed`, { place: node, isSure }, node.project.overlay);
  }
}

/** A call that is not followed exactly may change any file. Returns why the call may have failed, if it may. */
function followCall(node: ExpandedElement, resume: Resume, isSure: boolean): Unknown | undefined {
  const result = tryCall(node, resume, isSure);
  const doubt = result instanceof Project ? doubtAboutCall(result) : result;
  if (doubt?.kind === "host") node.project.overlay.stepOnHost ??= doubt;
  else if (doubt) node.project.overlay.putInDoubt(node, everyPath(node), doubt, "also");
  return result instanceof Project ? (doubt ?? result.possibleFailure) : result;
}

export const callTask: Task = {
  ...ANY_SHAPE,
  run(node, project) {
    const { overlay, context, isSure } = project;
    const resume = project.bookmark();
    if (!context.catching) overlay.whenNeeded(() => followCall(node, resume, isSure));
    else {
      // A <trycatch> must know at once whether the call fails.
      overlay.catchUp();
      project.possibleFailure = followCall(node, resume, isSure) ?? project.possibleFailure;
    }
  },
};
