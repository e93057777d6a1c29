// The rules about how the outputs of all builds stand to each other, and to the files around them.

import { basename, dirname, join } from "node:path";
import { filesFitting } from "../ant/uses/text-files.ts";
import { groupBy } from "../common/collections.ts";
import { asWord } from "../common/shell-words.ts";
import { CONFIG_NAME } from "../config/file.ts";
import { PROFILE_SLOT } from "../config/outputs.ts";
import { describeBuild, error, listed, warning } from "../diagnostics/diagnostic.ts";
import { describeDestination, type FileOutput, isFile, isWholeFile } from "../snapshot/output.ts";
import { hasBeenWholeFile, isGenerated } from "../snapshot/ownership.ts";
import { fileSnapshots, renderSnapshot } from "../snapshot/render.ts";
import { disk } from "../sources/file-system.ts";
import { Repository } from "../sources/git.ts";
import { peek } from "../sources/peek.ts";
import { pathKey, realPath } from "../system/links.ts";
import { oncePerRun, type ResolvedBuild, type Rule, type RuleInput } from "./rule.ts";

const writersByPath = oncePerRun((peers) => {
  const writers = peers.flatMap((peer) => peer.build.outputs.filter(isFile).map((output) => ({ ...peer, output })));
  return groupBy(writers, ({ output }) => pathKey(output.path));
});

const writersOf = (path: string, input: RuleInput): (ResolvedBuild & { output: FileOutput })[] =>
  writersByPath(input).get(pathKey(path)) ?? [];

/** `compile` finds this out when it writes. */
export const sharedOutput: Rule = function* (input) {
  for (const output of input.build.outputs.filter(isFile)) {
    const [first] = writersOf(output.path, input);
    if (!first || first.output === output) continue;
    const other = first.build === input.build ? "" : `, as ${describeBuild(first.build)} writes it too`;
    yield error("output", `the output ${output.path} is named twice${other}`, "Give each output a file of its own.");
  }
};

export const unfilledProfile: Rule = function* ({ build }) {
  for (const { path } of build.outputs.filter(isFile)) {
    if (!path.includes(PROFILE_SLOT)) continue;
    const message = `there are no profiles, so the name of the output ${path} stays as it is`;
    yield warning("ignored-option", message, `Add "profiles" to antenv.json, or take ${PROFILE_SLOT} out.`);
  }
};

/** Names that people give to a copy that they keep on purpose. */
const OWN_COPY = /[._-](example|sample|template|local|bak|old|orig)(\.\w+)?$/i;

export const leftSnapshot: Rule = function* (input) {
  for (const snapshot of fileSnapshots(input.snapshots)) {
    const { path, family } = snapshot.output;
    if (!family || path !== family.paths[0]) continue;
    for (const other of filesFitting(disk, family.glob) ?? []) {
      if (family.paths.includes(other) || writersOf(other, input).length > 0 || OWN_COPY.test(other)) continue;
      const text = peek(disk, other);
      const isOurs =
        snapshot.kind === "whole-file" ? hasBeenWholeFile(realPath(other, disk)) : isGenerated(text, snapshot);
      if (text.trim() === "" || !isOurs) continue;
      const message = `the file ${other} is the snapshot of no profile, so nothing keeps it current`;
      yield warning("left-snapshot", message, "Delete it, or bring its profile back.");
    }
  }
};

/** Vite, Next and Bun read `.env` beneath `.env.NAME`. */
export const keysBeneath: Rule = function* (input) {
  for (const { output, values } of fileSnapshots(input.snapshots)) {
    const [base] = /^\.env\./.test(basename(output.path)) ? writersOf(join(dirname(output.path), ".env"), input) : [];
    if (!base || base.build.profile === input.build.profile || !base.resolution.isComplete) continue;
    if (isWholeFile(output) || isWholeFile(base.output)) continue;
    const beneath = renderSnapshot(base.resolution, base.output, []);
    const keys = [...beneath.values.keys()].filter((key) => !values.has(key));
    const write = beneath.holders.get(keys[0] ?? "");
    if (!write) continue;
    const message = `${output.path} lacks ${listed(keys, 5)}, so Vite, Next and Bun take the value of ${base.build.profile} from the .env beneath it`;
    const remedy = `Set it for ${input.build.profile} too, leave it out with --exclude ${asWord(write.name)}, or write no .env.`;
    yield warning("profile-gap", message, remedy, { place: write.place, property: write.name });
  }
};

/** The settings are read before the portable view of the files is made, so that cannot hide them. */
export const personalSettings: Rule = function* ({ build, files }) {
  const own = join(build.folder, CONFIG_NAME);
  const portable = build.outputs.find((output) => output.portable);
  if (!portable || build.module === undefined || own === build.settingsFile || !files.stat(own)) return;
  const repository = Repository.around(build.folder);
  if (!repository?.isReadable() || !repository.ignores(own) || repository.ignores(build.settingsFile)) return;
  const message = `the output ${describeDestination(portable)} is portable, but git ignores the settings in ${own}`;
  yield error("config", message, "Commit that file, or move your own values to an ignored property file.");
};
