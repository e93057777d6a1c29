// Gathers, where the evaluation ends, what the outputs that are whole files are made from.

import { orRefusal, type Refusal } from "../../diagnostics/diagnostic.ts";
import { asBuffer } from "../../syntax/decode.ts";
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
  /** Set if a step would take an outdated file for up to date: this one, or the one that it is made from. */
  outdated?: { path: string; freshBytes: Uint8Array };
}

export function readTemplate(project: Project, { path, tokens }: TemplateRequest): Template | Refusal {
  return orRefusal(() => {
    const template = parseTemplate(project.sources.read(path) ?? refuseMissing("template", path), path, tokens);
    // A built-in comes into being only when it is looked up.
    for (const name of new Set(template.tokens.map((token) => token.name))) project.store.get(name ?? "");
    return template;
  });
}

/** A file that a step leaves alone holds that step's properties, if perhaps with the values of an earlier run. */
function withKeptSource(file: BuiltFile, { overlay }: Project, keptPath: string | undefined): BuiltFile {
  const { path, content } = file;
  const step = keptPath && overlay.keptFiles.get(keptPath);
  if (!step || !content || content instanceof Unknown) return file;
  const fresh = attempt(step.fresh);
  // Then it cannot be told whether the file is outdated, or holds a secret.
  if (fresh instanceof Unknown) return { path, content: fresh, by: step };
  const withUses = { ...content, uses: [...content.uses, ...fresh.uses] };
  if (attempt(() => asBuffer(fresh.bytes).equals(step.kept().bytes)) === true) return { ...file, content: withUses };
  return { path, content: withUses, by: step, outdated: { path: keptPath, freshBytes: fresh.bytes } };
}

export function findBuiltFile(project: Project, written: string): BuiltFile {
  const { overlay } = project;
  const path = attempt(() => project.resolveFile(project.expand(written)));
  if (path instanceof Unknown) return { path: written, content: path };
  const change = overlay.look(path);
  if (overlay.stepOnHost) return { path, content: overlay.stepOnHost };
  if (!change) {
    const by = overlay.keptFiles.get(path);
    return withKeptSource({ path, content: by && attempt(by.kept), by }, project, path);
  }
  const { state, by } = change;
  const content = state.kind === "file" ? attempt(state.content) : state.kind === "unknown" ? state.cause : undefined;
  // A later step may have changed or copied a file that was left as it is.
  return withKeptSource({ path, content, by }, project, by.template);
}
