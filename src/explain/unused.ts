// antenv explain --unused: the names that the repository sets, and that nothing in it seems to read.

import { statSync } from "node:fs";
import { dirname, join } from "node:path";
import { isReadByAnt } from "../ant/uses/ant-names.ts";
import { isPattern } from "../ant/uses/mention.ts";
import { referencesIn } from "../ant/uses/scan.ts";
import { useIndexFor } from "../ant/uses/use-index.ts";
import { addToGroup, groupBy } from "../common/collections.ts";
import type { Place } from "../diagnostics/diagnostic.ts";
import { limitFor } from "../diagnostics/limits.ts";
import { placeKey } from "../diagnostics/position.ts";
import type { Outcome } from "../pipeline/outcome.ts";
import { isFile } from "../snapshot/output.ts";
import { hasHeader } from "../snapshot/ownership.ts";
import { decodeSnapshot } from "../snapshot/stale.ts";
import { variableName } from "../snapshot/variables.ts";
import { disk } from "../sources/file-system.ts";
import { Repository } from "../sources/git.ts";
import { tryListing } from "../sources/peek.ts";
import { evidentEncoding } from "../syntax/decode.ts";
import { tryCall } from "../system/system-errors.ts";
import { mentionFinder } from "./mentions.ts";

interface UnusedNames {
  /** Where each is set, by name. */
  places: Map<string, Place[]>;
  /** The files that could not be searched, and so may mention any of them. */
  unsearched: string[];
  /** Whether a script or a third-party task may read names of its own accord. */
  hasForeignCode: boolean;
}

/** Like git, this takes a file for binary if it has a NUL near its start. */
const SNIFFED_BYTES = 8000;

/** A folder that cannot be listed stands for its files, and is reported as not searched. */
function filesBelow(folder: string): string[] {
  const entries = tryListing(disk, folder);
  if (!entries) return [folder];
  return entries.flatMap(({ name, kind, isLink }) => {
    if (kind === "file") return join(folder, name);
    return kind === "folder" && !isLink && !name.startsWith(".") && name !== "node_modules"
      ? filesBelow(join(folder, name))
      : [];
  });
}

/** The files that git tracks, or without git those below the settings. */
function ownFiles(folder: string): string[] {
  const repository = Repository.around(folder);
  if (!repository || repository.index().size === 0) return filesBelow(repository?.root ?? folder);
  return [...repository.index()].flatMap(([name, { kind }]) =>
    kind === "submodule" || kind === "link" ? [] : join(repository.root, name),
  );
}

/** Empty for a binary or a deleted file, and undefined for one that cannot be read. */
function textOf(path: string): string | undefined {
  return tryCall(() => {
    // Unlike `disk.stat`, this throws for a file in a folder that may not be entered.
    const info = statSync(path, { throwIfNoEntry: false });
    if (info?.isDirectory()) return undefined;
    const start = info?.isFile() ? disk.slice(path, 0, SNIFFED_BYTES) : undefined;
    if (!info || !start || (start.includes(0) && !evidentEncoding(start))) return "";
    return info.size > limitFor("file size") ? undefined : decodeSnapshot(disk.read(path));
  });
}

/** Each name that these files spell out and set, less those that any of the builds uses. */
function withoutUse(outcomes: Outcome[], files: ReadonlySet<string>): Map<string, Place[]> {
  const builds = outcomes.map((each) => ({ ...each, index: useIndexFor(each.resolution, each.files) }));
  const read = new Set(
    builds.flatMap(({ resolution }) => resolution.writes.flatMap(({ uses }) => uses.map(({ name }) => name))),
  );
  const written = builds.flatMap(({ resolution, index }) => [
    ...resolution.writes.flatMap(({ name, place, step }) =>
      place && step.place !== place && step.kind !== "task" ? { name, place } : [],
    ),
    ...[...index.writes.named.values()].flat().filter(({ isImplied }) => !isImplied),
  ]);
  const places = new Map<string, Place[]>();
  for (const [name, writes] of groupBy(
    written.filter(({ place }) => files.has(place.source.path)),
    (write) => write.name,
  )) {
    if (read.has(name) || isReadByAnt(name) || builds.some(({ index }) => index.uses.has(name))) continue;
    places.set(name, [...new Map(writes.map(({ place }) => [placeKey(place), place])).values()]);
  }
  return places;
}

/** The names behind each way that another file could spell one: as it is, or as any output's key. */
function spellingsOf(names: ReadonlyMap<string, unknown>, outcomes: Outcome[]): Map<string, string[]> {
  const spellings = new Map<string, string[]>();
  for (const name of names.keys())
    for (const spelling of [name, variableName(name)]) addToGroup(spellings, spelling, name);
  for (const { holders } of outcomes.flatMap(({ snapshots }) => snapshots)) {
    for (const [key, { name }] of holders)
      if (names.has(name) && !spellings.get(key)?.includes(name)) addToGroup(spellings, key, name);
  }
  return spellings;
}

export function findUnused(outcomes: Outcome[]): UnusedNames {
  const folders = new Set(outcomes.map(({ build }) => dirname(build.settingsFile)));
  const files = new Set([...folders].flatMap(ownFiles));
  const places = withoutUse(outcomes, files);
  const spellings = spellingsOf(places, outcomes);
  const mentionsIn = mentionFinder(spellings.keys());
  // A snapshot has every name, whether or not anything reads it.
  const outputs = new Set(outcomes.flatMap(({ build }) => build.outputs.filter(isFile).map(({ path }) => path)));
  const unsearched: string[] = [];
  for (const path of places.size > 0 ? files : []) {
    const text = outputs.has(path) ? "" : textOf(path);
    if (text === undefined) unsearched.push(path);
    if (!text || hasHeader(text)) continue;
    for (const name of [...mentionsIn(text)].flatMap((spelling) => spellings.get(spelling) ?? [])) {
      if (!places.get(name)?.some(({ source }) => source.path === path)) places.delete(name);
    }
  }
  const indexes = outcomes.map((each) => useIndexFor(each.resolution, each.files));
  // A template need not be tracked, and the index has read only some.
  for (const path of new Set(places.size > 0 ? indexes.flatMap((index) => index.possibleTemplates()) : [])) {
    const text = isPattern(path) ? undefined : textOf(path);
    if (text === undefined && !unsearched.includes(path)) unsearched.push(path);
    for (const name of referencesIn(text ?? "")) places.delete(name);
  }
  const hasForeignCode = indexes.some(({ foreignSteps }) => foreignSteps.length > 0);
  return { places, unsearched, hasForeignCode };
}
