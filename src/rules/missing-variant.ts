import { withDependents } from "../ant/project/provenance.ts";
import type { Write } from "../ant/properties/write.ts";
import { listed, warning } from "../diagnostics/diagnostic.ts";
import { nearNames } from "../diagnostics/suggest.ts";
import { isStageWord, variantFiles } from "./causes/nearby-files.ts";
import type { Rule } from "./rule.ts";

/** A value from outside the build, such as a stage, picks a file that does not exist, where other values would find one. */
export const missingVariant: Rule = function* ({ resolution, build, files }) {
  const loaded = new Set(resolution.chain.map(({ path }) => path));
  const isFromOutside = ({ step }: Write): boolean => step.kind === "command-line" || step.kind === "environment";
  const chosen = withDependents(resolution.writes, isFromOutside);
  const foundWith = new Set(
    resolution.chain.flatMap(({ found, uses }) => (found ? uses.map(({ write }) => write) : [])),
  );
  const reported = new Set<Write>();
  for (const { path, found, place, uses } of resolution.chain) {
    for (const { write } of found ? [] : uses) {
      // Where the value finds one file, another that it names is an optional extra.
      if (!write || !chosen.has(write) || foundWith.has(write) || reported.has(write)) continue;
      reported.add(write);
      const value = String(write.value);
      const variants = new Map([...variantFiles(files, path, value)].filter(([, file]) => !loaded.has(file)));
      const [near] = nearNames(value, variants.keys());
      const isDefault = resolution.writes.some((other) => other.lostTo === write && other.value === value);
      const isMeant = isDefault || value === build.profile || ![...variants.keys()].some(isStageWord);
      if (near === undefined && isMeant) continue;
      const message = `"${write.name}" is "${value}", but the file ${path} does not exist, so it is skipped`;
      const remedy = near
        ? `Did you mean "${near}", for ${variants.get(near)}?`
        : `Create it, or choose one that exists: ${listed([...variants.values()], 5)}.`;
      yield warning("missing-variant", message, remedy, { place, property: write.name });
    }
  }
};
