import type { Config } from "../config/file.ts";
import { type Choices, configPath, readConfig } from "../config/settings.ts";
import { Refusal } from "../diagnostics/diagnostic.ts";
import type { GitView } from "../sources/git-view.ts";
import { Sources } from "../sources/sources.ts";

/**
 * The `antenv.json` of an earlier revision. Where that had none, or a broken one, today's stands in, so that both sides
 * read the same sources; its `require` is new, though, and does not count as old.
 */
export function configAt(view: GitView, choices: Choices, current: Config | undefined): Config | undefined {
  try {
    if (view.stat(configPath(choices))) return readConfig(choices, new Sources(view));
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
  }
  return current && { ...current, require: [] };
}
