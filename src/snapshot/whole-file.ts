// Renders the outputs that are whole files: a filled template, or a file as the build would leave it.

import { Buffer } from "node:buffer";
import { secretWrites, unresolvedNames } from "../ant/project/provenance.ts";
import type { Resolution } from "../ant/project/resolution.ts";
import type { BuiltFile } from "../ant/project/whole-files.ts";
import { Unknown } from "../ant/properties/unknown.ts";
import type { Write } from "../ant/properties/write.ts";
import { asWord } from "../common/shell-words.ts";
import { type Diagnostic, error, orRefusal, Refusal } from "../diagnostics/diagnostic.ts";
import { enforce } from "../diagnostics/limits.ts";
import { didYouMean, MOST_SUGGESTIONS } from "../diagnostics/suggest.ts";
import { latin1 } from "../syntax/decode.ts";
import { type Escape, escapeFor } from "../syntax/escapes.ts";
import { type Coding, encode, fixedParts, type Template } from "../syntax/template.ts";
import { type Output, outputKey, pathOf } from "./output.ts";
import { isMachineSpecific, withPortableNote } from "./portable.ts";
import type { RenderedFile } from "./render.ts";

/** Why a token cannot be filled. */
interface Lack {
  reason: string;
  remedy: string;
}

interface Filled {
  /** Undefined after an error. */
  bytes: Uint8Array | undefined;
  /** The properties that went into it, each with its value as it stands there. */
  spellings: Map<Write, string>;
  diagnostics: Diagnostic[];
}

const failed = (diagnostics: Diagnostic[]): Filled => ({ bytes: undefined, spellings: new Map(), diagnostics });

const NOT_PORTABLE: Lack = {
  reason: "it differs between machines, and the output is portable",
  remedy: 'Take "portable" off this output, or do without that value.',
};

export const KEPT_FILE_REMEDY = 'Add overwrite="true" to the step, or delete that file.';

function spelling(write: Write, escaping: Escape, coding: Coding): string | Lack {
  const { value, uses } = write;
  if (value instanceof Unknown) return { reason: `it is unknown, as ${value.reason}`, remedy: value.remedy };
  const [unresolved] = unresolvedNames(uses, value);
  if (unresolved !== undefined)
    return { reason: `its value keeps the text \${${unresolved}}`, remedy: `Set "${unresolved}" above its first use.` };
  const escaped = escaping.apply(value);
  if (escaped === undefined) {
    const remedy = 'Correct the value, or set "escape" to what the file takes; "none" puts it in as it is.';
    return { reason: "its value holds a line break or a control character", remedy };
  }
  if (coding !== "latin1" || /^[\0-\x7f]*$/.test(escaped)) return escaped;
  // Which encoding of single bytes it is cannot be told, so nothing but ASCII is safe.
  if (escaping.spell) return escaped.replace(/[^\0-\x7f]/gu, escaping.spell);
  return { reason: "its value is not ASCII, and the template is not Unicode", remedy: "Save the template as UTF-8." };
}

function fill(template: Template, resolution: Resolution, output: Output): Filled {
  const { source, coding, tokens } = template;
  const escaping = escapeFor(output.escape, pathOf(output) ?? source.path.replace(/\.(in|tmpl|tpl|template)$/i, ""));
  const filled = failed([]);
  const unset = (name: string): Lack => {
    const names = filled.diagnostics.length < MOST_SUGGESTIONS ? resolution.properties.keys() : [];
    const otherwise = `Set it, or pass -D${asWord(name)}=…${output.tokens.length > 0 ? "" : "; write $${ if the text is meant"}.`;
    return { reason: "it is not set", remedy: didYouMean(name, names, otherwise) };
  };
  const texts = new Map<string | undefined, string>([[undefined, "${"]]);
  for (const { name, offset } of tokens) {
    if (name === undefined || texts.has(name)) continue;
    const write = resolution.properties.get(name);
    const text = !write
      ? unset(name)
      : isMachineSpecific(write, resolution)
        ? NOT_PORTABLE
        : spelling(write, escaping, coding);
    texts.set(name, typeof text === "string" ? text : "");
    if (typeof text !== "string") {
      const notes = write?.place && [{ place: write.place, text: `"${name}" is set here` }];
      const details = { place: { source, offset }, property: name, notes };
      filled.diagnostics.push(
        error("template", `"${name}" cannot be filled in, as ${text.reason}`, text.remedy, details),
      );
    } else if (write) filled.spellings.set(write, text);
  }
  if (filled.diagnostics.length > 0) return filled;
  const values = tokens.map(({ name }) => texts.get(name));
  const parts = fixedParts(template).flatMap((part, index) => [part, values[index] ?? ""]);
  enforce(
    "file size",
    parts.reduce((sum, { length }) => sum + length, 0),
    `the filled template ${source.path}`,
  );
  return { ...filled, bytes: encode(parts.join(""), coding) };
}

