// Tells samples, stages and translations among the files around a build, by their names.

import { basename, dirname, join, sep } from "node:path";
import { remembered } from "../../common/collections.ts";
import type { FileSystem } from "../../sources/file-system.ts";
import { entriesInFolder, peek } from "../../sources/peek.ts";

const SAMPLE_MARK =
  /[._-](sample|example|template|tmpl|tpl|dist|default|in|orig)(?=$|\.)|^(sample|example|template)[._-]/i;
const TRANSLATION = /_[a-z]{2}(_[A-Z]{2})?\.properties$/;
const STAGE_WORDS =
  /^(dev(el(op(ment)?)?)?|test(ing)?|ci|qa|uat|int(egration)?|stag(e|ing)|pre-?prod|prod(uction)?|live|demo|sandbox)\d*$/i;

const isSampleName = (name: string): boolean => SAMPLE_MARK.test(name);
export const isStageWord = (word: string): boolean => STAGE_WORDS.test(word);
/** Such as messages_fr.properties. `qa` and `ci` are stages, not languages. */
export const isTranslation = (name: string): boolean => TRANSLATION.test(name) && !/_(qa|ci)\.properties$/.test(name);

/** Finds the template of a missing file, such as build.properties.sample. Each folder is listed once. */
export function sampleFinder(files: FileSystem): (path: string) => string | undefined {
  const byFolder = new Map<string, Map<string, string>>();
  const samplesIn = (folder: string): Map<string, string> => {
    const samples = entriesInFolder(files, folder).filter(({ name }) => isSampleName(name));
    return new Map(samples.map(({ name }) => [name.replace(SAMPLE_MARK, ""), join(folder, name)]));
  };
  return (path) => remembered(byFolder, dirname(path), () => samplesIn(dirname(path))).get(basename(path));
}

/** Also those that are only in a comment, as samples often have them. */
export function keysInSample(files: FileSystem, path: string): string[] {
  return [...peek(files, path).matchAll(/^[#! \t]*([^\s=:]+)[ \t]*[=:]/gm)].map(([, key = ""]) => key);
}

/** For a path such as conf/app-dev.properties and its part "dev": the other parts that would name a file, with each file. */
export function variantFiles(files: FileSystem, path: string, part: string): Map<string, string> {
  const inName = basename(path).indexOf(part);
  const start = inName >= 0 ? path.length - basename(path).length + inName : path.lastIndexOf(part);
  const variants = new Map<string, string>();
  if (start < 0 || part === "" || /[\\/]/.test(part)) return variants;
  const [before, after] = [path.slice(0, start), path.slice(start + part.length)];
  const stem = before.slice(before.lastIndexOf(sep) + 1);
  const ending = after.split(sep)[0] as string;
  for (const { name } of entriesInFolder(files, before.slice(0, before.length - stem.length))) {
    const other =
      name.startsWith(stem) && name.endsWith(ending) ? name.slice(stem.length, name.length - ending.length) : "";
    const file = before + other + after;
    if (other !== "" && !isSampleName(other) && files.stat(file)?.kind === "file") variants.set(other, file);
  }
  return variants;
}
