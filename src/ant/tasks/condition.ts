import { available as availableCondition } from "../conditions/available.ts";
import { antVersion, antVersionFits } from "../conditions/platform.ts";
import { countResources, measuredResources, measureLength } from "../conditions/resources.ts";
import { onlyConditionHolds } from "../conditions/table.ts";
import { uptodate as uptodateCondition } from "../conditions/uptodate.ts";
import { LINE_SEPARATOR } from "../java/strings.ts";
import { inspecting } from "../project/checkout-path.ts";
import type { ElementShape, ExpandedElement } from "../project/expanded-element.ts";
import { excusingMissingFiles } from "../project/missing-files.ts";
import { type Task, valueTask } from "../project/task.ts";
import type { Force } from "../properties/store.ts";
import { attempt, attemptAt, known } from "../properties/unknown.ts";
import { skipStep } from "./skip.ts";

/** A task that sets `value` if its test holds, and otherwise `else`, if it has one. */
function conditional(shape: ElementShape, test: (node: ExpandedElement) => boolean, force: Force): Task {
  return {
    ...shape,
    force: () => force,
    run(node, project) {
      const name = node.need("property");
      project.step = { ...project.step, conditional: !node.has("else") || project.step.conditional === true };
      const arm = (attribute: string, otherwise?: string) => (): void => {
        const value = attempt(() => node.get(attribute) ?? otherwise);
        if (value === undefined) return void project.log.unmet.set(name, { step: project.step, uses: project.uses });
        project.store[force](project.write(name, value));
      };
      const located = (): boolean =>
        known(attemptAt(node, () => excusingMissingFiles(project, node.element, () => test(node))));
      project.guarded(located, arm("value", "true"), arm("else"));
    },
  };
}

export const condition = conditional(
  { attributes: ["property", "value", "else"], children: "*" },
  (node) => onlyConditionHolds(node),
  "offer",
);

// Alone among the core tasks, <available> replaces an earlier value.
export const available = conditional(availableCondition, availableCondition.test, "override");

export const uptodate = conditional(uptodateCondition, uptodateCondition.test, "offer");

/** Without `property`, these only print. */
const printer = (task: Task): Task => ({
  ...task,
  run: (node, project) => (node.has("property") ? task.run(node, project) : skipStep(node, { files: "reads" })),
});

export const length = printer(
  valueTask({ attributes: ["property", "string", "file", "trim", "mode", "when", "length"], children: "*" }, (node) => {
    if (node.choice("mode", ["all", "each"]) !== "each" || node.has("string"))
      return String(inspecting(node.project, () => measureLength(node)));
    return measuredResources(node)
      .map((resource) => `${resource.text()} : ${resource.size()}`)
      .join(LINE_SEPARATOR);
  }),
);

export const resourcecount = printer(
  valueTask({ attributes: ["property", "refid"], children: "*" }, (node) =>
    String(inspecting(node.project, () => countResources(node))),
  ),
);

export const antversion = printer(
  valueTask({ attributes: ["property", "atleast", "exactly"] }, (node) =>
    (node.has("atleast") || node.has("exactly")) && !antVersionFits(node) ? undefined : antVersion(node),
  ),
);
