import { type Place, Refusal } from "../diagnostics/diagnostic.ts";
import { Configured, isEnabled, isGuard } from "./configured.ts";
import { componentName, type Element, isCore, rawAttribute } from "./element.ts";
import { type Definition, isCatchable, type Project } from "./project.ts";
import type { Target } from "./resolution.ts";
import { contribDefinition } from "./tasks/contrib.ts";
import { CONTRIB_CLASSES, CONTRIB_NAMESPACE } from "./tasks/names.ts";
import { passOver, passOverContainer } from "./tasks/pass-over.ts";
import { TASKS } from "./tasks/table.ts";
import type { Task } from "./tasks/task.ts";
import { attempt, every, FAILED_STEP, Unknown } from "./unknown.ts";

/** Holds the names that a task would have set, had it been evaluated. */
function withholdOutputs(task: Task, node: Configured, cause: Unknown): void {
  const { project } = node;
  const names = attempt(() =>
    (task.sets ? task.sets(node) : [node.get("property")])?.filter((name) => name !== undefined),
  );
  if (names instanceof Unknown || !names?.length) {
    project.reportUnbounded(node, `${node.label} cannot be evaluated`, names instanceof Unknown ? names : cause);
  } else for (const name of names) project.withhold(name, cause, attempt(() => task.overrides?.(node)) === true);
}

export function runTask(project: Project, task: Task, element: Element): void {
  const node = new Configured(element, project, task.container);
  try {
    task.check?.(node);
    project.touched.excusing(element, () => task.run(node.accept(task), project));
  } catch (thrown) {
    if (thrown instanceof Unknown) {
      const cause = thrown.locatedAt(element);
      if (task.defines) project.reportUnbounded(element, `${node.label} cannot be evaluated`, cause);
      else if (task.container) passOverContainer(project, element, cause);
      else withholdOutputs(task, node, cause);
      return;
    }
    if (goesOnAfter(thrown, project) && !task.sets && typeof node.attributes.get("property")?.value === "string") {
      withholdOutputs(task, node, FAILED_STEP);
    }
    throw thrown;
  }
}

/** What an element's name means at this point of the build, if antenv evaluates it. */
export function definitionOf(project: Project, { namespace, name }: Element): Definition | undefined {
  const declared = project.definitions.get(componentName(namespace, name));
  if (declared) return declared;
  if (namespace === CONTRIB_NAMESPACE) return CONTRIB_CLASSES.has(name) ? contribDefinition(project, name) : undefined;
  const task = isCore(namespace) ? TASKS.get(name) : undefined;
  return task && ((element) => runTask(project, task, element));
}

function goesOnAfter(thrown: unknown, { request, context }: Project): thrown is Refusal {
  return request.keepGoing === true && isCatchable(thrown) && !context.catching && !context.doubt;
}

/** Runs one step. Its refusal gets a place, and under `check` is recorded so that the next step can run. */
export function recovering(project: Project, place: Place | undefined, work: () => void): void {
  try {
    work();
  } catch (thrown) {
    if (thrown instanceof Refusal) {
      const { caller } = project.context;
      thrown.diagnostic.place ??= place;
      if (caller) thrown.diagnostic.notes ??= [{ place: caller, text: "the macro is called here" }];
    }
    if (!goesOnAfter(thrown, project)) throw thrown;
    project.report(thrown.diagnostic);
  }
}

export function runStep(project: Project, element: Element): void {
  const run = (): void => {
    const { caller, target, conditional = false, importing } = project.context;
    project.step = {
      kind: "task",
      label: `<${element.qualifiedName}>`,
      place: element,
      caller,
      target,
      conditional,
      importDepth: importing?.depth ?? 0,
    };
    project.uses = [];
    const definition = definitionOf(project, element);
    if (definition) definition(element);
    else passOver(project, element);
  };
  const isGuarded = element.attributes.some(isGuard);
  recovering(project, element, isGuarded ? () => project.guarded(() => isEnabled(element, project), run) : run);
}

/** Runs steps in order, in a scope of their own for `<local>`. */
export function runSteps(project: Project, elements: readonly Element[]): void {
  project.store.scoped(() => {
    for (const element of elements) runStep(project, element);
  });
}

export function runTarget(project: Project, { name, element, doubt }: Target): void {
  const guards = ["if", "unless"].filter((guard) => rawAttribute(element, guard));
  const body = (): void => project.within({ target: name }, () => runSteps(project, element.children));
  const passes = (): boolean =>
    every(guards, (guard) => {
      const value = project.expand(rawAttribute(element, guard) as string);
      return value === "" || project.holds(value) === (guard === "if");
    });
  const run = guards.length === 0 ? body : () => project.guarded(passes, body);
  recovering(project, element, doubt ? () => project.branch(doubt, [run, () => {}]) : run);
}
