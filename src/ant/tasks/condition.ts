import { available as availableCondition } from "../conditions/available.ts";
import { antVersion, antVersionFits } from "../conditions/platform.ts";
import { countOf, lengthOf, measuredResources } from "../conditions/resources.ts";
import { onlyConditionHolds } from "../conditions/table.ts";
import { uptodate as uptodateCondition } from "../conditions/uptodate.ts";
import type { Configured, Shape } from "../configured.ts";
import { LINE_SEPARATOR } from "../java/strings.ts";
import type { Write } from "../resolution.ts";
import { attempt, Unknown } from "../unknown.ts";
import { setter, type Task } from "./task.ts";

/** A task that sets `value` if its test holds, and otherwise `else`, if it has one. */
function conditional(shape: Shape, test: (node: Configured) => boolean, overrides: boolean): Task {
  return {
    ...shape,
    overrides: () => overrides,
    run(node, project) {
      const name = node.need("property");
      project.step = { ...project.step, conditional: !node.has("else") || project.step.conditional === true };
      const arm = (attribute: string, otherwise?: string) => (): void => {
        const value = attempt(() => node.get(attribute) ?? otherwise);
        if (value === undefined) return;
        const write: Write = project.write(name, value);
        if (overrides) project.store.override(write);
        else project.store.offer(write);
      };
      const located = (): boolean => {
        const result = attempt(() => project.touched.excusing(node.element, () => test(node)));
        if (result instanceof Unknown) throw result.locatedAt(node);
        return result;
      };
      project.guarded(located, arm("value", "true"), arm("else"));
    },
  };
}

export const condition = conditional(
  { attributes: "property value else", children: "*" },
  (node) => onlyConditionHolds(node),
  false,
);

// Alone among the core tasks, <available> replaces an earlier value.
export const available = conditional(availableCondition, availableCondition.test, true);

export const uptodate = conditional(uptodateCondition, uptodateCondition.test, false);

/** Without `property`, these only print. */
const printer = (task: Task): Task => ({
  ...task,
  run: (node, project) => (node.has("property") ? task.run(node, project) : undefined),
});

export const length = printer(
  setter({ attributes: "property string file trim mode when length", children: "*" }, (node) => {
    if (node.choice("mode", ["all", "each"]) !== "each" || node.has("string")) return String(lengthOf(node));
    return measuredResources(node)
      .map((resource) => `${resource.text()} : ${resource.size()}`)
      .join(LINE_SEPARATOR);
  }),
);

export const resourcecount = printer(
  setter({ attributes: "property refid", children: "*" }, (node) => String(countOf(node))),
);

export const antversion = printer(
  setter({ attributes: "property atleast exactly" }, (node) =>
    (node.has("atleast") || node.has("exactly")) && !antVersionFits(node) ? undefined : antVersion(node),
  ),
);
