import { tokenize } from "../java/strings.ts";
import { DEFAULT_EXCLUDES } from "../project/default-excludes.ts";
import { isCore } from "../project/element.ts";
import { runStep, runSteps } from "../project/run-steps.ts";
import type { Task } from "../project/task.ts";
import { attempt, known, Unknown } from "../properties/unknown.ts";

export const sequential: Task = {
  children: "*",
  container: true,
  run: (node, project) => runSteps(project, node.element.children),
};

/** Its steps are taken in written order. */
export const parallel: Task = {
  attributes: ["threadcount", "threadsperprocessor", "timeout", "failonany", "pollinterval"],
  children: "*",
  container: true,
  run(node, project) {
    for (const child of node.element.children) {
      const cause = new Unknown("the build does not wait for <daemons>", child);
      if (child.name === "daemons" && isCore(child.namespace))
        project.perhaps(cause, () => runSteps(project, child.children));
      else runStep(project, child);
    }
  },
};

export const local: Task = {
  attributes: ["name"],
  children: ["name"],
  run(node, project) {
    const nested = node.children.flatMap((child) => tokenize(child.accept({ text: true }).text, " \t\n"));
    for (const name of nested.length > 0 && !node.has("name") ? nested : [node.need("name"), ...nested])
      project.store.declareLocal(name);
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
