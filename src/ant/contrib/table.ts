import { ExpandedElement } from "../project/expanded-element.ts";
import { runTarget, runTask } from "../project/run-steps.ts";
import type { Task } from "../project/task.ts";
import type { Definition } from "../project/vocabulary.ts";
import { fail } from "../tasks/fail.ts";
import { skipStep, skipThirdPartyTask } from "../tasks/skip.ts";
import { skippedTask } from "../tasks/skipped-table.ts";
import { forTask, ifTask, switchTask } from "./flow.ts";
import { math } from "./math.ts";
import {
  osfamily,
  propertycopy,
  propertyregex,
  propertyselector,
  sortlist,
  urlencode,
  variable,
} from "./properties.ts";
import { trycatch } from "./trycatch.ts";

const runtarget: Task = {
  attributes: ["target"],
  run(node, project) {
    const macroDepth = project.nextMacroDepth(node.label);
    for (const target of project.targets.plan(node.need("target"))) {
      project.spend("macro expansion");
      project.withContext({ macroDepth }, () => runTarget(project, target));
    }
  },
};

const CONTRIB_TASKS: Record<string, Task> = {
  for: forTask,
  if: ifTask,
  math,
  osfamily,
  propertycopy,
  propertyregex,
  propertyselector,
  runtarget,
  sortlist,
  switch: switchTask,
  throw: fail,
  trycatch,
  urlencode,
  var: variable,
};

/** What one of ant-contrib's names means. */
export function contribDefinition(name: string): Definition {
  const task = CONTRIB_TASKS[name];
  if (task) return (element, project) => runTask(project, task, element);
  const skipped = skippedTask(name);
  if (skipped.namesAllProperties) return (element, project) => skipStep(new ExpandedElement(element, project), skipped);
  return (element, project) => skipThirdPartyTask(project, element, skipped);
}
