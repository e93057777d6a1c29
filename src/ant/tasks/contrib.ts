import { enforce } from "../../diagnostics/limits.ts";
import { Configured } from "../configured.ts";
import type { Definition, Project } from "../project.ts";
import { runTarget, runTask } from "../run.ts";
import { forTask, ifTask, switchTask } from "./contrib-flow.ts";
import { osfamily, propertycopy, propertyregex, variable } from "./contrib-properties.ts";
import { fail } from "./fail.ts";
import { passOverForeign, passOverStep } from "./pass-over.ts";
import type { Task } from "./task.ts";
import { trycatch } from "./trycatch.ts";

/** The tasks that are not evaluated, but whose attributes name every property that they set. */
const BOUNDED =
  /^(foreach|antcallback|antfetch|timestampselector|math|shellscript|propertyselector|sortlist|urlencode)$/;

const runtarget: Task = {
  attributes: "target",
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

function taskNamed(name: string): Task | undefined {
  const tasks: Record<string, Task> = {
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
  return Object.hasOwn(tasks, name) ? tasks[name] : undefined;
}

/** What one of ant-contrib's names means. */
export function contribDefinition(project: Project, name: string): Definition {
  const task = taskNamed(name);
  if (task) return (element) => runTask(project, task, element);
  if (!BOUNDED.test(name)) return (element) => passOverForeign(project, element);
  return (element) => passOverStep(new Configured(element, project), name);
}
