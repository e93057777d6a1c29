import { Buffer } from "node:buffer";
import { dirname, join } from "node:path";
import { within } from "../common/paths.ts";
import type { Build } from "../config/settings.ts";
import { listed, Refusal } from "../diagnostics/diagnostic.ts";
import { isTranslation } from "../rules/causes/nearby-files.ts";
import { isFile } from "../snapshot/output.ts";
import { hasHeader } from "../snapshot/ownership.ts";
import { escapeFrom } from "../snapshot/publish.ts";
import { disk } from "../sources/file-system.ts";
import { Repository } from "../sources/git.ts";
import { entriesInFolder, peek } from "../sources/peek.ts";
import { asBuffer } from "../syntax/decode.ts";
import { stageFile } from "../system/atomic-write.ts";
import { realPath } from "../system/links.ts";
import { describeSystemError } from "../system/system-errors.ts";

/** The files of settings in a folder. Translations and templates are none. */
export function propertyFilesIn(folder: string): string[] {
  const names = entriesInFolder(disk, folder).map(({ name }) => name);
  const bundles = new Set(
    names.filter(isTranslation).map((name) => name.replace(/_[a-z]{2}(_[A-Z]{2})?(?=\.properties$)/, "")),
  );
  const isSettings = (name: string): boolean =>
    !isTranslation(name) && !bundles.has(name) && !/sample|example|template/i.test(name);
  return names.filter(
    (name) => name.endsWith(".properties") && isSettings(name) && !hasHeader(peek(disk, join(folder, name))),
  );
}

/** Writes a file of the project's own. A link that came with the repository cannot lead the write elsewhere. */
export function writeProjectFile(path: string, content: string | Uint8Array, mode = 0o644): void {
  const target = realPath(path, disk);
  const repository = Repository.around(dirname(path));
  const outside = target !== path && repository?.tracksLink(path) && escapeFrom(repository.root, target);
  if (outside)
    throw new Refusal(
      "output",
      `${path} is a tracked link that leads ${outside}`,
      "Delete the link, and run this again.",
    );
  try {
    stageFile(target, content, { mode, inPlace: false }).commit();
  } catch (thrown) {
    throw new Refusal(
      "output",
      `${path} cannot be written: ${describeSystemError(thrown)}`,
      "Check the folder's permissions.",
    );
  }
}

const asPattern = (name: string): string => name.replace(/[\\*?[\]]|^[#!]| $/g, "\\$&");

function notIgnored(paths: string[], repository: Repository): string[] {
  repository.askAboutIgnored(paths);
  return paths.filter((path) => !repository.ignores(path));
}

/** Has git ignore the outputs that are not meant to be committed. Returns what to tell the user. */
export function ignoreOutputs(builds: Build[], folder: string, repository: Repository): string[] {
  const outputs = builds.flatMap((build) => build.outputs.filter(isFile)).filter(({ portable }) => !portable);
  const own = [...new Set(outputs.map(({ path }) => path))].filter((path) => repository.nameOf(path) !== undefined);
  const exposed = notIgnored(own, repository);
  const tracked = exposed.filter((path) => repository.tracks(path));
  const remarks = tracked.map(
    (path) =>
      `git tracks ${repository.nameOf(path)}; make it "portable" in antenv.json, or untrack it with git rm --cached`,
  );

  const untracked = exposed.filter((path) => !tracked.includes(path));
  if (untracked.length === 0) return remarks;
  const home = untracked.every((path) => within(folder, path) !== undefined) ? folder : repository.root;
  const patterns = untracked.map((path) => `/${asPattern(within(home, path) as string)}`);
  const path = join(home, ".gitignore");
  const before = disk.stat(path)?.kind === "file" ? asBuffer(disk.read(path)) : Buffer.alloc(0);
  const lineEnd = before.includes("\r\n") ? "\r\n" : "\n";
  const present = before.toString().split(/\r?\n/);
  const added = patterns.filter((pattern) => !present.includes(pattern));
  const lines = [
    ...(before.length > 0 && before.at(-1) !== 10 ? [""] : []),
    "# Written by antenv; may hold secrets.",
    ...added,
    "",
  ];
  if (added.length > 0) {
    writeProjectFile(path, Buffer.concat([before, Buffer.from(lines.join(lineEnd))]));
    remarks.push(`added ${listed(added)} to ${repository.nameOf(path)}`);
  }
  // A repository remembers git's answers, so a new one has to ask.
  for (const each of notIgnored(untracked, Repository.required(repository.root, "init")))
    remarks.push(
      `${repository.nameOf(each)} is still not ignored, and may hold secrets; git check-ignore -v names the line to delete`,
    );
  return remarks;
}
