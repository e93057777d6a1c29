import { isAbsolute } from "node:path";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { error } from "../diagnostics/diagnostic.ts";
import type { Outcome } from "../pipeline/outcome.ts";
import { isSecretValue, secretsIn } from "../rules/secrets.ts";
import { GENERATED_MARK } from "../snapshot/formats/format.ts";
import { FORMATS, formatFor } from "../snapshot/formats/table.ts";
import { hasHeader, isGenerated } from "../snapshot/ownership.ts";
import { fileSnapshots } from "../snapshot/render.ts";
import { decodeSnapshot } from "../snapshot/stale.ts";
import type { GitView } from "../sources/git-view.ts";
import { realPath } from "../system/links.ts";
import type { Change } from "./inspect.ts";

function textAt(view: GitView, path: string): string {
  return view.tracks(path) ? decodeSnapshot(view.read(path)) : "";
}

/**
 * The secrets that a change puts into tracked snapshots. This reads the snapshots themselves, so it holds wherever the
 * value came from, and whatever the parents' own findings are.
 */
export function committedSecrets(outcomes: Outcome[], { repository, index: now, parents }: Change): Diagnostic[] {
  const heeding = outcomes.filter(({ build }) => build.rules["exposed-secret"] !== "off");
  const [first] = heeding;
  if (!first) return [];
  const snapshots = fileSnapshots(outcomes.flatMap((outcome) => outcome.snapshots));
  const realPaths = new Map(snapshots.map((snapshot) => [snapshot, realPath(snapshot.output.path, now)]));
  const outputPaths = new Set(realPaths.values());
  const changed = now.changedSince(parents[0]);
  // A snapshot that -o wrote can have any name, and only its header tells.
  const marked = new Set(repository.stagedFilesHolding(GENERATED_MARK, changed));
  const candidates = changed.filter((path) => outputPaths.has(path) || marked.has(path));
  return candidates.flatMap((path) => {
    const own = fileSnapshots(heeding.flatMap((outcome) => outcome.snapshots)).filter(
      (each) => realPaths.get(each) === path,
    );
    const text = textAt(now, path);
    const isSnapshot = outputPaths.has(path)
      ? own.some((each) => !each.output.isDefault || isGenerated(text, each))
      : hasHeader(text);
    if (!isSnapshot) return [];
    const { read } = FORMATS[own[0]?.output.format ?? formatFor(path)];
    const before = parents.map((parent) => read(textAt(parent, path)));
    const known = (own.length > 0 ? own : first.snapshots).flatMap(secretsIn);
    const names = new Map(known.map(([key, { name }]) => [key, name]));
    const brought = [...read(text)].filter(([key, value]) => {
      const isSecret =
        names.has(key) ||
        ((!/(^|_)(OLD)?PWD$/.test(key) || !isAbsolute(value)) && isSecretValue(key, value, first.resolution.request));
      return isSecret && !before.some((values) => values.get(key) === value);
    });
    const remedy = `Run git rm --cached on it and add it to .gitignore, or exclude the property and run antenv compile.`;
    return brought.map(([key]) => {
      const message = `this change puts the secret ${key} into the tracked snapshot ${path}`;
      return error("exposed-secret", message, remedy, { property: names.get(key) ?? key, cause: path });
    });
  });
}
