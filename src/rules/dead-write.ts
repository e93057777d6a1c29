import { paths } from "../ant/java/paths.ts";
import type { Write } from "../ant/properties/write.ts";
import { finalText } from "../ant/uses/final-text.ts";
import { useIndexFor } from "../ant/uses/use-index.ts";
import { within } from "../common/paths.ts";
import { asWord } from "../common/shell-words.ts";
import { warning } from "../diagnostics/diagnostic.ts";
import { placeKey } from "../diagnostics/position.ts";
import { oncePerRun, type Rule, type RuleInput } from "./rule.ts";

const isLiteral = ({ uses, name }: Write): boolean =>
  !uses.some(({ write }) => typeof write?.value === "string" && write.value !== "" && name.includes(write.value));

/** Whether the write is made on every run of the committed build, whoever runs it. */
function isSure(write: Write, isTracked: (path: string) => boolean): boolean {
  const { step, place, local } = write;
  if (step.conditional || step.caller || local || !place || !isLiteral(write)) return false;
  return (step.kind === "task" ? step.task === "property" : step.kind === "file") && isTracked(place.source.path);
}

function beats(earlier: Write, later: Write, { git }: RuleInput): boolean {
  const [first, second] = [earlier.step, later.step];
  if (first.target !== undefined && first.target !== second.target) return false;
  // A file before a default is the usual override, unless it hides a file that can only be someone's own settings.
  if (first.kind === "file") return second.kind === "file" && git !== undefined && isPersonal(later, git);
  // So is a value set before importing the file that has its default.
  return second.place?.source === first.place?.source || (second.importDepth ?? 0) <= (first.importDepth ?? 0);
}

function isPersonal({ place }: Write, { repository }: NonNullable<RuleInput["git"]>): boolean {
  return place !== undefined && repository.ignores(place.source.path);
}

const writeKey = ({ name, place }: Write): string => `${name} ${place && placeKey(place)}`;

const winnersIn = oncePerRun((peers) => {
  const writes = peers.flatMap(({ resolution }) => resolution.writes);
  return new Set(writes.filter(({ lostTo }) => !lostTo).map(writeKey));
});

/** Whether another module or profile, seen or not, may get its value from the write that loses here. */
function mayWinElsewhere(earlier: Write, later: Write, { peers, seesAllBuilds, build }: RuleInput): boolean {
  const path = later.place?.source.path ?? "";
  if (winnersIn({ peers }).has(writeKey(later))) return true;
  if (earlier.place?.source.path === path) return false;
  // A file outside the build's folder is there to be shared, so without modules its other readers are not known.
  return !seesAllBuilds || (build.module === undefined && within(build.folder, path) === undefined);
}

function restates({ value, step }: Write, winner: Write, { resolution }: RuleInput): boolean {
  // An entry that lost is never expanded, so that is done here. A task's value has been.
  const expanded = step.kind === "file" ? finalText(String(value), resolution) : String(value);
  return (
    expanded === winner.value ||
    (winner.step.resolvesFiles === true && paths.resolve(resolution.baseDir, expanded) === winner.value)
  );
}

export const deadWrite: Rule = function* (input) {
  const sure = new Map<string, Write>();
  const isTracked = (path: string): boolean => input.git?.tracks(path) ?? true;
  // A module's fallback for what it inherits serves when it is built alone.
  for (const write of input.resolution.writes.slice(input.resolution.inheritedCount)) {
    const { name, place, lostTo, step } = write;
    const earlier = sure.get(name);
    if (!earlier && isSure(write, isTracked)) sure.set(name, write);
    if (!lostTo || !place || lostTo.local || step.caller || (step.kind !== "task" && step.kind !== "file")) continue;
    if (lostTo.step.kind === "built-in") {
      // Restating the value, as basedir="." does, misleads nobody.
      if (lostTo.value === write.value || (name === "basedir" && /^\.[\\/]?$/.test(String(write.value)))) continue;
      yield warning(
        "dead-write",
        `this write of "${name}" can never win, as the name is built in`,
        `Use another name, or pass -D${asWord(name)}=… on the command line.`,
        { place, property: name },
      );
    } else if (earlier && earlier.place !== place && beats(earlier, write, input) && !restates(write, earlier, input)) {
      if (mayWinElsewhere(earlier, write, input) || useIndexFor(input.resolution, input.files).unset.has(name))
        continue;
      const notes = [{ place: earlier.place, text: "it is always set here first" }];
      yield warning(
        "dead-write",
        `this write of "${name}" can never win, as the first write does`,
        "Move it above the other to make it an override, or delete it.",
        { place, notes, property: name },
      );
    }
  }
};
