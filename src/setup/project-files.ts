import { Buffer } from "node:buffer";
import { dirname, join } from "node:path";
import { within } from "../common/paths.ts";
import type { Build } from "../config/settings.ts";
import { listed, Refusal } from "../diagnostics/diagnostic.ts";
import { isFile } from "../snapshot/output.ts";
import { escapeFrom } from "../snapshot/publish.ts";
import { disk } from "../sources/file-system.ts";
import { Repository } from "../sources/git.ts";
import { asBuffer } from "../syntax/decode.ts";
import { stageFile } from "../system/atomic-write.ts";
import { realPath } from "../system/links.ts";
import { describeSystemError } from "../system/system-errors.ts";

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

/** Has git ignore the outputs that are not meant to be committed. Returns what to tell the user. */
export function ignoreOutputs(builds: Build[], folder: string, repository: Repository): string[] {
  const outputs = builds.flatMap((build) => build.outputs.filter(isFile).map((output) => ({ output, build })));
  const own = outputs.filter(({ output }) => !output.portable && repository.nameOf(output.path) !== undefined);
  repository.askAboutIgnored(own.map(({ output }) => output.path));
  const exposed = own.filter(({ output }) => !repository.ignores(output.path));
  const tracked = new Set(exposed.map(({ output }) => output.path).filter((path) => repository.tracks(path)));
  const remarks = [...tracked].map(
    (path) =>
      `git tracks ${repository.nameOf(path)}; make it "portable" in antenv.json, or untrack it with git rm --cached`,
  );

  const untracked = exposed.filter(({ output }) => !tracked.has(output.path));
  const home = untracked.every(({ output }) => within(folder, output.path) !== undefined) ? folder : repository.root;
  const patterns = untracked.map(({ output, build }) => {
    // One line serves every module, those that come later too.
    const inModule = build.module === undefined ? undefined : within(build.folder, output.path);
    return inModule === undefined ? `/${asPattern(within(home, output.path) as string)}` : `**/${asPattern(inModule)}`;
  });
  if (patterns.length === 0) return remarks;
  const path = join(home, ".gitignore");
  const before = disk.stat(path)?.kind === "file" ? asBuffer(disk.read(path)) : Buffer.alloc(0);
  const lineEnd = before.includes("\r\n") ? "\r\n" : "\n";
  const lines = [
    ...(before.length > 0 && before.at(-1) !== 10 ? [""] : []),
    "# Written by antenv; may hold secrets.",
    ...new Set(patterns),
    "",
  ];
  writeProjectFile(path, Buffer.concat([before, Buffer.from(lines.join(lineEnd))]));
  return [...remarks, `added ${listed([...new Set(patterns)])} to ${repository.nameOf(path)}`];
}
