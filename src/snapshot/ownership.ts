import { statSync } from "node:fs";
import { dirname, relative } from "node:path";
import { matchesWithGaps } from "../common/globs.ts";
import { CacheEntry } from "../sources/cache.ts";
import { disk } from "../sources/file-system.ts";
import { Repository } from "../sources/git.ts";
import { firstSideOf } from "../syntax/conflicts.ts";
import { latin1 } from "../syntax/decode.ts";
import { type Delimiters, encode, fixedParts, parseTemplate } from "../syntax/template.ts";
import { builtin } from "../system/builtin.ts";
import { realPath } from "../system/links.ts";
import { tryCall } from "../system/system-errors.ts";
import { EVAL_HEADER } from "./formats/export.ts";
import { type Format, GENERATED_MARK } from "./formats/format.ts";
import { FORMATS } from "./formats/table.ts";
import type { FileOutput } from "./output.ts";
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

// A whole file has no header, so the cache remembers what was written to it.

/** Git may bring an earlier version back, as from a stash. */
const MOST_DIGESTS = 50;

const digestOf = (bytes: Uint8Array): string => builtin.crypto().createHash("sha256").update(bytes).digest("hex");

const recordFor = (path: string): CacheEntry<{ digests: string[] }> =>
  new CacheEntry(`whole-file\0${path}`, process.env);

export const hasBeenWholeFile = (path: string): boolean => recordFor(path).read() !== undefined;

/** Where the file lay when it was last written. It goes by the inode of the build's folder, which a move keeps. */
function formerPlaceOf(path: string, { resolution }: Snapshot): CacheEntry<{ path: string }> {
  const folder = realPath(dirname(resolution.request.files[0] ?? path), disk);
  const inode = tryCall(() => statSync(folder, { bigint: true }).ino);
  return new CacheEntry(`whole-file-place\0${inode}\0${relative(folder, path)}`, process.env);
}

function wasWritten(path: string, stored: Uint8Array, snapshot: Snapshot): boolean {
  const isNotedAt = (place: string | undefined): boolean =>
    place !== undefined && recordFor(place).read()?.digests?.includes(digestOf(stored)) === true;
  return isNotedAt(path) || isNotedAt(formerPlaceOf(path, snapshot).read()?.path);
}

/** It is called before the write, which may yet fail, so what the file holds until then stays known too. */
export function noteWritten(path: string, contents: Uint8Array[], snapshot: Snapshot): void {
  const record = recordFor(path);
  const digests = contents.map(digestOf);
  const known = record.read()?.digests ?? [];
  if (!digests.every((digest) => known.includes(digest)))
    record.write({ digests: [...new Set([...digests, ...known])].slice(0, MOST_DIGESTS) });
  const place = formerPlaceOf(path, snapshot);
  if (place.read()?.path !== path) place.write({ path });
}

const withPlainLineEnds = (text: string): string => text.replaceAll("\r\n", "\n");

function couldBeFilledFrom(bytes: Uint8Array, delimiters: Delimiters, filled: Uint8Array): boolean {
  const template = parseTemplate(bytes, "", delimiters);
  const parts = fixedParts(template).map((part) => withPlainLineEnds(latin1(encode(part, template.coding))));
  return matchesWithGaps(parts, withPlainLineEnds(latin1(filled)));
}

/** Whether the `antenv.json` of the last commit makes this path a whole file. */
export type IsOutputAtHead = (path: string, repository: Repository) => boolean;

/**
 * Whether replacing a whole file loses nothing: it is empty, antenv wrote it, or it is a committed output. A committed
 * file that is only now made an output, or whose template is not committed yet, is someone's own.
 */
export function isReplaceable(
  path: string,
  stored: Uint8Array,
  snapshot: Snapshot<FileOutput>,
  isOutputAtHead: IsOutputAtHead,
): boolean {
  if (stored.length === 0 || wasWritten(path, stored, snapshot) || hasHeader(latin1(stored))) return true;
  const repository = Repository.around(dirname(path));
  if (!repository?.isReadable()) return false;
  const committed = repository.committedBytes(path);
  if (!committed || withPlainLineEnds(latin1(committed)) !== withPlainLineEnds(latin1(stored))) return false;
  const { output } = snapshot;
  const template = output.template === undefined ? undefined : repository.committedBytes(output.template);
  if (output.template !== undefined && !template) return false;
  // Flags leave no trace in a commit, so for --template, the committed template has to vouch for the file.
  if (template && output.isTemplateFromFlags && couldBeFilledFrom(template, output.tokens, committed)) return true;
  return isOutputAtHead(output.path, repository);
}
