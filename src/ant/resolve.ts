import { basename, dirname } from "node:path";
import { error, Refusal, warning } from "../diagnostics/diagnostic.ts";
import { enforce } from "../diagnostics/limits.ts";
import { nearNames } from "../diagnostics/suggest.ts";
import { disk, type FileSystem } from "../sources/file-system.ts";
import { Moment } from "../sources/host.ts";
import type { Remote } from "../sources/remote.ts";
import { Pending, Sources } from "../sources/sources.ts";
import { decodeLoosely, evidentEncoding } from "../syntax/decode.ts";
import { type BatchEntry, resolveBatch } from "./batch.ts";
import { adoptMainFile, checkProject, readXml, runBuildFile } from "./build-file.ts";
import { BUILT_IN_NAMES } from "./built-ins.ts";
import { type Element, rawAttribute } from "./element.ts";
import { Project } from "./project.ts";
import { addToChain, entriesOf, loadEntries } from "./property-files.ts";
import type { Request, Resolution, Step } from "./resolution.ts";
import { recovering, runTarget } from "./run.ts";
import { builtInWrite } from "./store.ts";

function readRequired(project: Project, path: string): Uint8Array {
  const bytes = project.sources.read(path);
  if (bytes) return bytes;
  addToChain(project, path, false);
  const [near] = nearNames(
    basename(path),
    (project.sources.list(dirname(path)) ?? []).map(({ name }) => name),
  );
  const remedy = near ? `Did you mean "${near}"?` : "Run antenv in the build's folder, or name the file with -f.";
  throw new Refusal("missing-source", `the file ${path} does not exist`, remedy);
}

/** `-D` wins over `-propertyfile`, and an earlier file over a later one. They may refer to each other, and to nothing else. */
function defineFromCommandLine(project: Project): void {
  const { defines, propertyFiles } = project.request;
  const step: Step = { kind: "command-line", label: "-D" };
  const fileStep: Step = { kind: "command-line", label: "-propertyfile" };
  const entries = new Map<string, BatchEntry>([...defines].map(([name, value]) => [name, { name, value }]));
  const shadowed: BatchEntry[] = [];
  for (const path of propertyFiles) {
    const bytes = project.sources.read(path);
    addToChain(project, path, bytes !== undefined);
    // Ant, too, only says so and goes on.
    if (!bytes)
      project.report(
        warning(
          "missing-propertyfile",
          `the -propertyfile ${path} does not exist, and is passed over`,
          "Create it, or correct its name.",
        ),
      );
    const own = new Map((bytes ? entriesOf(project, bytes, path, false) : []).map((entry) => [entry.name, entry]));
    for (const [name, entry] of own) {
      if (entries.has(name)) shadowed.push(entry);
      else entries.set(name, entry);
    }
  }
  for (const write of resolveBatch(
    [...entries.values()],
    { step, prefix: "", prefixValues: false, outer: () => undefined },
    project.store,
  ).values()) {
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

function evaluate(project: Project): void {
  const { request, store } = project;
  defineFromCommandLine(project);
  const files = request.files.map((path) => {
    const bytes = readRequired(project, path);
    return { path, bytes, ...identify(project, bytes, path) };
  });
  const main = files.find(({ root }) => root)?.root;
  if (main) adoptMainFile(project, main);
  if (!store.get("basedir")) store.offer(builtInWrite("basedir", project.baseDir));
  for (const { path, bytes, root, isXml } of files) {
    project.step = { kind: "file", label: "-f" };
    project.uses = [];
    addToChain(project, path, true);
    const name = root && root !== main ? rawAttribute(root, "name") : undefined;
    if (!root) recovering(project, undefined, () => loadEntries(project, entriesOf(project, bytes, path, isXml)));
    else if (!project.imported.has(path))
      runBuildFile(project, root, { prefix: name ? `${name}.` : undefined, isInclude: false });
  }
  project.targets.bindExtensions();
  // Ant refuses a fault among the targets whichever of them is run, so `check` looks even when none is.
  const isWhole = project.diagnostics.every(
    ({ severity, rule }) => severity === "warning" && rule !== "unbounded-step",
  );
  if (request.keepGoing && isWhole && main)
    recovering(project, main, () => project.targets.verify(rawAttribute(main, "default")));
  for (const name of request.targets) for (const target of project.targets.plan(name)) runTarget(project, target);
  for (const name of request.allBuiltIns ? BUILT_IN_NAMES : (request.alsoLookUp ?? [])) store.get(name);
}

export interface Surroundings {
  remote: Remote;
  files?: FileSystem;
  moment?: Moment;
}

/** Evaluates a build. Bad input does not throw: it is an error among the diagnostics, beside all that was consulted. */
export async function resolveBuild(
  request: Request,
  { remote, files = disk, moment = new Moment() }: Surroundings,
): Promise<Resolution> {
  const sources = new Sources(files, remote);
  for (let waits = 0; ; waits++) {
    const project = new Project(request, sources, moment);
    let isComplete = false;
    try {
      enforce("URL count", waits, "the build");
      evaluate(project);
      isComplete = true;
    } catch (thrown) {
      if (thrown instanceof Pending) {
        await thrown.work();
        continue;
      }
      if (thrown instanceof Refusal) project.report(thrown.diagnostic);
      else if (thrown instanceof RangeError) {
        const remedy = "Look for macros, references or patterns that nest or repeat without end.";
        project.report(
          error("limit", "the build is past the runtime's limit on nesting depth or text length", remedy, {
            place: project.step.place,
          }),
        );
      } else throw thrown;
    }
    const { store, chain, propertyFiles, diagnostics } = project;
    const { properties, writes } = store;
    return {
      properties,
      writes,
      isComplete,
      hostPrefixes: [...project.hostPrefixes],
      heldBuiltIns: store.builtInNames,
      chain,
      propertyFiles,
      targets: project.targets.all,
      diagnostics,
      consulted: sources.consulted,
    };
  }
}
