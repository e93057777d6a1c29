// Works out why a name is not set, or why a step failed: an unset variable, a missing file, or a target that was not
// asked for. The evaluator only notes what was looked for in vain; the detective work is done here, and only on demand.

import { basename, dirname, relative } from "node:path";
import { lackedBy } from "../../ant/project/provenance.ts";
import type { Resolution } from "../../ant/project/resolution.ts";
import { lazily } from "../../common/collections.ts";
import { asWord } from "../../common/shell-words.ts";
import { BUILD_FILE_NAME } from "../../config/file.ts";
import { type Diagnostic, listed } from "../../diagnostics/diagnostic.ts";
import type { FileSystem } from "../../sources/file-system.ts";
import { findBuildFiles } from "./build-files.ts";
import { keysInSample, sampleFinder } from "./nearby-files.ts";
import { defineFor, isLocalAt, type Where } from "./passing.ts";
import { TargetHints } from "./target-hints.ts";

export interface Cause {
  /** A clause that follows "because". */
  reason: string;
  remedy: string;
  isMachineSpecific?: boolean;
}

/** These take a file as one value, so no name can be set in it. */
const TEXT_READERS = ["loadfile", "loadresource"];

function withOtherBuildFiles(diagnostic: Diagnostic, folder: string): Diagnostic {
  const [nearest, ...others] = findBuildFiles(folder).map((path) => relative(folder, path));
  if (nearest === undefined) return diagnostic;
  const more = others.length > 0 ? ` There are also ${listed(others, 5)}.` : "";
  return { ...diagnostic, remedy: `Pass -f ${asWord(nearest)}, or run antenv init to set that up once.${more}` };
}

function because(diagnostic: Diagnostic, cause: Cause | undefined, wayOn: string): Diagnostic {
  if (!cause) return diagnostic;
  const message = `${diagnostic.message.replace(/\.$/, "")}, because ${cause.reason}`;
  return { ...diagnostic, message, remedy: cause.remedy + wayOn, isMachineSpecific: cause.isMachineSpecific };
}

export class Causes {
  readonly targets: TargetHints;
  readonly #resolution: Resolution;
  readonly #files: FileSystem;
  readonly #sampleFor: (path: string) => string | undefined;
  readonly #missingFiles = lazily(() => this.#findMissingFiles());
  readonly #missingByName = lazily(() => this.#namesInSamples());

  constructor(resolution: Resolution, files: FileSystem) {
    this.#resolution = resolution;
    this.#files = files;
    this.#sampleFor = sampleFinder(files);
    this.targets = new TargetHints(resolution, files);
  }

  /** Undefined if nothing shows why the name is not set. */
  forUnset(name: string, where: Where = {}): Cause | undefined {
    if (this.isLocal(name, where)) return this.#unmetCondition(name);
    const missing = this.#missingByName().get(name);
    if (missing) return this.#missingFile(missing);
    return this.#unsetVariable(name) ?? this.#unmetCondition(name) ?? this.#unaskedTarget(name);
  }

  isLocal(name: string, where: Where): boolean {
    return isLocalAt(name, where, this.#resolution.buildFiles);
  }

  /** The remedy where nothing shows the cause. */
  howToSet(name: string, where: Where, withoutFiles = (define: string): string => `Pass ${define}.`): string {
    if (this.isLocal(name, where)) return "Set it just above that step, as -D does not reach a <local>.";
    const define = defineFor(name, this.#resolution.buildFiles);
    const files = this.#missingFiles();
    if (files.length === 0) return withoutFiles(define);
    return `Pass ${define}, or set it in a file that the build loads and that is missing: ${listed(files, 3)}.`;
  }

  /** The files that the build would load, and that are not there. */
  #findMissingFiles(): string[] {
    const missing = this.#resolution.chain.filter(
      ({ found, path, task = "" }) => !found && !path.includes("${") && !TEXT_READERS.includes(task),
    );
    return [...new Set(missing.map(({ path }) => path))];
  }

