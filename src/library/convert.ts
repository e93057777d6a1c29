import { resolve as resolvePath } from "node:path";
import { compareStrings } from "../ant/java/strings.ts";
import type { Resolution as Inner } from "../ant/project/resolution.ts";
import type { Invocation } from "../config/invocation.ts";
import { checkOptionValue, type OptionTable } from "../config/option.ts";
import { BUILD_OPTIONS, PERSONAL_OPTIONS } from "../config/options.ts";
import { type Diagnostic, UsageError } from "../diagnostics/diagnostic.ts";
import { toProblem } from "../diagnostics/problem.ts";
import { problemText } from "../diagnostics/reporters.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import type { Outcome } from "../pipeline/outcome.ts";
import { maskerFor } from "../snapshot/masking.ts";
import type { NamedType } from "../snapshot/render.ts";
import { isSetByBuild } from "../snapshot/select.ts";
import { disk } from "../sources/file-system.ts";
import { realPath } from "../system/links.ts";
import type { Problem, Resolution, ResolveOptions } from "./types.ts";

/** The provenance stays out of the public object, so that its shape is free to change. */
export const INNER = new WeakMap<Resolution, { resolution: Inner; cwd: string; types: NamedType[] }>();

/** Callers without types get told of a slip, and not a quiet default. */
export function checkOptions(options: object, table: OptionTable, moreKeys: string[] = []): void {
  const keys = [...Object.keys(table), ...moreKeys];
  for (const [key, value] of Object.entries(options)) {
    if (!keys.includes(key)) {
      const remedy = didYouMean(key, keys, `The options are: ${keys.join(", ")}.`);
      throw new UsageError(`antenv has no option "${key}"`, remedy).forLibrary();
    }
    const schema = table[key]?.schema;
    if (!schema || value === undefined) continue;
    if (schema.type === "array" && !Array.isArray(value)) throw new TypeError(`The option "${key}" must be an array.`);
    try {
      checkOptionValue(`The option "${key}"`, schema, value);
    } catch (thrown) {
      throw (thrown as UsageError).forLibrary();
    }
  }
}

export function invocationFromOptions(options: ResolveOptions, moreKeys: string[] = []): Invocation {
  checkOptions(options, { ...BUILD_OPTIONS, ...PERSONAL_OPTIONS }, ["cwd", "env", ...moreKeys]);
  const { cwd = ".", env = process.env, defines = {} } = options;
  const texts = Object.fromEntries(Object.entries(defines).map(([name, value]) => [name, String(value)]));
  const { config, profile, module } = options;
  return {
    ...options,
    cwd: realPath(resolvePath(cwd), disk),
    env,
    defines: texts,
    destination: { kind: "library" },
    configs: config === false ? false : [config || []].flat(),
    profiles: profile === undefined ? undefined : [profile],
    modules: module === undefined ? undefined : [module],
  };
}

export function toProblems(
  diagnostics: readonly Diagnostic[],
  cwd: string,
  resolutions: Inner[],
): ReturnType<typeof toProblem>[] {
  const view = { cwd, masker: maskerFor(false, ...resolutions) };
  return diagnostics.map((diagnostic) => toProblem(diagnostic, view));
}

export function toLibraryError(
  diagnostics: readonly Diagnostic[],
  cwd: string,
  resolutions: Inner[],
): Error & { problems: Problem[] } {
  const problems = toProblems(diagnostics, cwd, resolutions);
  return Object.assign(new Error(problems.map((problem) => problemText(problem)).join("\n")), {
    name: "AntenvError",
    problems,
  });
}

export function publicResolution({ resolution, diagnostics, lookups, build }: Outcome, cwd: string): Resolution {
  const own = [...resolution.properties.values()]
    .filter((write) => isSetByBuild(write, resolution))
    .sort((a, b) => compareStrings(a.name, b.name));
  const result: Resolution = {
    values: Object.fromEntries(own.flatMap(({ name, value }) => (typeof value === "string" ? [[name, value]] : []))),
    unknown: own.filter(({ value }) => typeof value !== "string").map(({ name }) => name),
    warnings: toProblems(diagnostics, cwd, [resolution]),
    files: [...new Set(lookups.filter(({ how }) => how === "read").map(({ path }) => path))],
  };
  INNER.set(result, { resolution, cwd, types: build.require });
  return result;
}
