import { isAbsolute } from "node:path";
import { accepts } from "../config/ignore.ts";
import { type Diagnostic, error, orRefusal } from "../diagnostics/diagnostic.ts";
import type { Outcome } from "../pipeline/outcome.ts";
import { isSecretValue, keepingOut, secretsIn } from "../rules/secrets.ts";
import type { Format } from "../snapshot/formats/format.ts";
import { FORMATS } from "../snapshot/formats/table.ts";
import { hasBeenWholeFile, hasHeader, isGenerated } from "../snapshot/ownership.ts";
import { fileSnapshots, type Snapshot } from "../snapshot/render.ts";
import { decodeSnapshot } from "../snapshot/stale.ts";
import { formatValues } from "../snapshot/text.ts";
import { disk } from "../sources/file-system.ts";
import type { GitView } from "../sources/git-view.ts";
import { realPath } from "../system/links.ts";
import type { Change } from "./inspect.ts";

/** What -o wrote can have any name, so every changed file up to this size is looked at for the header. */
const LARGEST_UNNAMED_SNAPSHOT = 2 ** 20;
const HEADER_BYTES = 128;

/** Its format need not be the one that its name asks for, so the one that would write the most of its lines reads it. */
function likeliestFormat(text: string): Format {
  const sameLines = (format: Format): number =>
    formatValues(format, format.read(text))
      .split("\n")
      .filter((line) => lines.has(line)).length;
  const lines = new Set(text.split("\n"));
  return Object.values(FORMATS).reduce((best, format) => (sameLines(format) > sameLines(best) ? format : best));
}

type Reader = (text: string) => Map<string, string>;

/** Of a whole file, this much can be told: which of today's values stand in it, and its entries if it has such lines. */
function wholeFileReader(path: string, values: Map<string, string>): Reader {
  const entriesIn: Reader = path.endsWith(".properties") ? FORMATS.properties.read : () => new Map();
  return (text) => new Map([...entriesIn(text), ...[...values].filter(([, value]) => text.includes(value))]);
}

function readerFor(path: string, text: string, own: Snapshot | undefined, others: Snapshot[]): Reader {
  if (own) return own.kind === "whole-file" ? wholeFileReader(path, own.values) : FORMATS[own.output.format].read;
  if (hasHeader(text)) return likeliestFormat(text).read;
  return wholeFileReader(path, new Map(others.flatMap(secretsIn).map(([key, { value }]) => [key, String(value)])));
}

function textAt(view: GitView, path: string): string {
  return view.tracks(path) ? decodeSnapshot(view.read(path)) : "";
}

/**
 * The secrets that a change puts into tracked snapshots. This reads the snapshots themselves, so it holds wherever the
 * value came from, and whatever the parents' own findings are.
 */
export function committedSecrets(outcomes: Outcome[], { index: now, parents }: Change): Diagnostic[] {
  const heeding = outcomes.filter(({ build }) => build.rules["exposed-secret"] !== "off");
  const [first] = heeding;
  if (!first) return [];
  const snapshots = fileSnapshots(outcomes.flatMap((outcome) => outcome.snapshots));
  const realPaths = new Map(snapshots.map((snapshot) => [snapshot, realPath(snapshot.output.path, now)]));
  const outputPaths = new Set(realPaths.values());
  const mayBeSnapshot = (path: string): boolean =>
    outputPaths.has(path) || (disk.stat(path)?.size ?? 0) <= LARGEST_UNNAMED_SNAPSHOT;
  // What was written here is in git's store. A blob that a partial clone lacks has come from elsewhere.
  const isMarked = (path: string): boolean =>
    orRefusal(() => hasHeader(decodeSnapshot(now.slice(path, 0, HEADER_BYTES)))) === true;
  const changed = now.changedSince(parents[0], mayBeSnapshot).filter(mayBeSnapshot);
  const candidates = changed.filter(
    (path) => outputPaths.has(path) || (now.tracks(path) && (isMarked(path) || hasBeenWholeFile(path))),
  );
  return candidates.flatMap((path) => {
    const own = fileSnapshots(heeding.flatMap((outcome) => outcome.snapshots)).filter(
      (each) => realPaths.get(each) === path,
    );
    const text = textAt(now, path);
    if (outputPaths.has(path) && !own.some((each) => !each.output.isDefault || isGenerated(text, each))) return [];
    const read = readerFor(path, text, own[0], first.snapshots);
    const before = parents.map((parent) => read(textAt(parent, path)));
    const known = (own.length > 0 ? own : first.snapshots).flatMap(secretsIn);
    const names = new Map(known.map(([key, { name }]) => [key, name]));
    const brought = [...read(text)].filter(([key, value]) => {
      const isSecret =
        names.has(key) ||
        ((!/(^|_)(OLD)?PWD$/.test(key) || !isAbsolute(value)) && isSecretValue(key, value, first.resolution.request));
      return isSecret && !before.some((values) => values.get(key) === value);
    });
    const remedy = `Run git rm --cached on it and add it to .gitignore, or ${keepingOut(own[0])} and run antenv compile.`;
    return brought.flatMap(([key]) => {
      const message = `this change puts the secret ${key} into the tracked snapshot ${path}`;
      const finding = error("exposed-secret", message, remedy, { property: names.get(key) ?? key, cause: path });
      return heeding.some(({ build }) => build.ignore.some((entry) => accepts(entry, finding))) ? [] : finding;
    });
  });
}
