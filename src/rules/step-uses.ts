// The rules about the references in steps, which are found in the build's text and so also in targets that nobody ran.

import { dirname } from "node:path";
import type { Resolution } from "../ant/project/resolution.ts";
import type { Write } from "../ant/properties/write.ts";
import { isSetByAnt } from "../ant/uses/ant-names.ts";
import { findCallers } from "../ant/uses/callers.ts";
import { pointAtReference, type Site, type TextUse } from "../ant/uses/mention.ts";
import { StepOrder } from "../ant/uses/order.ts";
import { type UseIndex, useIndexFor } from "../ant/uses/use-index.ts";
import { groupBy, lazily, type NonEmpty, remembered } from "../common/collections.ts";
import { buildKey, moduleKey } from "../config/settings.ts";
import { type Details, type Diagnostic, listed, type Place, plural, warning } from "../diagnostics/diagnostic.ts";
import { placeKey } from "../diagnostics/position.ts";
import { keysInSample, sampleFinder } from "./causes/nearby-files.ts";
import { SlipFinder } from "./causes/slips.ts";
import { oncePerRun, type Rule, type RuleInput } from "./rule.ts";

type SettersInput = Pick<RuleInput, "build" | "resolution" | "files" | "peers" | "git">;

/** What could give a build a name, beside its own text. */
export class Setters {
  readonly index: UseIndex;
  /** By name: the missing or personal file whose sample has it. */
  readonly inSamples = new Map<string, { path: string; sample: string }>();
  readonly callers: () => UseIndex[];
  readonly #otherProfiles: ReadonlyMap<string, Write>[];
  /** The files that it would load, and that a clean clone lacks. */
  readonly #personalFiles: Set<string>;
  /** Those, and the ones that merely fit the name of a stage's file, which a clean clone does not miss. */
  readonly #ignoredFiles: Set<string>;

