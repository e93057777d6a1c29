// What `check` has to say about the repository itself.

import { join } from "node:path";
import type { Build } from "../config/settings.ts";
import { type Diagnostic, Refusal, warning } from "../diagnostics/diagnostic.ts";
import { applySeverities } from "../pipeline/outcome.ts";
import { disk } from "../sources/file-system.ts";
import type { Repository } from "../sources/git.ts";
import { peek } from "../sources/peek.ts";
import { hasOutdatedBlock, hookIn } from "./hook-script.ts";

function unchecked({ diagnostic: { message, remedy } }: Refusal): Diagnostic {
  const text = `it could not be checked whether git tracks or ignores the snapshots and their secrets: ${message}`;
  return warning("unasked-git", text, remedy);
}

function outdatedHooks(repository: Repository): string[] {
  const paths = new Set([hookIn(repository.gitPath("hooks")), join(repository.root, ".husky", "pre-commit")]);
  return [...paths].filter((path) => hasOutdatedBlock(peek(disk, path)));
}

function outdated(path: string): Diagnostic {
  const message = `antenv's block in the hook ${path} is not the current one; older ones can run a committed program`;
  return warning("outdated-hook", message, "Run antenv init --hook in the project's folder.");
}

/** `git` is the repository, or why it cannot be asked. `build` gives the severities, but the findings are not its own. */
export function gitHints(git: Repository | Refusal, build: Build): Diagnostic[] {
  const hints = git instanceof Refusal ? [unchecked(git)] : outdatedHooks(git).map(outdated);
  // A hook that an earlier release wrote still works, so it does not fail a strict check.
  const strict = build.request.strict && git instanceof Refusal;
  return applySeverities(hints, { ...build, request: { ...build.request, strict } }).map((each) => ({
    ...each,
    builds: [],
  }));
}
