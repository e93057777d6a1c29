import { dirname } from "node:path";
import { LINE_SEPARATOR } from "../../java/strings.ts";
import type { ExpandedElement } from "../../project/expanded-element.ts";
import { everyPath, exactly } from "../../project/overlay/reach.ts";
import type { Rehearsal } from "../../project/overlay/rehearsal.ts";
import { fileAt, fileIn, type Resource } from "../../project/resource.ts";
import type { Task } from "../../project/task.ts";
import { known } from "../../properties/unknown.ts";
import { keptTime } from "../../types/file-times.ts";
import { isMapperTag, mapperIn } from "../../types/mappers.ts";
import { concatenated } from "../../types/single-resources.ts";
import { skipStep } from "../skip.ts";
import { filesAndFolders } from "./delete.ts";
import { rehearsed } from "./file-task.ts";
import { collectionReach } from "./reach.ts";
import { writeOrAppend } from "./write-text.ts";

export const mkdir = rehearsed({
  attributes: ["dir", "failonerror"],
  writesNothing: true,
  reaches: (node) => exactly(node.needFile("dir")),
  rehearse: (node, rehearsal) => rehearsal.makeFolder(node.needFile("dir")),
});

const echoTarget = (node: ExpandedElement): string | undefined => node.file("file") ?? node.file("output");

export const echo = rehearsed({
  attributes: ["file", "output", "message", "append", "encoding", "level", "force"],
  text: true,
  reaches: (node) => exactly(echoTarget(node)),
  rehearse(node, rehearsal) {
    const text = (node.get("message") ?? "") + node.text;
    writeOrAppend(node, rehearsal, echoTarget(node) as string, text || LINE_SEPARATOR);
  },
});

/** A file that a mapper names gets the time of its source, unless the step gives one. */
function touchedTime(node: ExpandedElement, rehearsal: Rehearsal, source: Resource | undefined): () => number {
  // Read at once, so that a bad number spoils this step, and not the one that asks for the time.
  const millis = node.has("millis") ? node.long("millis") : undefined;
  if (node.has("datetime")) return () => known<number>(node.notEvaluated('the "datetime" of <touch>'));
  if (millis !== undefined) return () => millis;
  return source?.kind() ? rehearsal.lazily(() => keptTime(node, source.modified())) : () => rehearsal.overlay.now;
}

function touchFile(node: ExpandedElement, rehearsal: Rehearsal, path: string, modified: () => number): void {
  if (rehearsal.overlay.kind(path) === "folder") {
    rehearsal.touchFolder(path);
    return;
  }
  const before = fileAt(node.project, path);
  if (!before && !node.flag("mkdirs")) rehearsal.needFolder(dirname(path));
  rehearsal.put(path, { kind: "file", content: () => ({ bytes: new Uint8Array(), uses: [] }), ...before, modified });
}

export const touch = rehearsed({
  attributes: ["file", "millis", "datetime", "pattern", "mkdirs", "verbose"],
  children: "*",
  reaches(node) {
    if (node.children.some(({ tag }) => isMapperTag(tag))) return everyPath(node);
    return [...exactly(node.file("file")), ...node.children.flatMap(collectionReach)];
  },
  rehearse(node, rehearsal) {
    const map = mapperIn(node);
    const members = node.children.filter(({ tag }) => !isMapperTag(tag)).map(filesAndFolders);
    known(members.flatMap(({ unsure }) => unsure)[0]?.cause);
    for (const resource of [
      ...fileIn(node, "file"),
      ...members.flatMap(({ files, folders }) => [...files, ...folders]),
    ]) {
      const own = resource.file ?? rehearsal.fail(`${resource.name} is no file`);
      const modified = touchedTime(node, rehearsal, map && resource);
      const files = map ? map(resource.name).map((name) => node.project.resolveFile(name)) : [own];
      for (const file of files) touchFile(node, rehearsal, file, modified);
    }
  },
});

const concatToFile = rehearsed({
  attributes: [
    "destfile",
    "append",
    "force",
    "overwrite",
    "forcereadonly",
    "encoding",
    "outputencoding",
    "fixlastline",
  ],
  children: "*",
  text: true,
  reaches: (node) => exactly(node.file("destfile")),
  rehearse(node, rehearsal) {
    if (!node.flag("overwrite", true) || !node.flag("force", true))
      throw node.notEvaluated("<concat> that keeps a newer file");
    if (!node.hasText && node.children.length === 0) rehearsal.fail("it has nothing to join");
    const text = concatenated(node);
    if (text !== undefined) writeOrAppend(node, rehearsal, node.needFile("destfile"), text, "outputencoding");
  },
});

export const concat: Task = {
  ...concatToFile,
  run(node, project) {
    // Without a destination it only prints its resources, but may fail at that.
    const isSkipped = node.has("dest") || (!node.has("destfile") && node.element.children.length > 0);
    if (isSkipped) skipStep(node, {});
    else concatToFile.run(node, project);
  },
};
