import { withDependents } from "../ant/project/provenance.ts";
import type { Write } from "../ant/properties/write.ts";
import { warning } from "../diagnostics/diagnostic.ts";
import type { Rule } from "./rule.ts";

/** The first profile is taken though nobody asked for it, and plain `ant` would follow a file or a variable instead. */
export const overruledStage: Rule = function* ({ build, resolution }) {
  const { writes, properties, chain } = resolution;
  for (const name of build.defaultDefines ?? []) {
    const winner = properties.get(name);
    const choice = writes.find((write) => write.name === name && write.lostTo && write.step.kind !== "command-line");
    if (!winner || !choice || choice.value === winner.value || typeof choice.value !== "string") continue;
    const isFromVariable = (write: Write): boolean => write.step.kind === "environment";
    const isChosen = choice.step.kind === "file" || withDependents(writes, isFromVariable).has(choice);
    const derived = withDependents(writes, (write) => write === winner);
    const picksFile = chain.some(({ uses }) => uses.some(({ write }) => write && derived.has(write)));
    if (!isChosen || !picksFile) continue;
    const message = `this sets "${name}" to "${choice.value}", as Ant would have it, but the first profile, ${build.profile}, overrules that`;
    const remedy =
      'To follow the build, put "default": {} first under "profiles" in antenv.json. Or pick one with --profile.';
    yield warning("overruled-stage", message, remedy, { place: choice.place, property: name });
  }
};
