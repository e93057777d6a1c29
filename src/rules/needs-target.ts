import type { Element } from "../ant/project/element.ts";
import type { Resolution } from "../ant/project/resolution.ts";
import { attributeOf, tagOf } from "../ant/uses/elements.ts";
import { asWord } from "../common/shell-words.ts";
import { type Diagnostic, warning } from "../diagnostics/diagnostic.ts";
import { isSetByBuild } from "../snapshot/select.ts";
import { inheritsAll, literalParameters, USUAL_TARGETS, withDependencies } from "./causes/target-hints.ts";
import type { Rule, RuleInput } from "./rule.ts";

/** Whether the caller, or a target that it depends on, sets a property that the call hands on. */
function setsInherited(resolution: Resolution, caller: string, call: Element): boolean {
  const before = withDependencies(resolution, caller);
  return inheritsAll(call) && [...resolution.properties.values()].some(({ step }) => before.has(step.target ?? ""));
}

/** `<antcall>` gives no property back, so a target that only calls another with a stage adds nothing. */
function* callsWithValues({ resolution, causes }: RuleInput): Generator<Diagnostic> {
  const { request, targets, properties } = resolution;
  if ([...properties.values()].some(({ step }) => step.kind === "file" && step.target !== undefined)) return;
  for (const name of request.targets) {
    for (const call of targets.get(name)?.element.children.filter((step) => tagOf(step) === "antcall") ?? []) {
      const callee = attributeOf(call, "target") ?? "";
      const parameters = literalParameters(call);
      const names = parameters.map(([key]) => key);
      if (!causes.targets.loadsFileNamedBy(callee, names)) continue;
      const flags = [`--target ${asWord(callee)}`, ...parameters.map(([key, value]) => asWord(`-D${key}=${value}`))];
      const message = `the target "${name}" calls "${callee}", which loads the values, but <antcall> gives none back`;
      const where = setsInherited(resolution, name, call) ? "After" : "In place of";
      yield warning("needs-target", message, `${where} --target ${asWord(name)}, pass ${flags.join(" ")}.`, {
        place: call,
      });
      break;
    }
  }
}

export const needsTarget: Rule = function* (input) {
  const { resolution, causes } = input;
  yield* callsWithValues(input);
  const { request, properties, targets, isComplete } = resolution;
  if (request.targets.length > 0 || !isComplete || targets.size === 0) return;
  const own = [...properties.values()].filter(
    (write) => write.step.kind !== "command-line" && isSetByBuild(write, resolution),
  );
  const usual = USUAL_TARGETS.find((name) => causes.targets.addedBy(name).size >= own.length);
  const [best, ...others] = own.length === 0 ? causes.targets.targetsToTry().slice(0, 3) : [usual];
  if (best === undefined) return;
  const message =
    own.length === 0
      ? "the top level of the build sets no property, but its targets do"
      : `the target "${best}" sets as many properties as the top level or more, and they are left out`;
  const remedy = `Try --target ${asWord(best)}${others.length > 0 ? `, or else ${others.map((each = "") => asWord(each)).join(" or ")}` : ""}.`;
  yield warning("needs-target", message, remedy, { place: targets.get(best)?.element });
};