  constructor({ build, resolution, files, peers, git }: SettersInput) {
    this.index = useIndexFor(resolution, files);
    this.#otherProfiles = peers
      .filter((peer) => peer.build !== build && moduleKey(peer.build) === moduleKey(build))
      .map((peer) => peer.resolution.properties);
    const ownFiles = resolution.buildFiles.map(({ source }) => source.path);
    this.callers = lazily(() => findCallers(ownFiles, git?.repository.root ?? dirname(build.settingsFile), files));
    const loaded = resolution.chain.filter(({ found, writtenBy, task }) => found && !writtenBy && task === "property");
    const isIgnored = (path: string): boolean => git !== undefined && !git.tracks(path) && git.repository.ignores(path);
    this.#personalFiles = new Set([...loaded.map(({ path }) => path), ...this.index.namedFiles].filter(isIgnored));
    // A build that is ignored itself is in no clone.
    const stageFiles = ownFiles.slice(0, 1).some(isIgnored) ? [] : [...this.index.stageFiles];
    this.#ignoredFiles = new Set([...this.#personalFiles, ...stageFiles.filter(isIgnored)]);
    const sampleFor = sampleFinder(files);
    for (const path of [...this.index.missingFiles.keys(), ...this.#personalFiles]) {
      const sample = sampleFor(path);
      const prefix = this.index.missingFiles.get(path)?.prefix ?? "";
      // Defaults that the build loads itself are no sample to copy.
      if (sample && !this.index.hasLoadedFile(sample))
        for (const key of keysInSample(files, sample)) this.inSamples.set(prefix + key, { path, sample });
    }
  }

  /** Whether something unseen might set any name, here or in a clean clone. */
  get isOpen(): boolean {
    return this.index.isOpen || this.#personalFiles.size > 0 || this.callers().length > 0;
  }

  /** Whether the name has its value only from a personal file, which helps nobody else. */
  isPersonal(name: string): boolean {
    return this.index.evaluatedWrites.has(name) && !this.#maySetInClone(name);
  }

  #maySetInClone(name: string): boolean {
    const { index } = this;
    if (this.#ignoredFiles.size === 0) return index.maySet(name);
    const writes = [...(index.evaluatedWrites.get(name) ?? []), ...index.writes.get(name)];
    return isSetByAnt(name) || writes.some(({ place }) => !this.#ignoredFiles.has(place?.source.path ?? ""));
  }

  maySetWithoutSamples(name: string): boolean {
    if (this.isPersonal(name)) return false;
    const isInProfile = (): boolean => this.#otherProfiles.some((properties) => properties.has(name));
    return this.#maySetInClone(name) || isInProfile() || this.callers().some((caller) => caller.maySet(name));
  }

  /** The file that sets the name for everyone, if the evaluation met one. */
  sharedFileOf(name: string): string | undefined {
    const paths = this.index.evaluatedWrites.get(name)?.flatMap(({ place }) => place?.source.path ?? []);
    return paths?.find((path) => !this.#ignoredFiles.has(path));
  }

  maySet(name: string): boolean {
    return this.inSamples.has(name) || this.maySetWithoutSamples(name);
  }
}

const settersByResolution = new WeakMap<object, Setters>();
export const settersFor = (input: SettersInput): Setters =>
  remembered(settersByResolution, input.resolution, () => new Setters(input));

/** The uses in steps that `pick` takes of each name's. Those in a value that reaches an output are left to the rules about values. */
function* usesInSteps(
  input: RuleInput,
  pick: (name: string, uses: TextUse[]) => TextUse[],
): Generator<[string, NonEmpty<TextUse>]> {
  const setters = settersFor(input);
  const { uses } = setters.index;
  const withReferences = input.exported.filter((write) => write.uses.length > 0);
  const judgedPlaces = new Set(withReferences.flatMap(({ place }) => (place ? placeKey(place) : [])));
  const judgedNames = lazily(() => new Set(withReferences.flatMap((write) => write.uses.map(({ name }) => name))));
  const isJudged = ({ name, place, site, property, isInTemplate }: TextUse): boolean => {
    if (judgedPlaces.has(placeKey(place))) return !setters.isPersonal(name);
    if (isInTemplate) return judgedNames().has(name);
    // An entry of a file matters only if something uses it.
    if (!site) return !uses.has(property ?? "") && !setters.isPersonal(name);
    return judgedPlaces.has(placeKey(site.step)) && !setters.isPersonal(name);
  };
  for (const [name, all] of uses.named) {
    if (all.some(({ kind }) => kind === "tested")) continue;
    const [first, ...others] = pick(name, all).filter((use) => use.kind !== "named" && !isJudged(use));
    if (first) yield [name, [first, ...others]];
  }
}

const MOST_NOTES = 3;

function detailsFor(name: string, [first, ...later]: NonEmpty<TextUse>): Details {
  const others = [...new Map(later.map((use) => [use.place, use])).values()].filter(
    ({ place }) => place !== first.place,
  );
  const notes = others
    .slice(0, MOST_NOTES)
    .map((use) => ({ place: pointAtReference(use), text: "it is used here too" }));
  const rest =
    others.length > MOST_NOTES
      ? [{ text: `It has ${plural(others.length - MOST_NOTES, "more use")} in this file.` }]
      : [];
  return { place: pointAtReference(first), notes: [...notes, ...rest], property: name, cause: name };
}

/** All builds of a run share one, as modules have most names in common. */
const slipFinderFor = oncePerRun(() => new SlipFinder());

function remedyFor(name: string, meant: string | undefined, { causes }: RuleInput): string {
  const unless = `If it is meant to be passed in, test for it in that target, as with <fail unless="${name}"/>.`;
  if (meant) return `Did you mean "${meant}"? ${unless}`;
  if (name.startsWith("env.") && !causes.forUnset(name))
    return 'Add <property environment="env"/> at the top of the build.';
  return `Set it, or write $\${ if the text is meant. ${unless}`;
}

/** A top build's macros, and the targets that its modules import too, may run only there, and are judged there. */
function isLeftToModules({ name, site, place }: TextUse, { build, peers, files, seesAllBuilds }: RuleInput): boolean {
  if (!build.request.isTop) return false;
  const isInMacro = site?.macro !== undefined;
  if (isInMacro && !seesAllBuilds) return true;
  const mayRunIn = ({ buildFiles }: Resolution): boolean =>
    isInMacro || (site?.target !== undefined && buildFiles.some(({ source }) => source.path === place.source.path));
  return peers
    .filter((peer) => peer.build.top && buildKey(peer.build.top) === buildKey(build))
    .some(({ resolution }) => mayRunIn(resolution) && useIndexFor(resolution, files).maySet(name));
}

export const undefinedProperty: Rule = function* (input) {
  const setters = settersFor(input);
  const { index } = setters;
  const slips = lazily(() => {
    const finder = slipFinderFor(input);
    for (const names of [index.setNames, index.uses.named.keys(), setters.inSamples.keys()]) finder.learn(names);
    return finder;
  });
  const unset = (name: string, uses: TextUse[]): TextUse[] =>
    setters.maySet(name) ? [] : uses.filter((use) => !isLeftToModules(use, input));
  for (const [name, uses] of usesInSteps(input, unset)) {
    const isSpelledOut = uses.some(({ kind }) => kind !== "indirect") && !setters.isPersonal(name);
    const meant = isSpelledOut
      ? slips().meantBy(name, (other) => setters.maySet(other) || index.isTested(other))
      : undefined;
    const isSure = !setters.isOpen && uses.some(({ kind }) => kind === "needed");
    const message = `"${name}" is used, but nothing in the build sets it`;
    for (const inFile of groupBy(uses, ({ place }) => place.source.path).values()) {
      const finding = warning("undefined-property", message, remedyFor(name, meant, input), detailsFor(name, inFile));
      yield { ...finding, needsLostDefinition: !isSure && meant === undefined };
    }
  }
  for (const { name, place } of index.scans.flatMap(({ unclosed }) => unclosed)) {
    const [property] = /^[\w.-]*/.exec(name) ?? [];
    const message = `the reference \${${property} is never closed, so Ant fails at this step`;
    yield warning("undefined-property", message, "Add the }, or write $${ if the text is meant.", { place, property });
  }
};

/** Steps need names that only a missing file would set, and a sample of that file shows it. */
export const missingSettings: Rule = function* (input) {
  const setters = settersFor(input);
  const { missingFiles } = setters.index;
  const needed = [...usesInSteps(input, (name, uses) => (setters.inSamples.has(name) ? uses : []))].flatMap(
    ([name, uses]) => {
      const missing = setters.inSamples.get(name);
      const isMissing = missing && missingFiles.has(missing.path);
      return isMissing && uses.some(({ kind }) => kind === "needed") && !setters.maySetWithoutSamples(name)
        ? { name, ...missing }
        : [];
    },
  );
  for (const [path, group] of groupBy(needed, (each) => each.path)) {
    const names = group.map(({ name }) => name);
    const notes = [{ text: `Steps use ${listed(names, 5)}, which only that file sets.` }];
    const details = { place: missingFiles.get(path)?.site.step, notes };
    const remedy = `Copy ${group[0].sample} to ${path}, and fill it in.`;
    yield warning("missing-settings", `the file ${path} is missing`, remedy, details);
  }
};

/** A step runs before every write of a name that it needs. */
export const lateInStep: Rule = function* (input): Generator<Diagnostic> {
  const setters = settersFor(input);
  const { index } = setters;
  const order = new StepOrder(index, input.resolution);
  const writesOf = (name: string): { place: Place | undefined; site: Site | undefined }[] => [
    ...(index.evaluatedWrites.get(name) ?? []).map((write) => ({ place: write.place, site: order.siteOf(write) })),
    ...index.writes.get(name),
  ];
  const earlyUses = (name: string, uses: TextUse[]): TextUse[] => {
    const writes = writesOf(name);
    const isEarly = ({ kind, site }: TextUse): boolean =>
      kind === "needed" &&
      site !== undefined &&
      writes.every((write) => order.isBefore(site, write.site)) &&
      !index.foreignSteps.some((step) => order.isBefore(step, site));
    return writes.length > 0 ? uses.filter(isEarly) : [];
  };
  for (const [name, uses] of usesInSteps(input, earlyUses)) {
    const [first] = uses;
    const isFromCaller = (caller: UseIndex): boolean =>
      caller.maySet(name) && !caller.hasBuildFile(first.place.source.path);
    if (isSetByAnt(name) || setters.callers().some(isFromCaller)) continue;
    const details = detailsFor(name, uses);
    const notes = [{ place: writesOf(name)[0]?.place, text: `"${name}" is set here` }, ...(details.notes ?? [])];
    const message = `"${name}" is used before it is set, so <${first.site?.step.qualifiedName}> gets the text \${${name}}`;
    yield warning("late-definition", message, "Move the definition above its first use.", { ...details, notes });
  }
};
