import { enforce } from "../../diagnostics/limits.ts";
import { ExpandedElement } from "../project/expanded-element.ts";
import type { Project } from "../project/project.ts";
import { runTarget, runTask } from "../project/run-steps.ts";
import type { Task } from "../project/task.ts";
import type { Definition } from "../project/vocabulary.ts";
import { fail } from "../tasks/fail.ts";
import { skipStep, skipThirdPartyTask } from "../tasks/skip.ts";
import { forTask, ifTask, switchTask } from "./flow.ts";
import { osfamily, propertycopy, propertyregex, variable } from "./properties.ts";
import { trycatch } from "./trycatch.ts";

/** The tasks that are not evaluated, but whose attributes name every property that they set. */
// biome-ignore format: a list of words reads best in rows
const BOUNDED = [
  "foreach", "antcallback", "antfetch", "timestampselector", "math", "shellscript", "propertyselector", "sortlist",
  "urlencode",
];

const runtarget: Task = {
  attributes: ["target"],
  sets: () => undefined,
  run(node, project) {
    const macroDepth = project.context.macroDepth + 1;
    enforce("macro depth", macroDepth, node.label);
    for (const target of project.targets.plan(node.need("target"))) {
      project.spend("macro expansion");
      project.within({ macroDepth }, () => runTarget(project, target));
    }
  },
};

const CONTRIB_TASKS: Record<string, Task> = {
  if: ifTask,
  switch: switchTask,
  for: forTask,
  trycatch,
  var: variable,
  propertycopy,
  propertyregex,
  osfamily,
  runtarget,
  throw: fail,
};

/** What one of ant-contrib's names means. */
export function contribDefinition(project: Project, name: string): Definition {
  const task = CONTRIB_TASKS[name];
  if (task) return (element) => runTask(project, task, element);
  if (!BOUNDED.includes(name)) return (element) => skipThirdPartyTask(project, element);
  return (element) => skipStep(new ExpandedElement(element, project), name);
}
