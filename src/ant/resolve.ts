// The evaluator's one door. It hands a project Ant's vocabulary, runs the top level and the chosen targets, and starts
// over whenever a URL or a program has had to be awaited.

import { basename, dirname } from "node:path";
import { error, Refusal } from "../diagnostics/diagnostic.ts";
import { enforce } from "../diagnostics/limits.ts";
import { nearNames } from "../diagnostics/suggest.ts";
import type { Clock } from "../sources/host.ts";
import { PendingAnswer, type Sources } from "../sources/sources.ts";
import { decodeLoosely, evidentEncoding } from "../syntax/decode.ts";
import { contribDefinition } from "./contrib/table.ts";
import { adoptMainFile, checkProject, readXml, runBuildFile, unlessImported } from "./project/build-file.ts";
import { BUILT_IN_NAMES } from "./project/built-ins.ts";
import { type Element, isCore, rawAttribute } from "./project/element.ts";
import { continueFrom } from "./project/inheritance.ts";
import { ignoreMissing } from "./project/missing-files.ts";
import { CONTRIB_CLASSES, CONTRIB_NAMESPACE } from "./project/names.ts";
import { Overlay } from "./project/overlay/overlay.ts";
import { Project } from "./project/project.ts";
import { addToChain, loadEntries, parsePropertyFile } from "./project/property-files.ts";
import type { Request, Resolution } from "./project/resolution.ts";
import { runTarget, runTask, withStepErrors } from "./project/run-steps.ts";
import type { Vocabulary } from "./project/vocabulary.ts";
import { findBuiltFile, readTemplate } from "./project/whole-files.ts";
import { expandEntries, type RawEntry } from "./properties/expand-entries.ts";
import { builtInWrite } from "./properties/store.ts";
import type { Step } from "./properties/write.ts";
import { skipElement } from "./tasks/skipped-table.ts";
import { TASKS } from "./tasks/table.ts";
import { referenceText } from "./types/reference-text.ts";
import { evaluateCollection } from "./types/table.ts";

const VOCABULARY: Vocabulary = {
  task({ namespace, name }) {
    if (namespace === CONTRIB_NAMESPACE && CONTRIB_CLASSES.has(name)) return contribDefinition(name);
    const task = isCore(namespace) ? TASKS.get(name) : undefined;
    return task && ((element, project) => runTask(project, task, element));
  },
  skip: skipElement,
  resources: evaluateCollection,
  referenceText,
};

function readRequired(project: Project, path: string): Uint8Array | undefined {
  const bytes = project.sources.read(path);
  if (bytes) return bytes;
  addToChain(project, path, false);
  const siblings = (project.sources.list(dirname(path)) ?? []).map(({ name }) => name);
  const [near] = nearNames(basename(path), siblings);
  const remedy = near ? `Did you mean "${near}"?` : "Run antenv in the build's folder, or name the file with -f.";
  const refusal = new Refusal("missing-source", `the file ${path} does not exist`, remedy, { subject: path });
  refusal.diagnostic.lacks = { names: [], paths: [path] };
  const { ignoreMissing: isIgnored, files } = project.request;
  if (!isIgnored || !files.some((other) => project.sources.probe(other))) throw refusal;
  project.state.unsetIsUnknown.value = ignoreMissing(project, refusal, undefined);
  return undefined;
}

/** `-D` wins over `-propertyfile`, and an earlier file over a later one. They may refer to each other, and to nothing else. */
function defineFromCommandLine(project: Project): void {
  const { defines, propertyFiles } = project.request;
  const step: Step = { kind: "command-line", label: "-D" };
  const fileStep: Step = { kind: "command-line", label: "-propertyfile" };
  const entries = new Map<string, RawEntry>([...defines].map(([name, value]) => [name, { name, value }]));
  const shadowed: RawEntry[] = [];
  for (const path of propertyFiles) {
    const bytes = project.sources.read(path);
    addToChain(project, path, bytes !== undefined);
    // Ant, too, only says so and goes on.
    if (!bytes) {
      const message = `the -propertyfile ${path} does not exist, and is skipped`;
      project.warn("missing-propertyfile", message, "Create it, or correct its name.");
    }
    const own = new Map(
      (bytes ? parsePropertyFile(project, bytes, path, false) : []).map((entry) => [entry.name, entry]),
    );
    for (const [name, entry] of own) {
      if (entries.has(name)) shadowed.push(entry);
      else entries.set(name, entry);
    }
  }
  const options = { step, prefix: "", prefixValues: false, outer: () => undefined };
  for (const write of expandEntries([...entries.values()], options, project.store)) {
    if (write.place) write.step = fileStep;
    project.store.fix(write);
  }
  for (const entry of shadowed) loadEntries(project, [entry], { step: fileStep });
}

