// What there is to say about the files that `from` takes from the build.

import type { Element } from "../ant/project/element.ts";
import type { BuiltFile } from "../ant/project/whole-files.ts";
import { Unknown } from "../ant/properties/unknown.ts";
import { attributeOf, elementsIn } from "../ant/uses/elements.ts";
import { readPlainText } from "../ant/uses/text-files.ts";
import { useIndexFor } from "../ant/uses/use-index.ts";
import { asWord } from "../common/shell-words.ts";
import { type Diagnostic, error, listed, warning } from "../diagnostics/diagnostic.ts";
import { outputKey } from "../snapshot/output.ts";
import { KEPT_FILE_REMEDY } from "../snapshot/whole-file.ts";
import { parseTemplate, tokensIn } from "../syntax/template.ts";
import type { Rule, RuleInput } from "./rule.ts";

const MOST_TOKENS = 100;

function notWritten({ path, by }: BuiltFile, { resolution, files, build }: RuleInput): Diagnostic {
  const targets = useIndexFor(resolution, files)
    .targetsWriting(path)
    .filter((name) => !resolution.request.targets.includes(name));
  const flags = [...resolution.request.targets, ...targets.slice(0, 1)].map((name) => `--target ${asWord(name)}`);
  const ofProfile = build.profile === undefined ? "" : ", or to the profile's own, which replace those";
  const unset = /\$\{([^}]*)\}/.exec(path)?.[1];
  const remedy =
    targets.length > 0
      ? `It may come from ${listed(targets, 6)}. Pass ${flags.join(" ")}, or add it to "targets" in antenv.json${ofProfile}.`
      : `Correct the path, which starts from the build's basedir${unset === undefined ? "" : `; "${unset}" is not set`}.`;
  const notes = by && [{ place: by.place, text: `${by.label} leaves no file there` }];
  return error("template", `no chosen target writes the file ${path}`, remedy, { notes });
}

/** Ant's own pair, and each that a filter of the build names. */
function delimitersIn(roots: readonly Element[]): string[][] {
  const pairs = elementsIn(roots).map((element) =>
    ["begintoken", "endtoken"].map((name) => attributeOf(element, name)?.replaceAll("$$", "$") || "@"),
  );
  return [...new Map(pairs.map((pair) => [pair.join(" "), pair])).values()];
}

function* unfilledTokens({ path, content, by }: BuiltFile, { resolution, files }: RuleInput): Generator<Diagnostic> {
  if (!content || content instanceof Unknown) return;
  const { text } = parseTemplate(content.bytes, path, []).source;
  if (text.includes("\0")) return;
  const isInValue = (token: string): boolean =>
    content.uses.some(({ write }) => write && String(write.value).includes(token));
  const unset = content.uses.filter(({ write, tested }) => !write && !tested).map(({ name }) => `\${${name}}`);
  const tokens = delimitersIn(resolution.buildFiles).flatMap((pair) => tokensIn(text, pair));
  const left = new Set([
    ...unset.filter((each) => text.includes(each)),
    ...tokens.map(({ offset, end }) => text.slice(offset, end)),
  ]);
  const source = by?.template && left.size > 0 ? readPlainText(files, by.template) : undefined;
  for (const token of [...left].slice(0, MOST_TOKENS).filter((each) => !isInValue(each))) {
    const offset = source?.text.indexOf(token) ?? -1;
    const details = {
      place: source && offset >= 0 ? { source, offset } : by?.place,
      property: token.replace(/^\W+|\W+$/g, ""),
    };
    const remedy = "Give the build a filter or a property for it, or correct its name.";
    yield warning("unfilled-token", `the build leaves ${token} unfilled in ${path}`, remedy, details);
  }
}

export const builtFiles: Rule = function* (input) {
  for (const snapshot of input.snapshots) {
    const file = snapshot.resolution.builtFiles.get(outputKey(snapshot.output));
    if (!file || snapshot.kind !== "whole-file") continue;
    if (!file.content) yield notWritten(file, input);
    yield* unfilledTokens(file, input);
    if (!file.outdated || snapshot.isLacking) continue;
    const message = `Ant would leave ${file.outdated.path} as an earlier run wrote it, so its values may be old, or another stage's`;
    yield warning("touched-file", message, KEPT_FILE_REMEDY, { place: file.by?.place });
  }
};
