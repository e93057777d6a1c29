// Gathers the text of each secret, in every spelling that a source, a template or a snapshot could give it.

import { Buffer } from "node:buffer";
import { hasSecretName, secretWrites } from "../ant/project/provenance.ts";
import type { Request, Resolution } from "../ant/project/resolution.ts";
import type { Write } from "../ant/properties/write.ts";
import { matchesAny } from "../common/globs.ts";
import { secretsInLines } from "../diagnostics/excerpts.ts";
import { Masker } from "../diagnostics/masker.ts";
import { looksSecret } from "../diagnostics/secrets.ts";
import { ESCAPES, type Escape } from "../syntax/escapes.ts";
import type { PropertyEntry } from "../syntax/properties.ts";
import type { Format } from "./formats/format.ts";
import { FORMATS } from "./formats/table.ts";

function escapedForms(value: string): string[] {
  return Object.values<Escape>(ESCAPES).flatMap(({ apply, spell }) => {
    const escaped = apply(value) ?? value;
    return [escaped, spell ? escaped.replace(/[^\0-\x7f]/gu, spell) : escaped];
  });
}

/** As people write it in an attribute, which is with fewer escapes. */
const asInXml = (value: string): string =>
  value.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll('"', "&quot;");

/** A value whose spelling shows where each format's quoting begins and ends. */
const PROBE = "§ §";

function sharedStart(one: string[], other: string[]): number {
  const index = one.findIndex((character, at) => character !== other[at]);
  return index < 0 ? one.length : index;
}

/** As a snapshot holds it, which the command of `--verify` may print. */
function inFormats(value: string): string[] {
  return Object.values<Format>(FORMATS).flatMap((format) => {
    const entry = format.entry("K", value);
    if (entry === undefined || entry.includes(value)) return [];
    const [written, probe] = [[...entry], [...(format.entry("K", PROBE) ?? "")]];
    const end = written.length - sharedStart(written.toReversed(), probe.toReversed());
    return written.slice(sharedStart(written, probe), end).join("");
  });
}

/** As a command shows a whole file in UTF-16 or Latin-1, once that is taken for UTF-8 and has lost its zeros. */
function misread(value: string): string[] {
  if (/^[\0-\x7f]*$/.test(value)) return [];
  const encoded = [Buffer.from(value, "utf16le"), Buffer.from(value, "utf16le").swap16(), Buffer.from(value, "latin1")];
  return encoded.map((bytes) => bytes.toString().replaceAll("\0", ""));
}

/** A secret's value, and the ways that files spell it, as escapes can make those differ. */
function spellings(write: Write, request: Request): string[] {
  const { value, place } = write;
  const entry = place && "valueOffset" in place && hasSecretName(write, request) ? (place as PropertyEntry) : undefined;
  const lines = entry?.source.text.slice(entry.valueOffset, entry.end).split(/[\r\n]+/) ?? [];
  const written = typeof value === "string" ? [...escapedForms(value), asInXml(value), ...inFormats(value)] : [];
  const values = [...written, ...written.flatMap(misread)];
  // A command's output is masked line by line.
  const pieces = hasSecretName(write, request) ? values.flatMap((each) => each.split(/[\r\n]+/)) : [];
  // Masking the "password" in db.password would give it away.
  return [...values, ...[...pieces, ...lines].map((line) => line.trim())].filter(
    (text) => !write.name.split(/[._-]/).includes(text),
  );
}

/** Masks the secrets of these resolutions wherever their text turns up. */
export function maskerFor(showSecrets: boolean, ...resolutions: Resolution[]): Masker {
  if (showSecrets) return Masker.NONE;
  const globs = [...new Set(resolutions.flatMap(({ request }) => request.secrets))];
  const isSecretName = (name: string): boolean => looksSecret(name) || matchesAny(globs, name);
  const inLoadedFile = ({ step, value }: Write): string[] =>
    step.task === "loadfile" || step.task === "loadresource" ? secretsInLines(String(value), isSecretName) : [];
  const valuesIn = (each: Resolution): string[] => [
    ...[...secretWrites(each)].flatMap((write) => spellings(write, each.request)),
    ...each.writes.flatMap(inLoadedFile),
  ];
  return new Masker({ isSecretName, values: () => resolutions.flatMap(valuesIn) });
}
