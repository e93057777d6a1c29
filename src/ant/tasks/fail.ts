import { asWord } from "../../common/shell-words.ts";
import { type Details, Refusal } from "../../diagnostics/diagnostic.ts";
import { onlyConditionHolds } from "../conditions/table.ts";
import { trim } from "../java/strings.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { lackedBy } from "../project/provenance.ts";
import type { Task } from "../project/task.ts";
import { attempt, Unknown } from "../properties/unknown.ts";

/** A `<fail>` that fired. */
export class BuildFailure extends Refusal {
  /** The message as Ant would hand it to a `<trycatch>`, if that is known. */
  readonly wording: string | undefined;

  constructor(message: string, remedy: string, details: Details, wording: string | undefined) {
    super("fail", message, remedy, details);
    this.wording = wording;
  }
}

function fires(node: ExpandedElement): boolean {
  const [condition, second] = node.children;
  if (!condition) return node.passesGuards();
  if (second || node.has("if") || node.has("unless"))
    node.refuse("<fail> takes one nested condition, or if and unless, not both", "Combine them in one <condition>.");
  return onlyConditionHolds(condition.accept({ children: "*" }));
}

export const fail: Task = {
  attributes: ["message", "if", "unless", "status"],
  children: ["condition"],
  text: true,
  run(node, project) {
    const result = attempt(() => fires(node));
    const { unknownGuard, catching } = project.context;
    if (result === false) return;
    // A name that it misses may well be in a file that could not be loaded.
    const missesName = project.state.mayLackProperties.value && lackedBy(project, project.log.unmet).names.length > 0;
    const unloaded = missesName ? new Unknown("a file that may set the name is unknown", node) : undefined;
    const doubt = unknownGuard ?? unloaded ?? result;
    if (doubt instanceof Unknown) {
      project.possibleFailure = doubt;
      return;
    }
    const written = attempt(() => (node.get("message") ?? "") + node.text);
    const text = trim(written instanceof Unknown ? node.element.text : written).replace(/\s*\n\s*/g, " ");
    const guards = ["if", "unless"].filter((name) => node.has(name)).map((name) => `${name}=${node.get(name)}`);
    const message = `<fail> stops the build: ${text || guards.join(" and ") || "no message"}`;
    if (project.request.ignoreFail && !catching) {
      project.warn("ignored-fail", message, "The values may not be ones that a real build reaches.", { place: node });
      return;
    }
    const unless = node.get("unless");
    const remedy = `${unless ? `Pass -D${asWord(unless)}=…` : "Give it what it asks for"}, or pass --ignore-fail to go on.`;
    throw new BuildFailure(
      message,
      remedy,
      { place: node, property: unless },
      typeof written === "string" && text ? trim(written) : undefined,
    );
  },
};
