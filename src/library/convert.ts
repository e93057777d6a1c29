import { resolve as resolvePath } from "node:path";
import { compareStrings } from "../ant/java/strings.ts";
import type { Resolution as Inner } from "../ant/resolution.ts";
import { maskerFor } from "../ant/taint.ts";
import type { Assessment } from "../check/assess.ts";
import type { Choices } from "../config/settings.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { toProblem } from "../diagnostics/problem.ts";
import { problemText } from "../diagnostics/reporters.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import { FORMAT_NAMES } from "../snapshot/formats/table.ts";
import { VARIABLE_NAME } from "../snapshot/output.ts";
import { isOwn } from "../snapshot/select.ts";
import { disk } from "../sources/file-system.ts";
import { realPath } from "../sources/links.ts";
import { encodingNamed } from "../syntax/decode.ts";
import type { Problem, RenderOptions, Resolution, ResolveOptions } from "./types.ts";

const SOURCE_KEYS =
  "cwd config sources defines propertyFiles targets encoding lib offline ignoreFail allowExec strict env".split(" ");
export const RENDER_KEYS = "format include exclude all prefix rename".split(" ");
const LISTS = /^(sources|propertyFiles|targets|lib|allowExec|include|exclude|outputs)$/;

/** The provenance stays out of the public object, so that its shape is free to change. */
export const INNER = new WeakMap<Resolution, { resolution: Inner; cwd: string }>();

/** Callers without types get told of a slip, and not a quiet default. */
export function checkKeys(options: object, keys: string[]): void {
  for (const [key, value] of Object.entries(options)) {
    if (!keys.includes(key))
      throw new TypeError(
        `antenv has no option "${key}". ${didYouMean(key, keys, `The options are: ${keys.join(", ")}.`)}`,
      );
    if (LISTS.test(key) && value !== undefined && !Array.isArray(value))
      throw new TypeError(`The option "${key}" must be an array.`);
  }
}

export function checkRenderOptions({ format = "env", prefix, rename = {} }: RenderOptions): void {
  if (!FORMAT_NAMES.includes(format))
    throw new TypeError(`"${format}" is not a format. Use one of: ${FORMAT_NAMES.join(", ")}.`);
  const wrong = [prefix || "_", ...Object.values(rename)].find((name) => !VARIABLE_NAME.test(name));
  if (wrong !== undefined) throw new TypeError(`"${wrong}" cannot be in a variable name. Use letters, digits and _.`);
}

export function choicesOf(options: ResolveOptions, moreKeys: string[] = []): Choices {
  checkKeys(options, [...SOURCE_KEYS, ...moreKeys]);
  const { cwd = ".", env = process.env, encoding = "auto", defines = {} } = options;
  if (encoding !== "auto" && !encodingNamed(encoding)) throw new TypeError(`The encoding "${encoding}" is not known.`);
  const texts = Object.fromEntries(Object.entries(defines).map(([name, value]) => [name, String(value)]));
  return { ...options, cwd: realPath(resolvePath(cwd), disk), env, defines: texts };
}

export function problemsOf(
  diagnostics: readonly Diagnostic[],
  cwd: string,
  resolutions: Inner[],
): ReturnType<typeof toProblem>[] {
  const view = { cwd, masker: maskerFor(false, ...resolutions) };
  return diagnostics.map((diagnostic) => toProblem(diagnostic, view));
}

export function errorOf(
  diagnostics: readonly Diagnostic[],
  cwd: string,
  resolutions: Inner[],
): Error & { problems: Problem[] } {
  const problems = problemsOf(diagnostics, cwd, resolutions);
  return Object.assign(new Error(problems.map((problem) => problemText(problem)).join("\n")), {
    name: "AntenvError",
    problems,
  });
}

export function publicResolution({ resolution, diagnostics }: Assessment, cwd: string): Resolution {
  const own = resolution.properties
    .filter((write) => isOwn(write, resolution))
    .sort((a, b) => compareStrings(a.name, b.name));
  const result: Resolution = {
    values: Object.fromEntries(own.flatMap(({ name, value }) => (typeof value === "string" ? [[name, value]] : []))),
    unknown: own.filter(({ value }) => typeof value !== "string").map(({ name }) => name),
    warnings: problemsOf(diagnostics, cwd, [resolution]),
    files: resolution.consulted.filter(({ how }) => how === "read").map(({ path }) => path),
  };
  INNER.set(result, { resolution, cwd });
  return result;
}