/** What a file named with `-f` holds, told by its content. `root` is set for an Ant project. */
function identify(project: Project, bytes: Uint8Array, path: string): { isXml: boolean; root?: Element } {
  const start = decodeLoosely(bytes.subarray(0, 4096), evidentEncoding(bytes) ?? "iso-8859-1");
  const isXml = /\.xml$/i.test(path) || /^\s*<(\?xml|!--|!DOCTYPE|project)/.test(start);
  if (!isXml || /<!DOCTYPE\s+properties\b/.test(start)) return { isXml };
  const root = readXml(project, bytes, path, { namespaces: true });
  return root.name === "properties" ? { isXml } : { isXml, root: checkProject(root) };
}

/** The settings name one list of targets for the top build and its modules, and each runs those that it has. */
function targetsToRun({ request, state }: Project, top: Project | undefined): string[] {
  const isElsewhere = (name: string): boolean => request.isTop || top?.state.targets.get(name) !== undefined;
  return request.targets.filter((name) => state.targets.get(name) || !isElsewhere(name));
}

function evaluate(project: Project, top: Project | undefined): void {
  const { request, store } = project;
  const inheritedBase = top && store.get("basedir");
  defineFromCommandLine(project);
  // A call's folder wins even over -Dbasedir.
  if (inheritedBase && store.get("basedir") !== inheritedBase) store.fix({ ...inheritedBase });
  const files = request.files.flatMap((path) => {
    const bytes = readRequired(project, path);
    return bytes ? { path, bytes, ...identify(project, bytes, path) } : [];
  });
  const main = files.find(({ root }) => root)?.root;
  if (main) adoptMainFile(project, main);
  if (!store.get("basedir")) store.offer(builtInWrite("basedir", project.baseDir));
  for (const { path, bytes, root, isXml } of files) {
    project.step = { kind: "file", label: "-f" };
    project.uses = [];
    addToChain(project, path, true);
    const name = root && root !== main ? rawAttribute(root, "name") : undefined;
    const naming = { prefix: name ? `${name}.` : undefined, isInclude: false };
    if (!root)
      withStepErrors(project, undefined, () => loadEntries(project, parsePropertyFile(project, bytes, path, isXml)));
    else unlessImported(project, path, () => runBuildFile(project, root, naming));
  }
  project.targets.bindExtensions();
  // Ant refuses a fault among the targets whichever of them is run, so `check` looks even when none is.
  const isWhole = project.log.diagnostics.every(
    ({ severity, rule }) => severity === "warning" && rule !== "unbounded-step",
  );
  if (request.verifiesTargets && isWhole && main)
    withStepErrors(project, main, () => project.targets.verify(rawAttribute(main, "default")));
  for (const name of targetsToRun(project, top))
    for (const target of project.targets.plan(name)) runTarget(project, target);
  for (const name of request.allBuiltIns ? BUILT_IN_NAMES : (request.alsoLookUp ?? [])) store.get(name);
  for (const { key, template, from } of request.wholeFiles ?? []) {
    if (template) project.log.templates.set(key, readTemplate(project, template));
    if (from !== undefined) project.log.builtFiles.set(key, findBuiltFile(project, from));
  }
}

/** For a module that starts from the properties of the top build. */
export interface Inheritance {
  top: Resolution;
  folder: string;
}

const topProjects = new WeakMap<Resolution, Project>();

/** Evaluates a build. Bad input does not throw: it is an error among the diagnostics, beside all that was looked at. */
export async function resolveBuild(
  request: Request,
  sources: Sources,
  clock: Clock,
  inheritance?: Inheritance,
): Promise<Resolution> {
  const top = inheritance && topProjects.get(inheritance.top);
  for (let waits = 0; ; waits++) {
    const overlay = new Overlay(sources);
    const project = new Project(request, { sources, clock, overlay, vocabulary: VOCABULARY });
    let isComplete = false;
    try {
      enforce("URL count", waits, "the build");
      if (top) continueFrom(top, project, inheritance.folder);
      // Ant would not get to the module.
      const isReached = inheritance?.top.isComplete !== false;
      if (isReached) evaluate(project, top);
      isComplete = isReached;
    } catch (thrown) {
      if (thrown instanceof PendingAnswer) {
        await thrown.work();
        continue;
      }
      if (thrown instanceof Refusal) project.log.report(thrown.diagnostic);
      else if (thrown instanceof RangeError) {
        const remedy = "Look for macros, references or patterns that nest or repeat without end.";
        const message = "the build is past the runtime's limit on nesting depth or text length";
        project.log.report(error("limit", message, remedy, { place: project.step.place }));
      } else throw thrown;
    }
    const { store, state, log } = project;
    const resolution: Resolution = {
      request,
      baseDir: project.baseDir,
      missingSource: project.missingSource,
      properties: store.properties.latest,
      writes: store.writes,
      inheritedCount: top?.store.writes.length ?? 0,
      inheritedFiles: top?.log.buildFiles ?? [],
      isComplete,
      hostPrefixes: [...state.hostPrefixes.value],
      builtInNames: new Set([...store.builtInNames, ...(inheritance?.top.builtInNames ?? [])]),
      targets: state.targets.latest,
      ...log,
      // The top build's steps may have been rehearsed only now.
      lookups: [...(top?.sources.lookups ?? []), ...sources.lookups],
    };
    if (request.isTop) topProjects.set(resolution, project);
    return resolution;
  }
}