/** A file that no step writes is left to a rule, which looks for the targets that do. */
function take({ path, content, by, outdated }: BuiltFile, resolution: Resolution): Filled {
  const lacking = ({ reason, remedy }: Lack, place = by?.place): Filled =>
    failed([error("template", `the file ${path} cannot be taken from the build, as ${reason}`, remedy, { place })]);
  if (!content) return failed([]);
  if (content instanceof Unknown) {
    if (content.failure) return failed([content.failure]);
    const remedy =
      content.origin === undefined ? 'Choose targets that leave this step out, or use "template".' : content.remedy;
    return content.kind === "host"
      ? lacking(NOT_PORTABLE)
      : lacking({ reason: content.reason, remedy }, content.place ?? by?.place);
  }
  const writes = content.uses.flatMap(({ write, tested }) => (write && !tested ? write : []));
  if (writes.some((write) => isMachineSpecific(write, resolution))) return lacking(NOT_PORTABLE);
  // A secret can also come by ways that leave no reference, as in a plain copy of its file.
  const text = [content.bytes, outdated?.freshBytes ?? []].map((bytes) => Buffer.from(bytes)).join("\n");
  const allSecrets = secretWrites(resolution);
  const secrets = [...allSecrets].filter(
    ({ value }) => typeof value === "string" && value.length > 3 && text.includes(value),
  );
  const secret = [...writes, ...secrets].find((write) => allSecrets.has(write));
  // Its earlier value could not be masked, and may be that of another profile.
  if (outdated && secret) {
    const reason = `Ant would leave ${outdated.path} as an earlier run wrote it, perhaps with another value of the secret "${secret.name}"`;
    return lacking({ reason, remedy: KEPT_FILE_REMEDY });
  }
  const spellings = new Map([...writes, ...secrets].map((write) => [write, String(write.value)]));
  return { bytes: content.bytes, spellings, diagnostics: [] };
}

function filledFor(resolution: Resolution, output: Output): Filled {
  const template = resolution.templates.get(outputKey(output));
  const built = resolution.builtFiles.get(outputKey(output));
  if (built) return take(built, resolution);
  // Without either, the evaluation has ended early, and has its own error.
  if (!template) return failed([]);
  if (template instanceof Refusal)
    return failed([output.portable ? withPortableNote(template.diagnostic) : template.diagnostic]);
  const result = orRefusal(() => fill(template, resolution, output));
  return result instanceof Refusal ? failed([result.diagnostic]) : result;
}

export function renderWholeFile(resolution: Resolution, output: Output): RenderedFile {
  const { bytes, spellings, diagnostics } = filledFor(resolution, output);
  const selected = [...spellings.keys()];
  return {
    kind: "whole-file",
    resolution,
    diagnostics,
    selected,
    notPortable: [],
    bytes: bytes ?? Buffer.alloc(0),
    isLacking: bytes === undefined,
    text: bytes ? latin1(bytes) : "",
    values: new Map([...spellings].map(([{ name }, text]) => [name, text])),
    holders: new Map(selected.map((write) => [write.name, write])),
  };
}
