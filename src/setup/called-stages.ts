// Finds the stages of a build whose targets call another with a parameter, which picks a file there. A profile stands
// for such a call by running the called target with that parameter as a definition.

import type { Element } from "../ant/project/element.ts";
import { attributeOf, tagOf } from "../ant/uses/elements.ts";
import { listed } from "../diagnostics/diagnostic.ts";
import type { Outcome } from "../pipeline/outcome.ts";
import { isStageWord } from "../rules/causes/nearby-files.ts";
import { inheritsAll, literalParameters } from "../rules/causes/target-hints.ts";
import { type Draft, LENIENT, ownNames } from "./draft.ts";
import { type DraftProfiles, inOrder, type Stages } from "./stages.ts";

interface StageCall {
  call: Element;
  /** The target whose properties the call hands on. Undefined if it hands on none. */
  caller: string | undefined;
  profile: DraftProfiles[string];
}

function callsByStage({ resolution, causes }: Outcome): Map<string, StageCall> {
  const found = new Map<string, StageCall>();
  for (const { name, element, depends } of resolution.targets.values()) {
    for (const call of element.children.filter((step) => tagOf(step) === "antcall")) {
      const callee = attributeOf(call, "target") ?? "";
      const parameters = literalParameters(call);
      const [, stage] = parameters.find(([key]) => causes.targets.loadsFileNamedBy(callee, [key])) ?? [];
      if (!stage || found.has(stage)) continue;
      const inherits = inheritsAll(call);
      const targets = [...new Set([...(inherits ? depends : []), callee])];
      const profile = { targets, defines: Object.fromEntries(parameters) };
      found.set(stage, { call, caller: inherits ? name : undefined, profile });
    }
  }
  return found;
}

/** The names to which the profile would give another value than the call does. */
async function namesThatDiffer(draft: Draft, files: string[], { call, caller, profile }: StageCall): Promise<string[]> {
  const { targets, defines = {} } = profile;
  const inProfile = await draft.tryOut(files, {
    ...LENIENT,
    targets,
    defines: { ...defines, ...draft.invocation.defines },
  });
  const atCall = caller === undefined ? undefined : await draft.tryOut(files, { ...LENIENT, targets: [caller] });
  const textIn = ({ resolution }: Outcome, name: string): string => String(resolution.properties.get(name)?.value);
  const inherited = atCall ? ownNames(atCall).filter((name) => textIn(atCall, name) !== textIn(inProfile, name)) : [];
  const passed = call.children.flatMap((child) => attributeOf(child, "name") ?? []);
  const setByBuild = new Set(ownNames(inProfile));
  return [...new Set([...passed, ...inherited])].filter((name) => setByBuild.has(name));
}

export async function stagesByCall(draft: Draft, outcome: Outcome): Promise<Stages | undefined> {
  const calls = callsByStage(outcome);
  const stages = inOrder(calls.keys());
  if (!stages.some(isStageWord)) return undefined;
  const profiles: DraftProfiles = {};
  for (const stage of stages) {
    const found = calls.get(stage) as StageCall;
    const names = await namesThatDiffer(draft, outcome.resolution.request.files, found);
    if (names.length === 0) profiles[stage] = found.profile;
    else {
      const settings = `write one with ${JSON.stringify(found.profile)}, and the call's values of these under "defines"`;
      draft.remarks.push(
        `no profile for the stage ${stage}, as its <antcall> also decides ${listed(names, 5)}; ${settings}`,
      );
    }
  }
  return { profiles, how: "a parameter of <antcall> picks one of those files" };
}
