import { type Element, isCore } from "../project/element.ts";
import { ExpandedElement } from "../project/expanded-element.ts";
import { CONTRIB_CLASSES, CONTRIB_NAMESPACE, CORE_TASKS, CORE_TYPES, OPTIONAL_TASKS } from "../project/names.ts";
import { withContents } from "../project/overlay/reach.ts";
import type { Project } from "../project/project.ts";
import { repeatAnyNumberOfTimes, runSteps, skipContainer } from "../project/run-steps.ts";
import { attempt } from "../properties/unknown.ts";
import {
  skipAugment,
  skipPropertyHelper,
  skipScript,
  skipScriptDefinition,
  skipStep,
  skipThirdPartyTask,
} from "./skip.ts";
import {
  appliedFiles,
  CHECKSUM,
  CREATED_TEMPFILE,
  FIXCRLF,
  GENERATES_BESIDE_TARGET,
  inPlace,
  JAVAC,
  linkTarget,
  type SkippedTask,
  unpackedFile,
} from "./skipped-effects.ts";

/** `file` is an old name for `destfile`. */
const ARCHIVE: SkippedTask = { pathAttributes: ["file"] };

/** The tasks of Ant and ant-contrib that antenv skips, as far as they do more than their attributes' names suggest. */
const SKIPPED_TASKS: Record<string, SkippedTask> = {
  antcallback: { propertyAttributes: ["return"], overrides: true, namesAllProperties: true, callsTarget: true },
  antfetch: { propertyAttributes: ["return"], overrides: true, namesAllProperties: true, callsTarget: true },
  antlr: GENERATES_BESIDE_TARGET,
  apply: { mayMakeAnyFile: true, withoutDestination: appliedFiles },
  augment: { skip: skipAugment },
  bunzip2: { withoutDestination: unpackedFile },
  cab: { pathAttributes: ["cabfile"] },
  checksum: CHECKSUM,
  classloader: {
    skip({ project }) {
      project.state.hasOwnClassLoader.value = true;
    },
  },
  cvs: { mayMakeAnyFile: true },
  deltree: { pathAttributes: ["dir"], files: "removes" },
  depend: { ...JAVAC, pathAttributes: ["cache"], files: "removes" },
  dependset: { withoutDestination: inPlace([], /^target/), files: "removes" },
  diagnostics: { neverFails: true },
  ear: ARCHIVE,
  echoproperties: { neverFails: true },
  echoxml: { pathAttributes: ["file"] },
  exec: { mayMakeAnyFile: true },
  execon: { mayMakeAnyFile: true, withoutDestination: appliedFiles },
  fixcrlf: FIXCRLF,
  foreach: { namesAllProperties: true, callsTarget: true },
  ftp: { withoutDestination: (node) => (/^(get|recv)$/i.test(node.get("action") ?? "") ? inPlace([], /./)(node) : []) },
  genkey: { pathAttributes: ["keystore"] },
  gunzip: { withoutDestination: unpackedFile },
  hostinfo: { prefixedProperties: ["NAME", "DOMAIN", "ADDR4", "ADDR6"], neverFails: true },
  inifile: { setsNestedProperty: true, withoutDestination: inPlace(["source"]) },
  jar: ARCHIVE,
  java: { mayMakeAnyFile: true },
  javac: JAVAC,
  javacc: GENERATES_BESIDE_TARGET,
  jjdoc: GENERATES_BESIDE_TARGET,
  jjtree: GENERATES_BESIDE_TARGET,
  jlink: { pathAttributes: ["outfile"] },
  manifest: { pathAttributes: ["file"] },
  nice: { propertyAttributes: ["currentpriority"], neverFails: true },
  outofdate: {
    propertyAttributes: ["outputsources", "outputtargets", "alltargets"],
    referenceAttributes: ["outputsourcespath", "outputtargetspath", "alltargetspath"],
  },
  patch: {
    withoutDestination: (node) => withContents(node.file("originalfile") ?? node.file("dir") ?? node.project.baseDir),
  },
  pathtofileset: { namesAllProperties: true, referenceAttributes: ["name"] },
  propertyhelper: { skip: skipPropertyHelper },
  record: { pathAttributes: ["name"], neverFails: true },
  rename: { pathAttributes: ["src"], files: "removes" },
  renameext: { pathAttributes: ["srcdir"], files: "removes" },
  retry: {
    container: true,
    skip: (node) =>
      repeatAnyNumberOfTimes(node, node.notEvaluated(), () => runSteps(node.project, node.element.children)),
  },
  rmic: { withoutDestination: inPlace(["base"]) },
  script: { skip: skipScript },
  scriptdef: { skip: skipScriptDefinition },
  setproxy: {
    skip(node) {
      node.project.state.proxyDoubt.value = node.notEvaluated();
    },
  },
  shellscript: { namesAllProperties: true },
  signjar: { withoutDestination: inPlace(["jar"], /^(fileset|path)$/) },
  sleep: { neverFails: true },
  sshsession: { container: true },
  stopwatch: { propertyAttributes: ["name"], overrides: true, namesAllProperties: true },
  subant: { runsOtherBuilds: true },
  symlink: { pathAttributes: ["link"], withoutDestination: linkTarget, files: "removes" },
  sync: { files: "removes" },
  tempfile: {
    skip(node) {
      const mayCreate = attempt(() => node.flag("createfile")) !== false;
      skipStep(node, mayCreate ? CREATED_TEMPFILE : { files: "reads", neverFails: true });
    },
  },
  timestampselector: { namesAllProperties: true, referenceAttributes: ["outputsetid"] },
  truncate: { pathAttributes: ["file"], withoutDestination: inPlace([], /./) },
  unxz: { withoutDestination: unpackedFile },
  verifyjar: { files: "reads" },
  war: ARCHIVE,
  zip: ARCHIVE,
};

/** The row for one of Ant's or ant-contrib's task names. */
export function skippedTask(name: string): SkippedTask {
  return { mayMakeAnyFile: !CORE_TASKS.has(name), ...SKIPPED_TASKS[name] };
}

/** Handles an element that is not in the table of tasks. */
export function skipElement(project: Project, element: Element): void {
  const name = isCore(element.namespace) ? element.name : "";
  const { missingSource } = project;
  // The missing file may have declared ant-contrib, whose <var> changes even what is set.
  if (missingSource && CONTRIB_CLASSES.has(name) && !CORE_TASKS.has(name)) {
    project.perhaps(missingSource, () =>
      project.vocabulary.task({ ...element, namespace: CONTRIB_NAMESPACE })?.(element, project),
    );
    return;
  }
  if (!CORE_TASKS.has(name) && !OPTIONAL_TASKS.has(name) && !CORE_TYPES.has(name)) {
    skipThirdPartyTask(project, element);
    return;
  }
  const task = skippedTask(name);
  // Configuring a data type is all that there is to do: it registers its id, and is evaluated when it is used.
  const node = new ExpandedElement(element, project, task.container);
  if (CORE_TYPES.has(name)) return;
  if (task.skip) task.skip(node);
  else if (task.container) skipContainer(project, element, node.notEvaluated());
  else skipStep(node, task);
}
