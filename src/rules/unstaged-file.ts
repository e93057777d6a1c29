import { warning } from "../diagnostics/diagnostic.ts";
import type { Rule } from "./rule.ts";

export const unstagedFile: Rule = function* ({ resolution, git }) {
  const chain = new Map(resolution.chain.map((entry) => [entry.path, entry]));
  for (const { how, path, found } of resolution.lookups) {
    if (found) continue;
    const link = chain.get(path);
    if (!(how === "read" || how === "archive" || link) || !git?.hides(path)) continue;
    const remedy = "Stage it with git add, or put it in .gitignore if it is yours alone.";
    yield warning(
      "unstaged-file",
      `the build reads ${path}, which is neither staged nor ignored, so a checkout of this commit lacks it`,
      remedy,
      { place: link?.place },
    );
  }
};
