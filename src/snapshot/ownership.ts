import { firstSideOf } from "../syntax/conflicts.ts";
import { EVAL_HEADER } from "./formats/export.ts";
import { type Format, GENERATED_MARK } from "./formats/format.ts";
import { FORMATS } from "./formats/table.ts";
import type { Snapshot } from "./render.ts";
import { formatValues } from "./text.ts";

export const hasHeader = (text: string): boolean =>
  text.startsWith(EVAL_HEADER) ||
  Object.values(FORMATS).some(({ comment }) => comment && text.startsWith(`${comment} ${GENERATED_MARK}`));

/** The keys of a text that is byte for byte in this format's layout. */
function keysIfLaidOut(format: Format, text: string): string[] | undefined {
  const stored = format.read(text);
  return formatValues(format, stored) === text ? [...stored.keys()] : undefined;
}

/** Whether antenv wrote this text, so that replacing it loses nothing. It may have done so in another format. */
export function isGenerated(stored: string, { output, values, resolution }: Snapshot): boolean {
  // Two branches that change one key conflict in the snapshot too.
  const text = firstSideOf(stored);
  if (text.trim() === "" || hasHeader(text)) return true;
  const jsonKeys = keysIfLaidOut(FORMATS.json, text);
  const isOurs = (key: string): boolean =>
    values.has(key) || (output.format !== "json" && resolution.properties.has(key));
  if (jsonKeys) return jsonKeys.length === 0 || jsonKeys.some(isOurs);
  // A hand-written .env can have the very layout of the github format, so there no key may be lost.
  return output.format === "github" && (keysIfLaidOut(FORMATS.github, text)?.every(isOurs) ?? false);
}