  /** The diagnostic of a failed step, with its cause added if that can be told. */
  explain(diagnostic: Diagnostic): Diagnostic {
    const { lacks, rule, place, subject = "" } = diagnostic;
    if (!lacks) return diagnostic;
    // A step that fails in a macro has the call as its note.
    const where = { place, caller: diagnostic.notes?.[0]?.place };
    if (rule === "ignored-fail") return because(diagnostic, this.#forFail(lacks, where), "");
    if (rule === "fail") return because(diagnostic, this.#forFail(lacks, where), " Or pass --ignore-fail to go on.");

    // Any other step fails over one text, so what else it looked for in vain is no cause.
    const names = lacks.names.filter((name) => subject.includes(`\${${name}}`));
    const wayOn = rule === "missing-source" && place ? " Or pass --ignore-missing to get the other values." : "";
    const cause = this.#forAnyUnset(names, where) ?? this.#merelyUnset(names, where);
    if (cause) return because(diagnostic, cause, wayOn);
    if (rule !== "missing-source" && rule !== "ignored-missing") return diagnostic;
    if (!place && basename(subject) === BUILD_FILE_NAME) return this.#withoutBuildFile(diagnostic, subject);
    const { remedy } = this.#sampleFor(subject) ? this.#missingFile(subject) : diagnostic;
    return { ...diagnostic, remedy: remedy + wayOn };
  }

  #withoutBuildFile(diagnostic: Diagnostic, path: string): Diagnostic {
    const { isTop, files } = this.#resolution.request;
    // A module has the errors of its top build too.
    if (isTop || !files.includes(path)) return { ...diagnostic, remedy: 'Restore it, or take "inherit" off.' };
    return withOtherBuildFiles(diagnostic, dirname(path));
  }

  #forAnyUnset(names: string[], where: Where): Cause | undefined {
    return names.map((name) => this.forUnset(name, where)).find(Boolean);
  }

  #forFail({ names, paths: [path] }: NonNullable<Diagnostic["lacks"]>, where: Where): Cause | undefined {
    return this.#forAnyUnset(names, where) ?? (path ? this.#missingFile(path) : this.#merelyUnset(names, where));
  }

  #merelyUnset([name]: string[], where: Where): Cause | undefined {
    return name === undefined ? undefined : { reason: `"${name}" is not set`, remedy: this.howToSet(name, where) };
  }

  #unsetVariable(name: string): Cause | undefined {
    const prefix = this.#resolution.hostPrefixes.find((each) => name.startsWith(each));
    if (prefix === undefined) return undefined;
    const variable = name.slice(prefix.length);
    const remedy = `Set ${variable} in the environment, or give "${name}" a default above its first use.`;
    return { reason: `the environment variable ${variable} is not set`, remedy, isMachineSpecific: true };
  }

  #missingFile(path: string): Cause {
    const sample = this.#sampleFor(path);
    const remedy = sample ? `Copy ${sample} to ${path}, and fill it in.` : `Create ${path}.`;
    return { reason: `the file ${path} is missing`, remedy };
  }

  /** By name: the missing file whose sample has it. */
  #namesInSamples(): Map<string, string> {
    const paths = new Map<string, string>();
    for (const path of this.#missingFiles()) {
      const sample = this.#sampleFor(path);
      for (const key of sample ? keysInSample(this.#files, sample) : []) paths.set(key, path);
    }
    return paths;
  }

  #unmetCondition(name: string): Cause | undefined {
    const { unmet } = this.#resolution;
    const condition = unmet.get(name);
    if (!condition) return undefined;
    const { names, paths } = lackedBy(condition, unmet);
    const variable = names.map((each) => this.#unsetVariable(each)).find(Boolean);
    if (variable) return variable;
    if (paths[0]) return this.#missingFile(paths[0]);
    const { label } = condition.step;
    const orPass = this.isLocal(name, condition.step)
      ? ""
      : `, or pass ${defineFor(name, this.#resolution.buildFiles)}`;
    return {
      reason: `the ${label} that sets it does not hold`,
      remedy: `Give that ${label} an alternative${orPass}.`,
    };
  }

  #unaskedTarget(name: string): Cause | undefined {
    const target = this.targets.targetSetting(name);
    const { properties, request } = this.#resolution;
    if (target === undefined || properties.has(name) || request.targets.includes(target)) return undefined;
    return {
      reason: `the target "${target}", which sets it, was not asked for`,
      // The flag replaces the targets of the settings.
      remedy: `Try ${[...request.targets, target].map((each) => `--target ${asWord(each)}`).join(" ")}.`,
    };
  }
}
