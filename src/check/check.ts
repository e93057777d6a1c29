import type { Resolution } from "../ant/project/resolution.ts";
import type { Config } from "../config/file.ts";
import { type Choices, configPath, mergeSettings, readConfig } from "../config/settings.ts";
import { type Diagnostic, isError } from "../diagnostics/diagnostic.ts";
import type { Outcome } from "../pipeline/outcome.ts";
import { Pipeline } from "../pipeline/pipeline.ts";
import type { RuleInput } from "../rules/rule.ts";
import { CHECK_RULES } from "../rules/table.ts";
import { disk } from "../sources/file-system.ts";
import { Repository } from "../sources/git.ts";
import { GitView } from "../sources/git-view.ts";
import { Sources } from "../sources/sources.ts";
import { addToGroup } from "../system/groups.ts";
import { realPath } from "../system/links.ts";
import { configAt } from "./revision.ts";

export interface CheckResult {
  /** What to show. */
  diagnostics: Diagnostic[];
  failed: boolean;
  /** Under `--staged`: how many findings are not shown, as the commit does not bring them. */
  excused: number;
  resolutions: Resolution[];
}

async function inspect(choices: Choices, config: Config | undefined, git: RuleInput["git"]): Promise<Outcome> {
  const build = mergeSettings(choices, config);
  const isStaged = git?.files instanceof GitView;
  // That one is advice on choosing a format, and no fault of the chain.
  const rules = { ...build.rules, "expanding-reader": "off" } as const;
  const options = {
    request: { keepGoing: true, tolerateUncached: isStaged },
    files: git?.files,
    rules: CHECK_RULES,
    git,
  };
  return new Pipeline(choices).run({ ...build, rules, offline: build.offline || isStaged }, options);
}

export async function checkWorkTree(choices: Choices): Promise<CheckResult> {
  const repository = Repository.around(choices.cwd);
  // The rules that ask git are extras, so a machine without it, or a repository that it refuses, still gets the rest.
  const git = repository?.isReadable()
    ? {
        repository,
        files: disk,
        tracks: (path: string) => repository.index().has(repository.nameOf(realPath(path, disk)) ?? ""),
      }
    : undefined;
  const { diagnostics, failed, resolution } = await inspect(choices, readConfig(choices, new Sources(disk)), git);
  return { diagnostics, failed, excused: 0, resolutions: [resolution] };
}

/** Findings match across revisions by rule and property; lines move. One without a property is told by its message. */
const identityOf = ({ rule, property, message }: Diagnostic): string => `${rule} ${property ?? message}`;

/** Those of `diagnostics` that `old` does not account for. An exact twin is matched first, so that the new one is what is shown. */
function without(old: Diagnostic[], diagnostics: Diagnostic[]): Diagnostic[] {
  const exactly = (diagnostic: Diagnostic): string =>
    `${identityOf(diagnostic)} ${diagnostic.message} ${diagnostic.place?.source.path}`;
  let [spare, fresh] = [old, diagnostics];
  for (const keyOf of [exactly, identityOf]) {
    const pools = new Map<string, Diagnostic[]>();
    for (const each of spare) addToGroup(pools, keyOf(each), each);
    fresh = fresh.filter((each) => !pools.get(keyOf(each))?.pop());
    spare = [...pools.values()].flat();
  }
  return fresh;
}

/** What lies in a file that is not committed, or in this machine's cache, is nothing that a commit can fix. */
function isLocal({ rule, place }: Diagnostic, files: GitView): boolean {
  return rule === "cached-url" || (place !== undefined && rule !== "require" && !files.tracks(place.source.path));
}

/** Judges what is about to be committed: it fails on the findings that HEAD does not have. */
export async function checkStaged(choices: Choices): Promise<CheckResult> {
  const repository = Repository.required(choices.cwd, "--staged");
  const subjectOf = (files: GitView): RuleInput["git"] => ({ repository, files, tracks: (path) => files.tracks(path) });
  const staged = new GitView(repository, repository.index());
  // An antenv.json that was never added still says what the build's sources are.
  const isConfigStaged = staged.stat(configPath(choices)) !== undefined;
  const config = readConfig(choices, new Sources(isConfigStaged ? staged : disk));
  const { diagnostics, resolution } = await inspect(choices, config, subjectOf(staged));
  const resolutions = [resolution];
  if (diagnostics.length === 0) return { diagnostics, failed: false, excused: 0, resolutions };

  const committed = diagnostics.filter((each) => !isLocal(each, staged));
  const tree = repository.tree("HEAD");
  let blocking = committed.filter(isError);
  if (tree) {
    const head = new GitView(repository, tree);
    const before = await inspect(choices, isConfigStaged ? configAt(head, choices, config) : config, subjectOf(head));
    resolutions.push(before.resolution);
    // If HEAD cannot even be parsed, its warnings are hidden, and the commit that fixes it must not be blamed for them.
    const isBlind =
      !before.resolution.isComplete &&
      before.diagnostics.some(({ rule }) => rule === "syntax" || rule === "merge-conflict");
    const old = before.diagnostics.filter((each) => !isLocal(each, head));
    blocking = without(old, isBlind ? blocking : committed);
  }
  const blocks = new Set(blocking);
  const isNotable = (each: Diagnostic): boolean =>
    !tree || each.rule === "unstaged-file" || each.rule === "cached-url" || (isLocal(each, staged) && isError(each));
  const notes = diagnostics
    .filter((each) => !blocks.has(each) && isNotable(each))
    .map((each): Diagnostic => ({ ...each, severity: "warning" }));
  return {
    diagnostics: [...blocking, ...notes],
    failed: blocking.length > 0,
    excused: diagnostics.length - blocking.length - notes.length,
    resolutions,
  };
}
