import { moduleKey } from "../config/settings.ts";
import { warning } from "../diagnostics/diagnostic.ts";
import { isSound, type Rule } from "./rule.ts";

/** A name that another profile's own files set, and that this one ends up without. */
export const profileGap: Rule = function* ({ resolution, build, peers, git }) {
  if (build.profile === undefined || !isSound(resolution)) return;
  const shared = new Set(resolution.chain.map(({ path }) => path));
  const reported = new Set<string>();
  for (const peer of peers) {
    if (moduleKey(peer.build) !== moduleKey(build) || peer.build === build || !isSound(peer.resolution)) continue;
    const paths = peer.resolution.chain.map(({ path }) => path);
    // Where a target chooses the stage, a profile that runs none and loads nothing of its own is no stage.
    const hasNoStage = build.request.targets.length === 0 && peer.build.request.targets.length > 0;
    if (hasNoStage && [...shared].every((path) => paths.includes(path))) continue;
    // A file that git ignores is one person's own, and no part of the profile.
    const ownFiles = new Set(paths.filter((path) => !shared.has(path) && !git?.repository.ignores(path)));
    for (const { name, place } of peer.resolution.properties.values()) {
      if (!place || !ownFiles.has(place.source.path) || resolution.properties.has(name) || reported.has(name)) continue;
      reported.add(name);
      const message = `"${name}" is set for the profile ${peer.build.profile}, but not for ${build.profile}`;
      const remedy = `Set it for ${build.profile} too, or give it a default in a file that all profiles load.`;
      yield warning("profile-gap", message, remedy, { place, property: name });
    }
  }
};
