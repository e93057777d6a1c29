import { tokenize } from "../java/strings.ts";
import { DEFAULT_EXCLUDES } from "../project/default-excludes.ts";
import { type Element, isCore } from "../project/element.ts";
import { isEnabled } from "../project/expanded-element.ts";
import { forEachDespiteFailures, runStep, runSteps } from "../project/run-steps.ts";
import type { Task } from "../project/task.ts";
import { attempt, known, Unknown } from "../properties/unknown.ts";

export const sequential: Task = {
  children: "*",
  container: true,
  run: (node, project) => runSteps(project, node.element.children),
};

const waits = ({ name, children }: Element): boolean => name === "sleep" || name === "waitfor" || children.some(waits);

/** Its steps are taken in written order. */
export const parallel: Task = {
  attributes: ["threadcount", "threadsperprocessor", "timeout", "failonany", "pollinterval"],
  children: "*",
  container: true,
  run(node, project) {
    const run = (child: Element): void => {
      const cause = new Unknown("the build does not wait for <daemons>", child);
      if (child.name === "daemons" && isCore(child.namespace))
        project.perhaps(cause, () => runSteps(project, child.children));
      else runStep(project, child);
    };
    if (node.element.children.slice(0, -1).some(waits)) {
      const message = "a thread of <parallel> waits, so its steps may run in another order than they are written in";
      project.warn("unbounded-step", message, "If they decide a property that you need, pass that with -D.");
    }
    // One that fails does not stop the others, which shows only if the failure is caught.
    if (project.context.catching) forEachDespiteFailures(node.element.children, run);
    else node.element.children.forEach(run);
  },
};

export const local: Task = {
  attributes: ["name"],
  children: ["name"],
  run(node, project) {
    const nested = node.children.flatMap((child) => tokenize(child.accept({ text: true }).text, " \t\n"));
    const isDeclared = attempt(() => isEnabled(node.element, project));
    for (const name of nested.length > 0 && !node.has("name") ? nested : [node.need("name"), ...nested]) {
      // If it may not run, a later step may set or read either of the two properties.
      if (isDeclared instanceof Unknown) project.withhold(name, isDeclared);
      project.store.declareLocal(name);
      if (isDeclared instanceof Unknown) project.withhold(name, isDeclared);
    }
  },
};

export const defaultexcludes: Task = {
  attributes: ["add", "remove", "default", "echo"],
  run(node, { state }) {
    state.defaultExcludes.value = attempt(() => {
      const before = node.flag("default") ? DEFAULT_EXCLUDES : known(state.defaultExcludes.value);
      return [...before, node.get("add") ?? ""].filter((pattern) => pattern !== "" && pattern !== node.get("remove"));
    });
  },
};
