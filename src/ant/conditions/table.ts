import { inspecting } from "../project/checkout-path.ts";
import type { ElementShape, ExpandedElement } from "../project/expanded-element.ts";
import { attemptAt, every, known, some, Unknown } from "../properties/unknown.ts";
import { available } from "./available.ts";
import { PLATFORM_CONDITIONS } from "./platform.ts";
import { RESOURCE_CONDITIONS } from "./resources.ts";
import { TEXT_CONDITIONS } from "./text.ts";
import { uptodate } from "./uptodate.ts";

export interface Condition extends ElementShape {
  /** Throws an Unknown if only a skipped step could tell. */
  test(node: ExpandedElement): boolean;
}

const logic = (test: Condition["test"]): Condition => ({ children: "*", test });

const CONDITIONS: Record<string, Condition> = {
  and: logic((node) => every(node.children, holds)),
  or: logic((node) => some(node.children, holds)),
  not: logic((node) => !onlyConditionHolds(node)),
  xor: logic((node) => node.children.filter(holds).length % 2 === 1),
  ...TEXT_CONDITIONS,
  ...RESOURCE_CONDITIONS,
  ...PLATFORM_CONDITIONS,
  available,
  uptodate,
};

function holds(node: ExpandedElement): boolean {
  if (["http", "socket", "isreachable"].includes(node.tag))
    throw new Unknown(`${node.label} would use the network`, node);
  const test = (): boolean => node.findIn(CONDITIONS).test(node);
  return known(attemptAt(node, () => inspecting(node.project, test)));
}

/** Tests the one condition that the element must hold. */
export function onlyConditionHolds(node: ExpandedElement, conditions = node.children): boolean {
  const [condition, second] = conditions;
  if (second) node.refuse(`${node.label} can hold only one condition`, "Wrap them in <and> or <or>.");
  return condition
    ? holds(condition)
    : node.refuse(`${node.label} holds no condition`, "Nest one, such as <isset> or <equals>.");
}
