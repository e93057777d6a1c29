// <macrodef>: checks a call against the macro's attributes, elements and text, and runs its body as a template.

import { didYouMean } from "../../diagnostics/suggest.ts";
import { trim } from "../java/strings.ts";
import { type Element, refuse } from "../project/element.ts";
import { ALWAYS_ALLOWED, type Expanded, type ExpandedElement, isGuard } from "../project/expanded-element.ts";
import type { Project } from "../project/project.ts";
import { definedName, type Task } from "../project/task.ts";
import { type Arguments, runTemplate, type Slots, substitute } from "../project/template.ts";
import { NO_USES } from "../properties/store.ts";
import { attempt, known, Unknown } from "../properties/unknown.ts";

interface Macro {
  body: Element;
  attributes: Map<string, ExpandedElement>;
  elements: Map<string, ExpandedElement>;
  text: ExpandedElement | undefined;
}

const nameOf = (node: ExpandedElement): string => node.need("name").toLowerCase();

function textArgument(declared: ExpandedElement, call: Element): Expanded {
  const otherwise = declared.attributes.get("default");
  const trimmed = (text: string): string => (declared.flag("trim") ? trim(text) : text);
  if (call.text === "" && otherwise) return { ...otherwise, value: attempt(() => trimmed(known(otherwise.value))) };
  if (call.text === "" && !declared.flag("optional"))
    refuse(call, `<${call.qualifiedName}> needs nested text`, "Put the text between its tags.");
  return {
    value: call.inText?.unknown ?? trimmed(call.text),
    uses: call.inText?.uses ?? NO_USES,
  };
}

function argumentsOf(macro: Macro, call: Element, project: Project): Arguments {
  const label = `<${call.qualifiedName}>`;
  const given = new Map(
    call.attributes.filter((each) => !isGuard(each)).map((each) => [each.name.toLowerCase(), each]),
  );
  const values = new Map<string, Expanded>();
  for (const [name, declared] of macro.attributes) {
    const attribute = given.get(name);
    const otherwise = declared.attributes.get("default");
    if (attribute && !declared.flag("doubleexpanding", true))
      values.set(name, { value: attribute.unknown ?? attribute.value, uses: attribute.uses ?? NO_USES });
    // An argument is expanded here, and once more where the macro uses it.
    else if (attribute) values.set(name, project.expandAt(call, attribute.value, attribute));
    else if (!otherwise)
      refuse(
        call,
        `${label} needs the "${name}" attribute`,
        `Add ${name}="…", or give it a default in the <macrodef>.`,
      );
    else if (otherwise.value instanceof Unknown) values.set(name, otherwise);
    else {
      const { text, unknown, uses = NO_USES } = substitute(otherwise.value, otherwise, values);
      values.set(name, { value: unknown ?? text, uses });
    }
  }
  const stray = [...given.keys()].find((name) => !macro.attributes.has(name) && !ALWAYS_ALLOWED.includes(name));
  if (stray !== undefined)
    refuse(
      call,
      `${label} has no "${stray}" attribute`,
      didYouMean(stray, macro.attributes.keys(), "Declare it in the <macrodef>, or delete it."),
    );
  if (macro.text) values.set(nameOf(macro.text), textArgument(macro.text, call));
  else if (trim(call.text) !== "")
    refuse(call, `${label} takes no nested text`, "Delete it, or declare <text> in the <macrodef>.");
  return values;
}

function slotsOf({ elements }: Macro, call: Element): Slots {
  const isImplicit = [...elements.values()].some((declared) => declared.flag("implicit"));
  const passed = new Map<string, Element>();
  // Ant pays no heed to an if: or unless: on the element that fills a slot.
  for (const child of isImplicit ? [] : call.children) {
    const name = child.name.toLowerCase();
    if (!elements.has(name) || passed.has(name)) {
      refuse(
        child,
        `<${call.qualifiedName}> does not take ${passed.has(name) ? "a second " : ""}<${child.name}>`,
        didYouMean(name, elements.keys(), "Compare it with the <macrodef>."),
      );
    }
    passed.set(name, child);
  }
  return (placeholder) => {
    const name = placeholder.name.toLowerCase();
    const declared =
      placeholder.qualifiedName.includes(":") && placeholder.namespace !== call.namespace
        ? undefined
        : elements.get(name);
    if (!declared) return undefined;
    const implicit = call.children.length > 0 ? { children: call.children, text: "" } : undefined;
    const slot = isImplicit ? implicit : passed.get(name);
    if (!slot && !declared.flag("optional"))
      refuse(
        call,
        `<${call.qualifiedName}> needs ${isImplicit ? "nested elements" : `a nested <${name}>`}`,
        "Nest what the <macrodef> declares, or make it optional.",
      );
    return slot ?? { children: [], text: "" };
  };
}

function byName(node: ExpandedElement, tag: string, attributes: string[]): Map<string, ExpandedElement> {
  const declared = new Map<string, ExpandedElement>();
  for (const child of node.named(tag)) {
    const name = nameOf(child.accept({ attributes }));
    if (declared.has(name)) child.refuse(`the macro's ${tag} "${name}" is declared twice`, "Keep one.");
    declared.set(name, child);
  }
  return declared;
}

export const macrodef: Task = {
  attributes: ["name", "uri", "backtrace"],
  children: ["attribute", "element", "text", "sequential"],
  container: true,
  defines: true,
  run(node, project) {
    const body = node.onlyOne(node.named("sequential"), "<sequential>", "Put its steps in one.");
    const macro: Macro = {
      body: body.element,
      attributes: byName(node, "attribute", ["name", "default", "doubleexpanding"]),
      elements: byName(node, "element", ["name", "optional", "implicit"]),
      text: [...byName(node, "text", ["name", "optional", "trim", "default"]).values()][0],
    };
    project.state.definitions.set(definedName(node, node.need("name")), (call, project) => {
      const macroDepth = project.nextMacroDepth(`<${call.qualifiedName}>`);
      // Where an unknown condition decides when to stop, both sides are followed, so recursion would never end.
      const { unknownGuard, openMacros = [] } = project.context;
      if (unknownGuard && openMacros.filter((open) => open === macro).length > 2) {
        return project.reportUnbounded(
          call,
          `<${call.qualifiedName}> calls itself under an unknown condition`,
          unknownGuard,
        );
      }
      const values = argumentsOf(macro, call, project);
      const context = {
        macroDepth,
        caller: project.context.caller ?? call,
        openMacros: unknownGuard ? [...openMacros, macro] : openMacros,
      };
      project.withContext(context, () => runTemplate(project, macro.body, values, slotsOf(macro, call)));
    });
  },
};
