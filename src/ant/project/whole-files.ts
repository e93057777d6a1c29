// Gathers, where the evaluation ends, what the outputs that are whole files are made from.

import { orRefusal, type Refusal } from "../../diagnostics/diagnostic.ts";
import { parseTemplate, type Template } from "../../syntax/template.ts";
import { attempt, Unknown } from "../properties/unknown.ts";
import type { FileStepOrigin } from "../properties/write.ts";
import { refuseMissing } from "./element.ts";
import type { Content } from "./overlay/path-state.ts";
import type { Project } from "./project.ts";
import type { TemplateRequest } from "./resolution.ts";

/** What the chosen targets leave at a path. */
export interface BuiltFile {
  /** As it was given, if it cannot be expanded. */
  path: string;
  /** Undefined if no step leaves a file there. */
  content: Content | Unknown | undefined;
  by?: FileStepOrigin | undefined;
  /** The file on the disk that the step would take for up to date: this one, or the one that it is made from. */
  keptPath?: string;
}

export function readTemplate(project: Project, { path, tokens }: TemplateRequest): Template | Refusal {
  return orRefusal(() => {
    const template = parseTemplate(project.sources.read(path) ?? refuseMissing("template", path), path, tokens);
    // A built-in comes into being only when it is looked up.
    for (const name of new Set(template.tokens.map((token) => token.name))) project.store.get(name ?? "");
    return template;
  });
}

export function findBuiltFile(project: Project, written: string): BuiltFile {
  const { overlay, sources } = project;
  const path = attempt(() => project.resolveFile(project.expand(written)));
  if (path instanceof Unknown) return { path: written, content: path };
  const change = overlay.look(path);
  if (overlay.stepOnHost) return { path, content: overlay.stepOnHost };
  if (change) {
    const { state, by } = change;
    const content = state.kind === "file" ? attempt(state.content) : state.kind === "unknown" ? state.cause : undefined;
    // A later step may have changed or copied a file that was left as it is.
    const keptPath = by.template ?? path;
    const keptBy = overlay.keptFiles.get(keptPath);
    const mayBeOld = keptBy && attempt(keptBy.isCurrent) !== true;
    return mayBeOld ? { path, content, by: keptBy, keptPath } : { path, content, by };
  }
  const by = overlay.keptFiles.get(path);
  const bytes = by && sources.read(path);
  return bytes ? { path, content: { bytes, uses: [] }, by, keptPath: path } : { path, content: undefined };
}
